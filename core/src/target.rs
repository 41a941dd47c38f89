//! The part of answering the protocol that the simulator and the agent share.

use std::sync::Arc;

use crate::app::{Point, Presentation, Range, Resource, Role, VerifiedApp};
use crate::image::Image;
use crate::protocol::*;
use crate::runtime::{self, Runtime};
use crate::time::{Micros, WallTime};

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
                answer.values =
                    Some(names.iter().map(|name| runtime.get(name)).collect::<Result<_, _>>()?);
            }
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
            Command::Acknowledge { name } => runtime.acknowledge(name.as_deref(), by)?,
            Command::Block { name } => runtime.block_alarm(name, by)?,
            Command::Unblock { name } => runtime.unblock_alarm(name, by)?,
            Command::Start { program } => runtime.start(program, by)?,
            Command::Stop { program } => runtime.stop(program, by)?,
            Command::Push { .. }
            | Command::Run { .. }
            | Command::Pause
            | Command::Step
            | Command::Reset => {
                return Err(
                    "only the simulator can do that; a gateway runs in real time".to_owned()
                );
            }
        }
        Ok(answer)
    }

    pub fn catalog(&self) -> Catalog {
        let app = self.image.app();
        Catalog {
            name: app.name.clone(),
            fingerprint: self.image.fingerprint(),
            timezone: app.zone.name.clone(),
            programs: app.programs.iter().map(|program| program.name.clone()).collect(),
            points: app.points().all().iter().map(|point| describe(app, point)).collect(),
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
                            blocked,
                        });
                    }
                }
                _ => {}
            }
        }
        let programs = app.programs.iter().enumerate();
        let stopped =
            programs.filter(|&(index, _)| runtime.is_stopped(crate::app::ProgramId::at(index)));
        frame.stopped = stopped.map(|(_, program)| program.name.clone()).collect();
        frame
    }
}

fn describe(app: &VerifiedApp, point: &Point) -> PointInfo {
    let plain = |kind| PointInfo {
        name: point.name.clone(),
        kind,
        presentation: Presentation::default(),
        range: Range::default(),
        fed_by: None,
        can_override: false,
    };
    match point.resource {
        Resource::Channel(id) => {
            let channel = &app.channels[id.index()];
            PointInfo {
                presentation: channel.settings.presentation.clone(),
                fed_by: channel.fed_by.clone(),
                can_override: channel.settings.manual_override,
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
                ..plain(PointKind::Alarm)
            }
        }
        Resource::Calendar(_) => plain(PointKind::Calendar),
        Resource::Variable => plain(PointKind::Variable),
    }
}
