//! The part of answering the protocol that the simulator and the agent share.

use std::collections::BTreeSet;
use std::sync::Arc;

use plantroom_base::suggest::name_of;
use plantroom_base::time::{Micros, WallTime};
use plantroom_fieldbus::{Framing, LineSettings};
use plantroom_formats::image::Image;
use plantroom_model::app::{
    Bus, BusId, Device, Point, Presentation, Range, Resource, Role, VerifiedApp,
};
use plantroom_runtime as runtime;
use plantroom_runtime::{DeviceState, Runtime};
use plantroom_vm::Slot;

use crate::protocol::*;

pub const NO_APP: &str = "no app is loaded; push one first";

/// An image, running.
#[derive(Clone, Debug)]
pub struct Target {
    pub image: Image,
    pub runtime: Runtime,
}

impl Target {
    pub fn new(image: Image, start: WallTime) -> Self {
        Self { runtime: Runtime::new(Arc::clone(image.app()), start), image }
    }

    /// See [`Runtime::replace_app`].
    pub fn replace(&mut self, image: Image) {
        self.runtime.replace_app(Arc::clone(image.app()));
        self.image = image;
    }

    /// Carries out a command that every target has. `by` is who sent it.
    pub fn perform(&mut self, command: &Command, by: &str) -> Result<Answer, String> {
        let runtime = &mut self.runtime;
        let mut answer = Answer::default();
        match command {
            Command::Pull => answer.image = Some(Bytes(self.image.bytes().to_vec())),
            Command::Get { names } => {
                let points = names
                    .iter()
                    .map(|name| runtime.app().points().require(name))
                    .collect::<Result<Vec<_>, _>>()?;
                answer.values = Some(points.iter().map(|point| runtime.value(point)).collect());
                answer.readings = readings(runtime, points);
            }
            Command::Traffic { after } => answer.traffic = Some(runtime.traffic(*after)),
            Command::Set { values } => {
                runtime.set(values.iter().map(|(name, &value)| (name.as_str(), value)), by)?
            }
            Command::Override { seconds: Some(seconds), .. } if *seconds <= 0.0 => {
                return Err("an override must last more than 0 seconds".to_owned());
            }
            Command::Override { name, value, seconds } => {
                runtime.override_channel(name, *value, seconds.map(Micros::from_seconds), by)?;
            }
            Command::Release { name } => runtime.release(name, by)?,
            Command::Acknowledge { name, signature } => {
                let signature =
                    signature.as_deref().map(str::trim).filter(|signature| !signature.is_empty());
                let signed = signature.map(|signature| {
                    format!("{} ({by})", signature.chars().take(60).collect::<String>())
                });
                runtime.acknowledge(name.as_deref(), signed.as_deref().unwrap_or(by))?;
            }
            Command::Block { name } => runtime.block_alarm(name, by)?,
            Command::Unblock { name } => runtime.unblock_alarm(name, by)?,
            Command::Start { program } => runtime.start(program, by)?,
            Command::Stop { program } => runtime.stop(program, by)?,
            Command::Fault { .. }
            | Command::Run { .. }
            | Command::Pause
            | Command::Step
            | Command::RunUntil { .. }
            | Command::StepStatement
            | Command::Seek { .. }
            | Command::Breakpoints { .. }
            | Command::Why { .. }
            | Command::Test
            | Command::Play { .. }
            | Command::Record
            | Command::Replay { .. }
            | Command::Reset => {
                return Err(
                    "only the simulator can do that; a gateway runs in real time".to_owned()
                );
            }
            _ => return Err("only a gateway can do that".to_owned()),
        }
        Ok(answer)
    }

    pub fn catalog(&self) -> Catalog {
        let app = self.image.app();
        let triggers = app
            .variables
            .iter()
            .filter(|variable| variable.is_trigger)
            .map(|variable| variable.slot)
            .collect();
        Catalog {
            name: app.name.clone(),
            fingerprint: self.image.fingerprint(),
            timezone: app.zone.name.clone(),
            programs: app.programs.iter().map(|program| program.name.clone()).collect(),
            points: app
                .points()
                .all()
                .iter()
                .map(|point| describe(app, point, &triggers))
                .collect(),
            summaries: app.summaries.clone(),
            buses: app.buses.iter().map(describe_bus).collect(),
            devices: app.devices.iter().map(|device| describe_device(app, device)).collect(),
        }
    }

    pub fn frame(&self) -> Frame {
        let (app, runtime) = (self.image.app(), &self.runtime);
        let mut frame = Frame { time: runtime.wall_time(), ..Frame::default() };
        for (index, point) in app.points().all().iter().enumerate() {
            frame.values.push(runtime.value(point));
            match point.resource {
                Resource::Channel(id) if runtime.is_overridden(id) => frame.overridden.push(index),
                Resource::Alarm(id) => {
                    let state = &runtime.alarms()[id.index()];
                    let (active_since, blocked) = (state.active_since, state.is_blocked());
                    if active_since.is_some() || blocked {
                        frame.alarms.push(AlarmStatus {
                            point: index,
                            active_since,
                            unacknowledged: state.is_unacknowledged,
                            acknowledged_by: state.acknowledged_by.clone(),
                            blocked,
                        });
                    }
                }
                _ => {}
            }
        }
        let programs = app.programs.iter().enumerate();
        let stopped = programs
            .filter(|&(index, _)| runtime.is_stopped(plantroom_model::app::ProgramId::at(index)));
        frame.stopped = stopped.map(|(_, program)| program.name.clone()).collect();
        frame.readings = readings(runtime, app.points().all());
        frame.ports = (0..app.buses.len())
            .map(|index| runtime.port_trouble(BusId::at(index)).map(str::to_owned))
            .collect();
        let status = |(device, state): (&Device, &DeviceState)| DeviceStatus {
            status: state.status,
            trouble: state
                .trouble
                .as_ref()
                .map(|(telegram, outcome)| format!("{telegram}: {outcome}")),
            counters: std::array::from_fn(|index| {
                runtime.slot(device.figures.plus(index as u32 + 1)) as u64
            }),
            ..DeviceStatus::default()
        };
        frame.devices = app.devices.iter().zip(runtime.devices()).map(status).collect();
        frame
    }
}

impl From<Vec<u16>> for Answer {
    fn from(registers: Vec<u16>) -> Self {
        Self { values: Some(registers.into_iter().map(f64::from).collect()), ..Self::default() }
    }
}

fn readings<'p>(runtime: &Runtime, points: impl IntoIterator<Item = &'p Point>) -> Vec<Reading> {
    let reading = |(index, point): (usize, &Point)| {
        let Resource::Channel(id) = point.resource else { return None };
        let (quality, age) = runtime.reading(id)?;
        Some(Reading { point: index, quality, age: age.map(|age| age.as_millis() as f64 / 1000.0) })
    };
    points.into_iter().enumerate().filter_map(reading).collect()
}

fn describe_bus(bus: &Bus) -> BusInfo {
    let (kind, slaves) = (
        name_of(&Framing::NAMES, bus.framing).to_owned(),
        bus.slaves.iter().map(|slave| slave.name.clone()),
    );
    BusInfo {
        name: bus.name.clone(),
        kind,
        line: describe_line(bus, bus.line),
        slaves: slaves.collect(),
        served: bus
            .link
            .served
            .iter()
            .map(|served| (served.key.clone(), served.point.index()))
            .collect(),
    }
}

fn describe_device(app: &VerifiedApp, device: &Device) -> DeviceInfo {
    let bus = &app.buses[device.bus.index()];
    DeviceInfo {
        name: device.name.clone(),
        model: device.model.clone(),
        bus: bus.name.clone(),
        line: describe_line(bus, device.line),
    }
}

fn describe_line(bus: &Bus, line: LineSettings) -> String {
    if bus.framing.has_line() { line.to_string() } else { String::new() }
}

fn describe(app: &VerifiedApp, point: &Point, triggers: &BTreeSet<Slot>) -> PointInfo {
    let plain = |kind| PointInfo {
        name: point.name.clone(),
        kind,
        presentation: Presentation::default(),
        range: Range::default(),
        fed_by: None,
        can_override: false,
        is_recorded: false,
        priority: None,
    };
    match point.resource {
        Resource::Channel(id) => {
            let channel = &app.channels[id.index()];
            PointInfo {
                presentation: channel.settings.presentation.clone(),
                fed_by: channel.fed_by.clone(),
                can_override: channel.settings.manual_override,
                is_recorded: channel.is_recorded(),
                ..plain(match channel.role {
                    Role::Input => PointKind::Input,
                    Role::Output => PointKind::Output,
                    Role::Internal => PointKind::Channel,
                })
            }
        }
        Resource::Parameter(id) => {
            let settings = &app.parameters[id.index()].settings;
            PointInfo {
                presentation: settings.presentation.clone(),
                range: settings.range,
                ..plain(PointKind::Parameter)
            }
        }
        Resource::Alarm(id) => {
            let settings = &app.alarms[id.index()].settings;
            let condition = runtime::describe_alarm(settings);
            let description = match settings.message.as_str() {
                "" => condition,
                message => format!("{message} ({condition})"),
            };
            PointInfo {
                presentation: Presentation { description, ..Presentation::default() },
                priority: Some(settings.priority),
                ..plain(PointKind::Alarm)
            }
        }
        Resource::Calendar(_) => plain(PointKind::Calendar),
        Resource::Variable if triggers.contains(&point.slot) => plain(PointKind::Event),
        Resource::Variable => plain(PointKind::Variable),
        Resource::Figure(id) => {
            let labels = ["OK", "FAILED", "TRYING"]
                .map(str::to_owned)
                .into_iter()
                .filter(|_| point.slot == app.devices[id.index()].figures);
            PointInfo {
                presentation: Presentation { labels: labels.collect(), ..Presentation::default() },
                ..plain(PointKind::Figure)
            }
        }
    }
}
