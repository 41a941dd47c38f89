//! Wires that stand in for a device whose wire format is not public.
//!
//! Such a device gets a function that copies its readings from real values. Whoever reads one of them calls that
//! first, so a program sees no older value than the real device's, and waits for that device as for any other.

mod status;
mod survey;
mod unwired;

use std::collections::BTreeMap;

use plantroom_frontend::ir::{Body, Builder, Value};
use plantroom_model::app::{
    App, ChannelId, DeviceId, Driver, Owner, Point, ProgramId, Resource, Role, Service, StandIn,
    StandInAction,
};
use plantroom_model::manifest::Wire;
use plantroom_vm::FunctionId;

pub use self::status::follow_real_devices;
use self::survey::Survey;
use super::copy;
use crate::names::Names;

/// All of an app's, while its wires are being connected.
pub struct StandIns<'n> {
    survey: Survey<'n>,
    devices: BTreeMap<DeviceId, Code>,
}

/// The code of one stand-in.
struct Code {
    readings: Body,
    readings_function: FunctionId,
    /// Passes on what was assigned to the points that are wired both ways, before a reading can replace it.
    commands: Body,
    commands_function: FunctionId,
    seconds_lost: Vec<ChannelId>,
}

impl<'n> StandIns<'n> {
    /// Takes the devices off their buses, and begins the `bodies` of those who use their values.
    pub fn begin(
        builder: &mut Builder,
        names: &'n Names,
        bodies: &mut BTreeMap<Owner, Body>,
    ) -> Self {
        let survey = Survey::of(builder, names);
        for warning in unwired::warnings(&survey, &builder.app) {
            builder.report(warning);
        }
        let mut devices = BTreeMap::new();
        for &id in survey.devices.keys() {
            let mut code = Code {
                readings: Body::default(),
                readings_function: builder.function(),
                commands: Body::default(),
                commands_function: builder.function(),
                seconds_lost: unwired::seconds_lost(&builder.app.devices[id.index()], &survey),
            };
            code.readings.call(code.commands_function);
            take_off_bus(id, &code.seconds_lost, &survey, &mut builder.app);
            add_calls(id, code.readings_function, &survey, &builder.app, bodies);
            devices.insert(id, code);
        }
        Self { survey, devices }
    }

    /// Writes the code of any wire. `body` is that of the sink's owner.
    pub fn write(
        &mut self,
        wire: &Wire,
        sink: ChannelId,
        source: &Point,
        body: &mut Body,
        builder: &mut Builder,
    ) {
        if let Some(code) = self.code_that_delivers(sink, &builder.app) {
            copy::write(wire, sink, source, &mut code.readings, builder);
            return;
        }
        if let Resource::Channel(point) = source.resource
            && copy::is_assigned_by_script(&builder.app, point)
            && self.survey.source_of(point).is_some()
            && let Some(code) = self.code_that_delivers(point, &builder.app)
        {
            copy::write_commands(wire, sink, point, &mut code.commands, builder);
            copy::write_safe_value(sink, source, body, builder);
            return;
        }
        copy::write(wire, sink, source, body, builder);
    }

    /// Empty unless wires deliver the channel. These must run after a program that its wire comes from.
    pub fn programs_that_read(&self, id: ChannelId, app: &App) -> Vec<ProgramId> {
        let mut programs = Vec::new();
        if app.is_delivered_by_wires(id) {
            for reader in self.survey.readers_of(&[app.channels[id.index()].latch], app) {
                if let Owner::Program(program) = reader {
                    programs.push(program);
                }
            }
        }
        programs
    }

    pub fn finish(self, builder: &mut Builder) {
        for (id, code) in self.devices {
            let mut body = code.readings;
            for channel in builder.app.devices[id.index()].values.clone() {
                let service = if builder.app.is_read_back(channel) {
                    // What a script has assigned needs no reading. It is as good as the real value that it goes to.
                    Service::Deliver(channel)
                } else if copy::is_assigned_by_script(&builder.app, channel) {
                    Service::StandIn(StandInAction::EndCommand(channel))
                } else {
                    continue;
                };
                body.perform(builder, service, Value::Constant(0.0));
            }
            let follow = || Service::StandIn(StandInAction::FollowStatus(id));
            body.perform(builder, follow(), Value::Constant(0.0));
            for channel in code.seconds_lost {
                let seconds = body.ask(builder, follow());
                copy::deliver(channel, seconds, &mut body, builder);
            }
            body.finish(builder, code.readings_function);
            code.commands.finish(builder, code.commands_function);
        }
    }

    fn code_that_delivers(&mut self, id: ChannelId, app: &App) -> Option<&mut Code> {
        let channel = &app.channels[id.index()];
        match channel.owner {
            Owner::Device(device) if channel.is_read => self.devices.get_mut(&device),
            _ => None,
        }
    }
}

fn take_off_bus(id: DeviceId, seconds_lost: &[ChannelId], survey: &Survey, app: &mut App) {
    let mut stand_in = StandIn::default();
    for &value in &app.devices[id.index()].values {
        let channel = &app.channels[value.index()];
        let mut is_wired = survey.source_of(value).is_some() || seconds_lost.contains(&value);
        if channel.role == Role::Input {
            is_wired |= survey.is_passed_on(value, app);
            stand_in.deciders.extend(survey.decider_of(value, app).map(|program| (value, program)));
        }
        if channel.is_read && !is_wired {
            stand_in.unwired.push(value);
        }
    }
    let device = &mut app.devices[id.index()];
    device.stand_in = Some(stand_in);
    if let Driver::Remote { points, .. } = &mut device.driver {
        points.clear();
    }
    for telegram in app.telegrams.iter_mut().filter(|telegram| telegram.device == id) {
        telegram.interval = None;
    }
}

/// A real device calls the stand-in's `inputs` instead, so that a value passes both wires within one second. A
/// shutdown has only that one. A stand-in calls no other, so the calls make no loop.
fn add_calls(
    id: DeviceId,
    readings: FunctionId,
    survey: &Survey,
    app: &App,
    bodies: &mut BTreeMap<Owner, Body>,
) {
    let device = &app.devices[id.index()];
    bodies.entry(Owner::Device(id)).or_default().call(readings);
    let mut slots = vec![device.figures];
    slots.extend(device.values.iter().map(|value| app.channels[value.index()].latch));
    for reader in survey.readers_of(&slots, app) {
        let function = match reader {
            Owner::Program(_) => readings,
            Owner::Device(other) if survey.devices.contains_key(&other) => continue,
            Owner::Device(_) => device.inputs,
        };
        bodies.entry(reader).or_default().call(function);
    }
}
