//! What users do to a running app. A refusal says why, and changes nothing.
//!
//! `by` is always the user's name, for the log.

use std::sync::Arc;

use plantroom_base::time::{Micros, WallTime};
use plantroom_base::{number, suggest};
use plantroom_model::app::{AlarmId, ChannelId, Owner, Point, ProgramId, Range, Resource};
use plantroom_vm as vm;

use crate::error::CommandError;
use crate::event::{Event, EventKind};
use crate::runtime::Runtime;
use crate::state::priority_array::PriorityCommand;

/// The most characters of a comment, and of the reason for a shelving.
const MAX_REMARK_LENGTH: usize = 500;

impl Runtime {
    /// Sets all the values, or none. One that a command holds is commanded at an operator's priority.
    pub fn set_values<'a>(
        &mut self,
        values: impl IntoIterator<Item = (&'a str, f64)>,
        by: &str,
    ) -> Result<(), CommandError> {
        let app = Arc::clone(&self.app);
        let mut changes = Vec::new();
        for (name, value) in values {
            let point = app.points().lookup(name)?;
            self.validate_value(point, value)?;
            self.check_not_outranked(point)?;
            changes.push((point, value));
        }
        for (point, value) in changes {
            if self.governing_command(point).is_some() {
                self.place_command(point, PriorityCommand::OPERATOR, Some(value), by);
            } else {
                self.write_and_log(point, value, by);
            }
        }
        Ok(())
    }

    /// Says why `point` cannot be set to `value`, if it cannot.
    pub fn validate_value(&self, point: &Point, value: f64) -> Result<(), CommandError> {
        check_finite(&point.name, value)?;
        self.app.check_settable(point)?;
        match point.resource {
            Resource::Parameter(id) => {
                check_range(&point.name, value, self.app.parameters[id.index()].settings.range)?;
            }
            Resource::Channel(id) => {
                check_range(&point.name, value, self.app.channels[id.index()].settings.range)?;
                if let Some((_, register)) = self.app.register(id)
                    && !register.layout.holds(value)
                {
                    return Err(CommandError::BeyondRegister { name: point.name.clone(), value });
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Sets a value that [`Self::validate_value`] has passed, with no entry in the log.
    pub fn write(&mut self, point: &Point, value: f64) {
        let Resource::Channel(id) = point.resource else {
            self.store(point, value);
            return;
        };
        let value = self.app.channels[id.index()].calibrated(value);
        let (mut context, slots) = self.split();
        context.feed(id, value, slots);
        context.note_user_value(id);
    }

    /// Holds a channel at `value`, for `duration` or until it is released, and never past the channel's own limit.
    pub fn start_override(
        &mut self,
        name: &str,
        value: f64,
        duration: Option<Micros>,
        by: &str,
    ) -> Result<(), CommandError> {
        let id = self.channel_named(name)?;
        check_finite(name, value)?;
        let (mut context, slots) = self.split();
        let channel = &context.app.channels[id.index()];
        if !channel.settings.manual_override {
            return Err(CommandError::OverrideNotAllowed { name: channel.name.clone() });
        }
        if context.state.overrides[id.index()].is_blocked {
            return Err(CommandError::OverrideBlocked { name: name.to_owned() });
        }
        check_range(&channel.name, value, channel.settings.range)?;
        let old = slots[channel.latch.index()];
        let (_, limit) = channel.override_terms(|slot| slots[slot.index()]);
        let duration = duration.into_iter().chain(limit).min();
        let end = context.state.now + duration.unwrap_or(Micros::NEVER);
        let is_replaced = |command: &PriorityCommand| command.priority == PriorityCommand::OPERATOR;
        context.end_commands(id, is_replaced, "an override takes its place", slots);
        context.hold_for_user(id, value, end, slots);
        context.note_override_origin(id, by);
        let what = match duration {
            Some(duration) => format!("overridden to {} for {duration}", number::exact(value)),
            None => format!("overridden to {}", number::exact(value)),
        };
        context.log_change(&channel.name, what, by, Some([old, value]));
        Ok(())
    }

    /// For a scenario: holds any channel until it is released, whether or not it allows overrides.
    pub fn force_channel(&mut self, name: &str, value: f64) -> Result<(), CommandError> {
        self.start_forcing(self.channel_named(name)?, value);
        Ok(())
    }

    /// [`Self::force_channel`], by the channel's id.
    pub fn start_forcing(&mut self, id: ChannelId, value: f64) {
        let (mut context, slots) = self.split();
        context.change_override(id, slots, |state| {
            state.by_user = Some(Micros::NEVER);
            state.value = Some(value);
            state.is_forced = true;
        });
    }

    /// What a scenario holds the channel at, if one does.
    pub fn forced_value(&self, id: ChannelId) -> Option<f64> {
        let state = &self.state.resources.overrides[id.index()];
        if state.is_forced { state.value } else { None }
    }

    /// Ends what [`Self::start_forcing`] began, with no entry in the log.
    pub fn stop_forcing(&mut self, id: ChannelId) {
        let (mut context, slots) = self.split();
        context.change_override(id, slots, |state| state.by_user = None);
    }

    /// Ends a user's override, or a command at its priority. A channel that has neither is left as it is.
    pub fn release_override(&mut self, name: &str, by: &str) -> Result<(), CommandError> {
        let app = Arc::clone(&self.app);
        let point = app.points().lookup(name)?;
        if self.state.resources.commanded.contains_key(&point.id) {
            self.place_command(point, PriorityCommand::OPERATOR, None, by);
            if !matches!(point.resource, Resource::Channel(_)) {
                return Ok(());
            }
        }
        let id = self.channel_named(name)?;
        let (mut context, slots) = self.split();
        if context.state.overrides[id.index()].by_user.is_none() {
            return Ok(());
        }
        let channel = &context.app.channels[id.index()];
        let old = slots[channel.latch.index()];
        context.change_override(id, slots, |state| state.by_user = None);
        let new = slots[channel.latch.index()];
        context.log_change(&channel.name, "override released".to_owned(), by, Some([old, new]));
        Ok(())
    }

    /// Acknowledges the alarm `name`, or all that are not shelved.
    pub fn acknowledge_alarms(&mut self, name: Option<&str>, by: &str) -> Result<(), CommandError> {
        if let Some(name) = name {
            let id = self.alarm_named(name)?;
            let (mut context, slots) = self.split();
            context.acknowledge(id, by, slots);
            return Ok(());
        }
        let (mut context, slots) = self.split();
        for id in (0..context.app.alarms.len()).map(AlarmId::at) {
            if !context.is_shelved(id) {
                context.acknowledge(id, by, slots);
            }
        }
        Ok(())
    }

    /// Logs a comment on the time that the alarm was raised at, or else on the latest.
    pub fn comment_on_alarm(
        &mut self,
        name: &str,
        text: &str,
        raised_at: Option<WallTime>,
        by: &str,
    ) -> Result<(), CommandError> {
        let id = self.alarm_named(name)?;
        let text = checked_remark(text)?;
        if text.is_empty() {
            return Err(CommandError::EmptyComment);
        }
        let name = &self.app.alarms[id.index()].name;
        let event = Event::new(self.wall_time(), EventKind::Comment, name, format!("{by}: {text}"));
        self.context().emit(Event { user: by.to_owned(), raised_at, ..event });
        Ok(())
    }

    /// Keeps an alarm from tripping until [`Self::end_alarm_block`].
    pub fn start_alarm_block(&mut self, name: &str, by: &str) -> Result<(), CommandError> {
        let id = self.alarm_named(name)?;
        let (mut context, slots) = self.split();
        context.state.alarms[id.index()].is_blocked_by_user = true;
        context.log_change(name, "blocked".to_owned(), by, None);
        context.settle_alarm(id, slots);
        Ok(())
    }

    /// Ends a user's block. One that a program has set stays.
    pub fn end_alarm_block(&mut self, name: &str, by: &str) -> Result<(), CommandError> {
        let id = self.alarm_named(name)?;
        let (mut context, slots) = self.split();
        context.state.alarms[id.index()].is_blocked_by_user = false;
        context.log_change(name, "unblocked".to_owned(), by, None);
        context.settle_alarm(id, slots);
        Ok(())
    }

    /// Stops a program, and gives its channels their safe values.
    pub fn stop_program(&mut self, program: &str, by: &str) -> Result<(), CommandError> {
        let id = self.program_named(program)?;
        if self.is_stopped(id) {
            return Ok(());
        }
        let (mut context, slots) = self.split();
        context.log_change(program, "stopped".to_owned(), by, None);
        context.halt(id, slots);
        Ok(())
    }

    /// A stopped program starts afresh: its variables are 0 and its buffers empty.
    pub fn start_program(&mut self, program: &str, by: &str) -> Result<(), CommandError> {
        let id = self.program_named(program)?;
        if !self.is_stopped(id) {
            return Ok(());
        }
        let (mut context, slots) = self.split();
        context.state.programs[id.index()].is_stopped = false;
        for variable in &context.app.variables {
            if variable.owner == Owner::Program(id) {
                slots[variable.slot.index()] = 0.0;
            }
        }
        for (buffer, values) in context.app.buffers.iter().zip(&mut context.state.buffers) {
            if buffer.owner == Owner::Program(id) {
                values.clear();
            }
        }
        // The stop dropped its events, so work that was under way would never end.
        for memory in &context.app.memory {
            if memory.owner == Owner::Program(id) && memory.ends_with_run {
                slots[memory.slot.index()] = 0.0;
            }
        }
        context.log_change(program, "started".to_owned(), by, None);
        Ok(())
    }

    /// Like [`Self::write`], with an entry in the log.
    pub(crate) fn write_and_log(&mut self, point: &Point, value: f64, by: &str) {
        let old = self.written(point);
        self.write(point, value);
        if let Resource::Channel(id) = point.resource {
            self.context().note_user_parameter(id, [old, value]);
        }
        let what = format!("set from {} to {}", number::exact(old), number::exact(value));
        self.context().log_change(&point.name, what, by, Some([old, value]));
    }

    /// Like [`Self::write`], but past any maths function, and no device is told.
    pub(crate) fn store(&mut self, point: &Point, value: f64) {
        match point.resource {
            Resource::Channel(_) => vm::put(&mut self.state.slots, point.slot, value),
            _ => match self.state.resources.commanded.get_mut(&point.id) {
                Some(array) => array.behind = value,
                None => self.state.slots[point.slot.index()] = value,
            },
        }
    }

    /// What was last written: the value behind any override, and before any calibration or maths function.
    pub(crate) fn written(&self, point: &Point) -> f64 {
        let Resource::Channel(id) = point.resource else { return self.stored(point) };
        let value = match self.state.resources.tallies.get(&id) {
            Some(tally) => tally.input,
            None => self.stored(point),
        };
        self.app.channels[id.index()].uncalibrated(value)
    }

    /// The value behind any override or command.
    pub(crate) fn stored(&self, point: &Point) -> f64 {
        if let Resource::Channel(_) = point.resource {
            return self.state.slots[point.slot.written().index()];
        }
        let array = self.state.resources.commanded.get(&point.id);
        array.map_or(self.state.slots[point.slot.index()], |array| array.behind)
    }

    pub(crate) fn channel_named(&self, name: &str) -> Result<ChannelId, CommandError> {
        match self.app.points().lookup(name)?.resource {
            Resource::Channel(id) => Ok(id),
            _ => Err(CommandError::NotAChannel { name: name.to_owned() }),
        }
    }

    pub(crate) fn alarm_named(&self, name: &str) -> Result<AlarmId, CommandError> {
        match self.app.points().lookup(name)?.resource {
            Resource::Alarm(id) => Ok(id),
            _ => Err(CommandError::NotAnAlarm { name: name.to_owned() }),
        }
    }

    pub(crate) fn program_named(&self, name: &str) -> Result<ProgramId, CommandError> {
        let programs = &self.app.programs;
        if let Some(index) = programs.iter().position(|program| program.name == name) {
            return Ok(ProgramId::at(index));
        }
        let hint = suggest::hint(name, programs.iter().map(|program| program.name.as_str()));
        Err(CommandError::UnknownProgram { name: name.to_owned(), hint })
    }
}

/// What a user has written, without the space around it.
pub(crate) fn checked_remark(text: &str) -> Result<&str, CommandError> {
    let text = text.trim();
    if text.chars().count() > MAX_REMARK_LENGTH {
        return Err(CommandError::RemarkTooLong { most: MAX_REMARK_LENGTH });
    }
    Ok(text)
}

pub(crate) fn check_range(name: &str, value: f64, range: Range) -> Result<(), CommandError> {
    if !range.contains(value) {
        return Err(CommandError::OutOfRange { name: name.to_owned(), value, range });
    }
    Ok(())
}

fn check_finite(name: &str, value: f64) -> Result<(), CommandError> {
    if value.is_finite() { Ok(()) } else { Err(CommandError::NotFinite { name: name.to_owned() }) }
}
