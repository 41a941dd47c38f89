//! What users do to a running app. A refusal says why, and changes nothing.

use std::sync::Arc;

use plantroom_base::time::Micros;
use plantroom_base::{number, suggest};
use plantroom_model::app::{AlarmId, ChannelId, Owner, Point, ProgramId, Resource};
use plantroom_vm as vm;

use super::Runtime;

impl Runtime {
    /// Sets all the values, or none.
    pub fn set<'a>(
        &mut self,
        values: impl IntoIterator<Item = (&'a str, f64)>,
        by: &str,
    ) -> Result<(), String> {
        let app = Arc::clone(&self.app);
        let mut changes = Vec::new();
        for (name, value) in values {
            let point = app.points().require(name)?;
            self.check_value(point, value)?;
            changes.push((point, value));
        }
        for (point, value) in changes {
            let old = self.written(point);
            self.write(point, value);
            let what = format!("set from {} to {}", number::exact(old), number::exact(value));
            self.split().0.log_change(&point.name, what, by, Some([old, value]));
        }
        Ok(())
    }

    /// Says why `point` cannot be set to `value`, if it cannot.
    pub fn check_value(&self, point: &Point, value: f64) -> Result<(), String> {
        let name = &point.name;
        check_finite(name, value)?;
        self.app.why_unsettable(point).map_or(Ok(()), Err)?;
        let outside = |range| {
            Err(format!("{} is outside the range of `{name}`, {range}", number::exact(value)))
        };
        match point.resource {
            Resource::Parameter(id) => match self.app.parameters[id.index()].settings.range {
                range if range.contains(value) => Ok(()),
                range => outside(range.to_string()),
            },
            Resource::Channel(id)
                if self
                    .app
                    .register(id)
                    .is_some_and(|(_, register)| !register.layout.holds(value)) =>
            {
                outside("as its register's type and scale set it".to_owned())
            }
            _ => Ok(()),
        }
    }

    /// Sets a value that [`Self::check_value`] has passed, with no entry in the log.
    pub fn write(&mut self, point: &Point, value: f64) {
        let Resource::Channel(id) = point.resource else { return self.store(point, value) };
        let (mut plant, slots) = self.split();
        plant.feed(id, value, slots);
        plant.state.field.command(id);
    }

    /// Like [`Self::write`], but past any maths function, and no device is told.
    pub(super) fn store(&mut self, point: &Point, value: f64) {
        match point.resource {
            Resource::Channel(_) => vm::put(&mut self.state.slots, point.slot, value),
            _ => self.state.slots[point.slot.index()] = value,
        }
    }

    /// Holds a channel at `value`, for `duration` or until it is released.
    pub fn override_channel(
        &mut self,
        name: &str,
        value: f64,
        duration: Option<Micros>,
        by: &str,
    ) -> Result<(), String> {
        let id = self.channel(name)?;
        check_finite(name, value)?;
        let (mut plant, slots) = self.split();
        let channel = &plant.app.channels[id.index()];
        if !channel.settings.manual_override {
            let name = &channel.name;
            return Err(format!(
                "`{name}` may not be overridden; allow it with `manual_override = true` under `[channels.\"{name}\"]`"
            ));
        }
        if plant.state.overrides[id.index()].is_blocked {
            return Err(format!("`{name}` cannot be overridden now: its program blocks that"));
        }
        let (old, end) =
            (slots[channel.latch.index()], plant.state.now + duration.unwrap_or(Micros::NEVER));
        plant.change_override(id, slots, |state| {
            (state.by_user, state.value) = (Some(end), Some(value))
        });
        let time = duration.map(|duration| format!(" for {duration}")).unwrap_or_default();
        plant.log_change(
            &channel.name,
            format!("overridden to {}{time}", number::exact(value)),
            by,
            Some([old, value]),
        );
        Ok(())
    }

    /// For a scenario: holds any channel until it is released.
    pub fn force(&mut self, name: &str, value: f64) -> Result<(), String> {
        let id = self.channel(name)?;
        let (mut plant, slots) = self.split();
        plant.change_override(id, slots, |state| {
            (state.by_user, state.value, state.is_forced) = (Some(Micros::NEVER), Some(value), true)
        });
        Ok(())
    }

    pub fn release(&mut self, name: &str, by: &str) -> Result<(), String> {
        let id = self.channel(name)?;
        let (mut plant, slots) = self.split();
        if plant.state.overrides[id.index()].by_user.is_some() {
            let channel = &plant.app.channels[id.index()];
            let old = slots[channel.latch.index()];
            plant.change_override(id, slots, |state| state.by_user = None);
            plant.log_change(
                &channel.name,
                "override released".to_owned(),
                by,
                Some([old, slots[channel.latch.index()]]),
            );
        }
        Ok(())
    }

    /// Acknowledges the alarm `name`, or all alarms.
    pub fn acknowledge(&mut self, name: Option<&str>, by: &str) -> Result<(), String> {
        let one = name.map(|name| self.alarm(name)).transpose()?;
        let indexes = one.map_or(0..self.app.alarms.len(), |id| id.index()..id.index() + 1);
        let (mut plant, slots) = self.split();
        indexes.for_each(|index| plant.acknowledge(AlarmId::at(index), by, slots));
        Ok(())
    }

    pub fn block_alarm(&mut self, name: &str, by: &str) -> Result<(), String> {
        self.change_alarm(name, "blocked", by, |state| state.is_blocked_by_user = true)
    }

    pub fn unblock_alarm(&mut self, name: &str, by: &str) -> Result<(), String> {
        self.change_alarm(name, "unblocked", by, |state| state.is_blocked_by_user = false)
    }

    pub fn stop(&mut self, program: &str, by: &str) -> Result<(), String> {
        let id = self.program(program)?;
        let (mut plant, slots) = self.split();
        if !plant.state.programs[id.index()].is_stopped {
            plant.log_change(program, "stopped".to_owned(), by, None);
            plant.halt(id, slots);
        }
        Ok(())
    }

    /// A stopped program starts afresh: its variables are 0 and its buffers empty.
    pub fn start(&mut self, program: &str, by: &str) -> Result<(), String> {
        let id = self.program(program)?;
        let (mut plant, slots) = self.split();
        if !std::mem::take(&mut plant.state.programs[id.index()].is_stopped) {
            return Ok(());
        }
        for variable in
            plant.app.variables.iter().filter(|variable| variable.owner == Owner::Program(id))
        {
            slots[variable.slot.index()] = 0.0;
        }
        let buffers = plant.app.buffers.iter().zip(&mut plant.state.buffers);
        buffers
            .filter(|(buffer, _)| buffer.owner == Owner::Program(id))
            .for_each(|(_, values)| values.clear());
        plant.log_change(program, "started".to_owned(), by, None);
        Ok(())
    }

    /// What was last written: the value behind any override, and before any maths function.
    pub(super) fn written(&self, point: &Point) -> f64 {
        let tally = if let Resource::Channel(id) = point.resource {
            self.state.resources.tallies.get(&id)
        } else {
            None
        };
        tally.map_or_else(|| self.stored(point), |tally| tally.input)
    }

    /// The value behind any override.
    pub(super) fn stored(&self, point: &Point) -> f64 {
        let is_latch = matches!(point.resource, Resource::Channel(_));
        self.state.slots[if is_latch { point.slot.written() } else { point.slot }.index()]
    }

    fn change_alarm(
        &mut self,
        name: &str,
        what: &str,
        by: &str,
        change: fn(&mut super::AlarmState),
    ) -> Result<(), String> {
        let id = self.alarm(name)?;
        let (mut plant, slots) = self.split();
        change(&mut plant.state.alarms[id.index()]);
        plant.log_change(name, what.to_owned(), by, None);
        plant.settle_alarm(id, slots);
        Ok(())
    }

    fn channel(&self, name: &str) -> Result<ChannelId, String> {
        match self.app.points().require(name)?.resource {
            Resource::Channel(id) => Ok(id),
            _ => Err(format!("`{name}` is not a channel")),
        }
    }

    fn alarm(&self, name: &str) -> Result<AlarmId, String> {
        match self.app.points().require(name)?.resource {
            Resource::Alarm(id) => Ok(id),
            _ => Err(format!("`{name}` is not an alarm")),
        }
    }

    pub(super) fn program(&self, name: &str) -> Result<ProgramId, String> {
        let names = || self.app.programs.iter().map(|program| program.name.as_str());
        let found = names().position(|program| program == name).map(ProgramId::at);
        found.ok_or_else(|| {
            format!("there is no program named `{name}`{}", suggest::hint(name, names()))
        })
    }
}

fn check_finite(name: &str, value: f64) -> Result<(), String> {
    value.is_finite().then_some(()).ok_or_else(|| format!("`{name}` needs a finite number"))
}
