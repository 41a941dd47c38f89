//! Wires between programs and devices, and the order of running that follows from them.
//!
//! Each program and device has an `inputs` function, which runs just before it. A wire is a copy in that function.

mod copy;
mod ends;
mod in_order;
mod order;
mod sensors;
mod stand_ins;

use std::collections::{BTreeMap, BTreeSet};

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;
use plantroom_frontend::ir::{Body, Builder, Value};
use plantroom_model::app::{App, ChannelId, Owner, Point, Resource, Role, TwinValue};
use plantroom_vm::{Binary, Slot};

pub use self::ends::owner;
pub use self::in_order::allow_repeats;
pub use self::order::upstream_of;
use self::stand_ins::StandIns;
pub use self::stand_ins::follow_real_devices;
use crate::names::Names;

/// A wire that has been found sound.
pub struct Connection {
    pub sink: ChannelId,
    pub source: Slot,
    /// Where its source is named.
    pub span: Span,
    /// Whether it turns a sensor's signal into what that measures.
    pub converts_signal: bool,
}

/// Writes every `inputs` function, and ranks the programs.
pub fn connect(builder: &mut Builder, names: &Names) -> Vec<Connection> {
    let mut connections = Vec::new();
    let mut bodies = BTreeMap::<Owner, Body>::new();
    let mut feeders = vec![BTreeSet::new(); builder.app.programs.len()];
    let mut stand_ins = StandIns::begin(builder, names, &mut bodies);
    let mut waiting = in_order::WaitingWires::new();
    let declared = std::mem::take(&mut builder.wires);
    let manifest = builder.manifest;
    for wire in declared.iter().chain(&manifest.wires) {
        // Both are looked up, so that both are reported.
        let sink = names.resolve(&wire.sink, builder);
        let source = names.resolve(&wire.source, builder);
        let (Some(sink), Some(source)) = (sink, source) else { continue };
        if let Some(measured) = ends::device_value(&builder.app, sink)
            && builder.app.channels[measured.index()].role != Role::Input
            && !builder.app.is_delivered_by_wires(measured)
            && ends::is_of_model(&builder.app, source)
            && let Some(Owner::Device(device)) = ends::owner(&builder.app, sink)
        {
            feed_twin(&mut builder.app, device.index(), measured, source);
            continue;
        }
        let Some(channel) = ends::check(wire, sink, source, builder) else { continue };
        let owner = builder.app.channels[channel.index()].owner;
        if let Owner::Program(fed) = owner
            && let Some(feeder) = ends::program(&builder.app, source)
        {
            feeders[fed.index()].insert(feeder.index());
        }
        if let Some(feeder) = ends::program(&builder.app, source) {
            for reader in stand_ins.programs_that_read(channel, &builder.app) {
                feeders[reader.index()].insert(feeder.index());
            }
        }
        if in_order::takes(owner, source, builder) {
            copy::claim(wire, channel, source, &mut builder.app);
            waiting.insert(channel, (wire, source));
        } else {
            stand_ins.write(wire, channel, source, bodies.entry(owner).or_default(), builder);
        }
        let conversion = sensors::conversion(builder, channel, source);
        if let Some(conversion) = conversion {
            sensors::report_doubt(conversion, wire.sink.span, builder);
        }
        connections.push(Connection {
            sink: channel,
            source: source.slot,
            span: wire.source.span,
            converts_signal: conversion.is_some(),
        });
    }
    stand_ins.finish(builder);
    connect_actions(&mut bodies, builder, names);
    sensors::calibrate_first_values(&mut builder.app);
    for owner in Vec::from_iter(builder.channel_updates.keys().copied()) {
        let body = bodies.remove(&owner).unwrap_or_default();
        bodies.insert(owner, in_order::write(owner, &waiting, body, builder));
    }

    for (owner, body) in bodies {
        let function = match owner {
            Owner::Program(id) => builder.app.programs[id.index()].inputs,
            Owner::Device(id) => builder.app.devices[id.index()].inputs,
        };
        body.finish(builder, function);
    }
    for (rank, program) in order::running_order(&feeders).into_iter().enumerate() {
        builder.app.programs[program].rank = rank as u32;
    }
    connections
}

/// A wire from a model to what a device measures is no copy: it makes that device's twin follow the model.
fn feed_twin(app: &mut App, device: usize, measured: ChannelId, source: &Point) {
    let layout = app.register(measured).map(|(_, register)| register.layout);
    let value = TwinValue::Live(source.id);
    let twin = &mut app.devices[device].twin;
    match layout {
        Some(layout) => twin.values.push((layout, value)),
        None => twin.readings.push((measured, value)),
    }
}

/// An action channel is wired, in effect, from the sum of its alarms.
fn connect_actions(bodies: &mut BTreeMap<Owner, Body>, builder: &mut Builder, names: &Names) {
    for (sink, alarms) in alarms_by_action(builder, names) {
        let channel = &mut builder.app.channels[sink.index()];
        channel.fed_by = alarms.first().map(|alarm| alarm.name.clone());
        let body = bodies.entry(channel.owner).or_default();
        let mut count = Value::Constant(0.0);
        for alarm in alarms {
            count = body.binary(builder, Binary::Add, count, Value::Stored(alarm.slot));
        }
        copy::deliver(sink, count, body, builder);
    }
}

fn alarms_by_action<'n>(
    builder: &mut Builder,
    names: &'n Names,
) -> BTreeMap<ChannelId, Vec<&'n Point>> {
    let mut actions = BTreeMap::<ChannelId, Vec<&Point>>::new();
    for (name, entry) in &builder.manifest.alarms {
        let Some(action) = &entry.value.action else { continue };
        let Some(alarm) = names.find(name) else { continue };
        let Some(sink) = names.resolve(action, builder) else { continue };
        let message = match (sink.resource, builder.app.check_settable(sink)) {
            (Resource::Channel(id), Ok(())) => {
                actions.entry(id).or_default().push(alarm);
                continue;
            }
            (_, Err(reason)) => reason.to_string(),
            (_, Ok(())) => format!("`{}` is not a channel", sink.name),
        };
        let wrong = Diagnostic::new(Code::WrongWire, action.span, message);
        builder.report(wrong.help("an action channel is one that nothing else writes"));
    }
    actions
}
