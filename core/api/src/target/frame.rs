//! The app at one moment, as a client is sent it.

use plantroom_base::time::Micros;
use plantroom_fieldbus::{Fault, Outcome};
use plantroom_model::app::{
    AlarmId, BadInputPlan, BusId, Device, Point, ProgramId, Quality, Resource, Status,
};
use plantroom_runtime::{DeviceState, OverrideInForce};

use super::Target;
use crate::protocol::{
    AlarmStatus, CommandedStatus, DeviceStatus, Frame, NamedSetting, OverrideStatus, ProgramState,
    ProgramStatus, Reading, ValueNote,
};

impl Target {
    /// All that the runtime knows. The host adds its own: a gateway's troubles, or the simulator's speed.
    pub fn frame(&self) -> Frame {
        let app = self.image.app();
        let runtime = &self.runtime;
        let mut frame = Frame { time: runtime.wall_time(), ..Frame::default() };
        for (index, point) in app.points().all().iter().enumerate() {
            frame.values.push(runtime.value(point));
            match point.resource {
                Resource::Channel(id)
                    if runtime.is_overridden(id) && runtime.governing_command(point).is_none() =>
                {
                    frame.overridden.push(index)
                }
                Resource::Alarm(id) => frame.alarms.extend(self.alarm_status(id, index)),
                _ => {}
            }
        }
        frame.overrides = runtime.overrides().into_iter().map(override_status).collect();
        for (point, commands) in runtime.commanded() {
            frame.commanded.push(CommandedStatus {
                point: point.id.index(),
                commands: commands.to_vec(),
                governs: runtime.governing_command(point).is_some(),
            });
        }
        frame.readings = self.readings(app.points().all());
        frame.notes = self.notes(app.points().all());
        for (index, program) in app.programs.iter().enumerate() {
            if runtime.is_stopped(ProgramId::at(index)) {
                frame.stopped.push(program.name.clone());
            }
        }
        frame.calendars = runtime.calendar_statuses();
        frame.curve_inputs = runtime.curve_inputs().to_vec();
        for (id, setting) in runtime.changed_on_site() {
            let name = app.site_setting_name(id).to_owned();
            frame.changed_on_site.push(NamedSetting { name, setting });
        }
        frame.programs = self.program_statuses();
        for index in 0..app.buses.len() {
            frame.ports.push(runtime.port_trouble(BusId::at(index)).map(str::to_owned));
        }
        for (device, state) in app.devices.iter().zip(runtime.devices()) {
            frame.devices.push(self.device_status(device, state));
        }
        frame
    }

    /// The programs that are not stopped, and yet do not run as usual.
    pub fn program_statuses(&self) -> Vec<ProgramStatus> {
        let mut statuses = Vec::new();
        for (index, program) in self.image.app().programs.iter().enumerate() {
            let awaited = self.runtime.waits_for(ProgramId::at(index));
            if awaited.is_empty() {
                statuses.extend(self.pause_status(ProgramId::at(index)));
            } else {
                statuses.push(ProgramStatus {
                    name: program.name.clone(),
                    state: ProgramState::Waiting,
                    causes: awaited.into_iter().map(str::to_owned).collect(),
                });
            }
        }
        statuses
    }

    /// The quality and age of those of `points` that come from a device, each with its position among `points`.
    pub(super) fn readings<'p>(&self, points: impl IntoIterator<Item = &'p Point>) -> Vec<Reading> {
        let mut readings = Vec::new();
        for (index, point) in points.into_iter().enumerate() {
            if let Resource::Channel(id) = point.resource
                && let Some(trust) = self.runtime.trust(id)
            {
                let is_marked = trust.quality != Quality::Good || trust.is_substitute;
                // The channels come first among the points, in their own order.
                let origin = (is_marked && trust.origin != id).then_some(trust.origin.index());
                readings.push(Reading {
                    point: index,
                    quality: trust.quality,
                    age: trust.age.map(|age| age.as_millis() as f64 / 1000.0),
                    substituted: trust.is_substitute,
                    origin,
                });
            }
        }
        readings
    }

    /// The notes of those of `points` that have one, each with its position among `points`.
    pub(super) fn notes<'p>(&self, points: impl IntoIterator<Item = &'p Point>) -> Vec<ValueNote> {
        let mut notes = Vec::new();
        for (index, point) in points.into_iter().enumerate() {
            let Resource::Channel(id) = point.resource else { continue };
            let pending = self.runtime.is_pending(id);
            let reason = self.runtime.flaw(id);
            let text = self.runtime.text(id).map(str::to_owned);
            if pending || reason.is_some() || text.is_some() {
                notes.push(ValueNote { point: index, pending, reason, text });
            }
        }
        notes
    }

    /// None unless a bad input keeps the program from running.
    fn pause_status(&self, id: ProgramId) -> Option<ProgramStatus> {
        if !self.runtime.is_paused(id) {
            return None;
        }
        let app = self.image.app();
        let program = &app.programs[id.index()];
        let state = match program.on_bad_input {
            BadInputPlan::Run => return None,
            BadInputPlan::Hold => ProgramState::Holding,
            BadInputPlan::Safe => ProgramState::Safe,
        };
        let inputs = self.runtime.bad_inputs(id).map(|id| app.channels[id.index()].name.clone());
        let causes: Vec<_> = inputs.collect();
        // With none, an override has just mended them, and its next tick runs.
        if causes.is_empty() {
            return None;
        }
        Some(ProgramStatus { name: program.name.clone(), state, causes })
    }

    /// None for an alarm that is not active, blocked or shelved.
    fn alarm_status(&self, id: AlarmId, point: usize) -> Option<AlarmStatus> {
        let state = &self.runtime.alarms()[id.index()];
        let shelf = self.runtime.shelf(id).cloned();
        if state.active_since.is_none() && !state.is_blocked() && shelf.is_none() {
            return None;
        }
        Some(AlarmStatus {
            point,
            active_since: state.active_since,
            unacknowledged: state.is_unacknowledged,
            acknowledged_by: state.acknowledged_by.clone(),
            blocked: state.is_blocked(),
            shelf,
            // No wait is shorter than a second.
            escalated: state.has_escalated_past(Micros::SECOND),
        })
    }

    fn device_status(&self, device: &Device, state: &DeviceState) -> DeviceStatus {
        let trouble =
            state.trouble.as_ref().map(|(telegram, outcome)| format!("{telegram}: {outcome}"));
        // The first of a device's figures is its status, and the counters follow.
        let counter =
            |index: usize| self.runtime.slot(device.figures.plus(index as u32 + 1)) as u64;
        DeviceStatus {
            status: state.status,
            trouble,
            counters: std::array::from_fn(counter),
            has_stranger: state.status != Status::Ok
                && matches!(state.trouble, Some((_, Outcome::Failed(Fault::Stranger)))),
            ..DeviceStatus::default()
        }
    }
}

fn override_status(held: OverrideInForce) -> OverrideStatus {
    OverrideStatus {
        // The channels come first among the points, in their own order.
        point: held.channel.index(),
        by: held.origin.map(|origin| origin.by.clone()),
        since: held.origin.map(|origin| origin.since),
        until: held.until,
        by_program: held.is_by_program,
    }
}
