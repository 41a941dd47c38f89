//! Wires between programs and devices, and the order of running that follows from them.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_frontend::ir::{Body, Builder, Value};
use plantroom_model::app::{
    App, Channel, ChannelId, Owner, Point, Points, Resource, Role, Service, TwinValue,
};
use plantroom_model::manifest::Wire;
use plantroom_vm::Binary;

use crate::names::find_point;

pub fn connect(builder: &mut Builder, points: &Points, is_unread: &dyn Fn(&str) -> bool) {
    let mut bodies = BTreeMap::<Owner, Body>::new();
    let mut feeders = vec![BTreeSet::new(); builder.app.programs.len()];
    let (declared, manifest) = (std::mem::take(&mut builder.wires), builder.manifest);
    for wire in declared.iter().chain(&manifest.wires) {
        let mut end = |name| find_point(name, points, is_unread, builder);
        let (Some(sink), Some(source)) = (end(&wire.sink), end(&wire.source)) else { continue };
        if feed_twin(&mut builder.app, sink, source).is_some() {
            continue;
        }
        let Some(channel) = check(wire, sink, source, builder) else { continue };
        let owner = builder.app.channels[channel.index()].owner;
        if let (Owner::Program(sink), Some(Owner::Program(source))) =
            (owner, writer(&builder.app, source))
        {
            feeders[sink.index()].insert(source.index());
        }
        copy(wire, channel, source, bodies.entry(owner).or_default(), builder);
    }
    connect_actions(&mut bodies, builder, points, is_unread);
    for (owner, body) in bodies {
        let function = match owner {
            Owner::Program(id) => builder.app.programs[id.index()].inputs,
            Owner::Device(id) => builder.app.devices[id.index()].inputs,
        };
        body.finish(builder, function);
    }
    for (rank, index) in running_order(&feeders).into_iter().enumerate() {
        builder.app.programs[index].rank = rank as u32;
    }
}

/// A wire from a model to what a device measures makes that device's twin follow the model.
fn feed_twin(app: &mut App, sink: &Point, source: &Point) -> Option<()> {
    let channel =
        device_value(app, sink).filter(|id| app.channels[id.index()].role != Role::Input)?;
    let (Owner::Device(device), Owner::Program(model)) = (writer(app, sink)?, writer(app, source)?)
    else {
        return None;
    };
    let (layout, value) =
        (app.register(channel).map(|(_, register)| register.layout), TwinValue::Live(source.id));
    let device = app.programs[model.index()].is_model.then(|| &mut app.devices[device.index()])?;
    match layout {
        Some(layout) => device.twin.values.push((layout, value)),
        None => device.twin.readings.push((channel, value)),
    }
    Some(())
}

/// Returns the input that the wire ends at, if it may.
fn check(wire: &Wire, sink: &Point, source: &Point, builder: &mut Builder) -> Option<ChannelId> {
    if source.resource == Resource::Variable {
        let message = format!("`{}` is a variable, which only its routine may use", source.name);
        builder.report(
            Diagnostic::new(Code::WrongWire, wire.source.span, message)
                .help("put its value in an output, and wire that"),
        );
    }
    if wire.default.is_some() && device_value(&builder.app, source).is_none() {
        let message = format!("`{}` is not read from a device, so it cannot fail", source.name);
        builder.report(
            Diagnostic::new(Code::WrongWire, wire.source.span, message).help("take `default` away"),
        );
    }
    let is_model = |point| matches!(writer(&builder.app, point), Some(Owner::Program(id)) if builder.app.programs[id.index()].is_model);
    if is_model(source) && matches!(writer(&builder.app, sink), Some(Owner::Device(_))) {
        let wrong = Diagnostic::new(
            Code::WrongWire,
            wire.sink.span,
            format!("a model cannot command `{}`", sink.name),
        );
        builder.report(
            wrong.help("a model's wire ends at a program's input, or at what a device measures"),
        );
    }
    let refuse = |message| {
        Diagnostic::new(Code::WrongWire, wire.sink.span, message)
            .help("a wire is written `\"input\" = \"source\"`")
    };
    free_input(&builder.app, sink).map_err(|message| builder.report(refuse(message))).ok()
}

/// While a device's value is unusable, the sink gets the wire's default, or else stays as it is.
fn copy(wire: &Wire, sink: ChannelId, source: &Point, body: &mut Body, builder: &mut Builder) {
    let from_device = device_value(&builder.app, source);
    let channel = &mut builder.app.channels[sink.index()];
    (channel.fed_by, channel.device_source) = (Some(source.name.clone()), from_device);
    let safe = channel.settings.safe.filter(|_| matches!(channel.owner, Owner::Device(_)));
    body.span = wire.sink.span;
    let (running, unusable, end) = (body.label(), body.label(), body.label());
    if let Some(safe) = safe {
        let program = if let Some(Owner::Program(id)) = writer(&builder.app, source) {
            Some(id)
        } else {
            None
        };
        let is_halted = body.ask(builder, Service::IsHalted(program));
        body.jump_unless(builder, is_halted, running);
        deliver(sink, Value::Constant(safe), body, builder);
        body.jump(end);
    }
    body.place(running);
    if let Some(channel) = from_device {
        let is_usable = body.ask(builder, Service::IsUsable(channel));
        body.jump_unless(builder, is_usable, unusable);
    }
    let mut value = Value::Stored(source.slot);
    if let Resource::Channel(id) = source.resource
        && let Some((scale, offset)) = scaling(&builder.app, id)
            .filter(|_| builder.app.channels[id.index()].role != Role::Input)
    {
        value = body.binary(builder, Binary::Subtract, value, offset);
        value = body.binary(builder, Binary::Divide, value, scale);
    }
    deliver_scaled(sink, value, body, builder);
    if wire.default.is_some() {
        body.jump(end);
    }
    body.place(unusable);
    wire.default
        .into_iter()
        .for_each(|default| deliver_scaled(sink, Value::Constant(default), body, builder));
    body.place(end);
}

fn deliver_scaled(sink: ChannelId, mut value: Value, body: &mut Body, builder: &mut Builder) {
    if let Some((scale, offset)) = scaling(&builder.app, sink) {
        value = body.binary(builder, Binary::Multiply, value, scale);
        value = body.binary(builder, Binary::Add, value, offset);
    }
    deliver(sink, value, body, builder);
}

fn deliver(sink: ChannelId, value: Value, body: &mut Body, builder: &mut Builder) {
    body.put(builder, sink, value);
    let channel = &builder.app.channels[sink.index()];
    if matches!(channel.owner, Owner::Device(_)) || channel.settings.maths.is_some() {
        body.perform(builder, Service::Command(sink), Value::Constant(0.0));
    }
}

fn scaling(app: &App, channel: ChannelId) -> Option<(Value, Value)> {
    let Channel { settings, adjusted: [scale, offset, ..], .. } = &app.channels[channel.index()];
    let both = (
        scale.map_or(Value::Constant(settings.scale), Value::Stored),
        offset.map_or(Value::Constant(settings.offset), Value::Stored),
    );
    (both != (Value::Constant(1.0), Value::Constant(0.0))).then_some(both)
}

/// An action channel is wired, in effect, from the sum of its alarms.
fn connect_actions(
    bodies: &mut BTreeMap<Owner, Body>,
    builder: &mut Builder,
    points: &Points,
    is_unread: &dyn Fn(&str) -> bool,
) {
    let mut actions = BTreeMap::<ChannelId, Vec<&Point>>::new();
    for (name, entry) in &builder.manifest.alarms {
        let Some((alarm, action)) = points.find(name).zip(entry.value.action.as_ref()) else {
            continue;
        };
        let Some(sink) = find_point(action, points, is_unread, builder) else { continue };
        match (sink.resource, builder.app.why_unsettable(sink)) {
            (Resource::Channel(id), None) => actions.entry(id).or_default().push(alarm),
            (_, reason) => {
                let wrong = Diagnostic::new(
                    Code::WrongWire,
                    action.span,
                    reason.unwrap_or_else(|| format!("`{}` is not a channel", sink.name)),
                );
                builder.report(wrong.help("an action channel is one that nothing else writes"));
            }
        }
    }
    for (sink, alarms) in actions {
        let channel = &mut builder.app.channels[sink.index()];
        channel.fed_by = alarms.first().map(|alarm| alarm.name.clone());
        let body = bodies.entry(channel.owner).or_default();
        let count = alarms.iter().fold(Value::Constant(0.0), |count, alarm| {
            body.binary(builder, Binary::Add, count, Value::Stored(alarm.slot))
        });
        deliver(sink, count, body, builder);
    }
}

fn device_value(app: &App, point: &Point) -> Option<ChannelId> {
    let Resource::Channel(id) = point.resource else { return None };
    app.channels[id.index()].is_read.then_some(id)
}

fn free_input(app: &App, point: &Point) -> Result<ChannelId, String> {
    let name = &point.name;
    match point.resource {
        Resource::Channel(id) if app.channels[id.index()].role == Role::Input => {
            match &app.channels[id.index()].fed_by {
                Some(parent) => Err(format!("`{name}` is already written by `{parent}`")),
                None => Ok(id),
            }
        }
        _ => Err(format!("a wire cannot end at `{name}`, which is not an input")),
    }
}

fn writer(app: &App, point: &Point) -> Option<Owner> {
    match point.resource {
        Resource::Channel(id) => Some(app.channels[id.index()].owner),
        Resource::Alarm(id) => Some(Owner::Program(app.alarms[id.index()].program)),
        _ => None,
    }
}

/// Sources run before their sinks. In a loop, the program that the project file lists first runs
/// first, and reads what the others wrote on the tick before.
fn running_order(feeders: &[BTreeSet<usize>]) -> Vec<usize> {
    let upstream: Vec<BTreeSet<usize>> = (0..feeders.len()).map(|p| upstream(feeders, p)).collect();
    let mut waiting: BTreeSet<usize> = (0..feeders.len()).collect();
    let mut order = Vec::new();
    while !waiting.is_empty() {
        let waits_for_none =
            |&p: &usize| feeders[p].iter().all(|f| *f == p || !waiting.contains(f));
        let waits_only_for_its_loop = |&p: &usize| {
            upstream[p].intersection(&waiting).all(|&other| upstream[other].contains(&p))
        };
        let candidates = || waiting.iter().copied();
        let next = candidates()
            .find(waits_for_none)
            .or_else(|| candidates().find(waits_only_for_its_loop));
        let Some(next) = next.or(waiting.first().copied()) else { break };
        waiting.remove(&next);
        order.push(next);
    }
    order
}

fn upstream(feeders: &[BTreeSet<usize>], program: usize) -> BTreeSet<usize> {
    let mut found = BTreeSet::new();
    let mut open = vec![program];
    while let Some(next) = open.pop() {
        open.extend(feeders[next].iter().filter(|&&feeder| found.insert(feeder)));
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    fn order(feeders: &[&[usize]]) -> Vec<usize> {
        running_order(&feeders.iter().map(|f| f.iter().copied().collect()).collect::<Vec<_>>())
    }

    #[test]
    fn sources_run_before_their_sinks() {
        assert_eq!(order(&[&[1], &[2], &[]]), [2, 1, 0]);
    }

    #[test]
    fn a_loop_starts_at_its_first_program_and_runs_before_what_it_feeds() {
        assert_eq!(order(&[&[2], &[2], &[1]]), [1, 2, 0]);
    }
}
