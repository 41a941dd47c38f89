//! State by name, which outlives the app that it came from: across a push, and across a restart.

use std::collections::BTreeSet;
use std::sync::Arc;

use plantroom_base::number;
use plantroom_base::time::{Micros, WallTime};
use plantroom_model::app::{ChannelId, Point, Resource, SiteSetting, Tally};
use serde::{Deserialize, Serialize};

use crate::calendar::Extension;
use crate::commands::check_range;
use crate::devices::is_delivered;
use crate::event::EventKind;
use crate::program_memory::ProgramMemory;
use crate::runtime::Runtime;
use crate::state::alarm::AlarmState;
use crate::state::manual_override::OverrideOrigin;
use crate::state::priority_array::PriorityCommand;
use crate::state::shelf::Shelf;

/// One fact that a gateway stores, as JSON. Stored facts must stay readable.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Kept {
    /// A parameter or an input that a user set. It holds while the project still says `project_value`.
    Tuned { name: String, value: f64, project_value: f64 },
    /// A persistent channel.
    Value {
        name: String,
        value: f64,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        tally: Option<Tally>,
    },
    /// A user's override. With no `until`, it lasts until it is released.
    Override {
        name: String,
        value: f64,
        until: Option<WallTime>,
        /// Bounds it where the gateway starts with its clock far behind.
        seconds_left: Option<u64>,
    },
    /// An alarm that is active or blocked.
    Alarm { name: String, state: AlarmState },
    /// A program that a user has stopped.
    Stopped { name: String },
    /// A device's value that a user or a task file has set, and that the device has not taken yet.
    Pending { name: String, value: f64 },
    /// Where a program was, for it to go on from there. Only [`Runtime::kept_programs`] gives these.
    Program { name: String, state: ProgramMemory },
    /// A calendar, a curve or the holidays, as a user changed them. It holds while the project still says
    /// `project_setting`.
    Site { name: String, setting: SiteSetting, project_setting: SiteSetting },
    /// Extra time for which a user keeps a calendar on.
    Extension { name: String, from: WallTime, until: WallTime },
    /// A script's telegram that carries a pending value, and that was asked for but has not arrived.
    Unsent { name: String },
    /// Who began the override of the same name, and when.
    OverrideOrigin { name: String, origin: OverrideOrigin },
    /// An alarm that a user has shelved.
    Shelved { name: String, shelf: Shelf },
    /// A value's priority array, without an override.
    Commanded { name: String, commands: Vec<PriorityCommand> },
    /// What has been set up over a bus, under [its name](Self::bus_setting_name). Only the bus's protocol reads it.
    BusSetting { name: String, text: String },
}

impl Kept {
    /// What the key of each fact that [is of a bus](Self::is_of_bus) starts with.
    pub const BUS_KEY: &str = "bus ";

    pub fn bus_setting_name(bus: &str, key: &str) -> String {
        format!("{bus} {key}")
    }

    /// Whether it has come over a bus. Earlier releases cannot read such facts, so a gateway stores them apart.
    pub fn is_of_bus(&self) -> bool {
        matches!(self, Self::Commanded { .. } | Self::BusSetting { .. })
    }

    /// The value, the alarm or the program that it is about.
    pub fn name(&self) -> &str {
        let (Self::Tuned { name, .. }
        | Self::Value { name, .. }
        | Self::Override { name, .. }
        | Self::Alarm { name, .. }
        | Self::Pending { name, .. }
        | Self::Site { name, .. }
        | Self::Extension { name, .. }
        | Self::Unsent { name }
        | Self::OverrideOrigin { name, .. }
        | Self::Shelved { name, .. }
        | Self::Commanded { name, .. }
        | Self::BusSetting { name, .. }
        | Self::Stopped { name }
        | Self::Program { name, .. }) = self;
        name
    }

    /// No two facts of one runtime have the same key.
    pub fn key(&self) -> String {
        match self {
            Self::Tuned { name, .. } | Self::Value { name, .. } => format!("value {name}"),
            Self::Override { name, .. } => format!("override {name}"),
            Self::Site { name, setting, .. } => format!("{} {name}", setting.kind()),
            Self::Extension { name, .. } => format!("extension {name}"),
            Self::OverrideOrigin { name, .. } => format!("origin {name}"),
            Self::Shelved { name, .. } => format!("shelf {name}"),
            Self::Pending { name, .. } => format!("pending {name}"),
            Self::Unsent { name } => format!("unsent {name}"),
            Self::Alarm { name, .. } => format!("alarm {name}"),
            Self::Stopped { name } => format!("program {name}"),
            Self::Program { name, .. } => format!("memory {name}"),
            Self::Commanded { name, .. } => format!("{}commands {name}", Self::BUS_KEY),
            Self::BusSetting { name, .. } => format!("{}setting {name}", Self::BUS_KEY),
        }
    }
}

impl Runtime {
    /// What should survive a restart.
    pub fn kept(&self) -> Vec<Kept> {
        let resources = &self.state.resources;
        let mut kept = Vec::new();
        for point in self.app.points().all() {
            kept.extend(self.kept_point(point));
        }
        kept.extend(self.kept_site());
        kept.extend(self.kept_writes());
        kept.extend(self.kept_commands());
        kept.extend(self.kept_bus_settings());
        for &id in &resources.overridden {
            if let Some(fact) = self.kept_override(id) {
                kept.push(fact);
                kept.extend(self.kept_override_origin(id));
            }
        }
        for (id, running) in &resources.shelves {
            let name = self.app.alarms[id.index()].name.clone();
            kept.push(Kept::Shelved { name, shelf: running.shelf.clone() });
        }
        for (program, state) in self.app.programs.iter().zip(&resources.programs) {
            if state.is_stopped {
                kept.push(Kept::Stopped { name: program.name.clone() });
            }
        }
        kept
    }

    /// Takes up each fact that still fits this app.
    pub fn restore(&mut self, kept: &[Kept]) {
        self.restore_what_fits(kept);
    }

    /// Like [`Self::restore`], and returns the other facts.
    pub fn restore_what_fits(&mut self, kept: &[Kept]) -> Vec<Kept> {
        // Stopping ends overrides, so it goes first: one made on a stopped program stays.
        let (stopped, others): (Vec<_>, Vec<_>) =
            kept.iter().partition(|fact| matches!(fact, Kept::Stopped { .. }));
        let mut refused = Vec::new();
        for fact in stopped.into_iter().chain(others) {
            if self.restore_fact(fact).is_none() {
                refused.push(fact.clone());
            }
        }
        self.resume_programs(kept);
        refused
    }

    /// Makes `kept` the whole truth: what it does not name goes back to how the project has it.
    pub fn adopt(&mut self, kept: &[Kept]) {
        self.adopt_what_fits(kept);
    }

    /// Like [`Self::adopt`], and returns the facts that do not fit this app.
    pub fn adopt_what_fits(&mut self, kept: &[Kept]) -> Vec<Kept> {
        let wanted: BTreeSet<_> = kept.iter().map(Kept::key).collect();
        for fact in self.kept() {
            if !wanted.contains(&fact.key()) {
                self.undo(&fact);
            }
        }
        // A write that was waiting when a backup was made belongs to that moment, and so does a command.
        let mut lasting = kept.to_vec();
        lasting.retain(|fact| {
            !matches!(fact, Kept::Pending { .. } | Kept::Unsent { .. } | Kept::Commanded { .. })
        });
        self.restore_what_fits(&lasting)
    }

    /// Gives every value that was tuned on site the project's value again, and so every calendar, curve and holiday.
    pub fn reset_tuned(&mut self, by: &str) {
        self.reset_site_settings(by);
        let app = Arc::clone(&self.app);
        for point in app.points().all() {
            if let Some(value) = self.project_value(point)
                && self.written(point) != value
            {
                self.write_and_log(point, value, by);
            }
        }
    }

    /// What the project gives a value that only users write.
    pub(crate) fn project_value(&self, point: &Point) -> Option<f64> {
        match point.resource {
            Resource::Parameter(id) => Some(self.app.parameters[id.index()].settings.value),
            Resource::Channel(id) => {
                let channel = &self.app.channels[id.index()];
                let is_set_by_users = channel.is_free_input() && !channel.is_read;
                if is_set_by_users { Some(channel.settings.initial) } else { None }
            }
            _ => None,
        }
    }

    fn kept_point(&self, point: &Point) -> Option<Kept> {
        let resources = &self.state.resources;
        match point.resource {
            Resource::Channel(id) if self.app.channels[id.index()].settings.persistent => {
                Some(Kept::Value {
                    name: point.name.clone(),
                    value: self.stored(point),
                    tally: resources.tallies.get(&id).copied(),
                })
            }
            Resource::Alarm(id) => {
                // A delay counts from this run's start, and a program sets its block again.
                let state = AlarmState {
                    pending_since: None,
                    is_blocked_by_program: false,
                    ..resources.alarms[id.index()].clone()
                };
                if state == AlarmState::default() {
                    return None;
                }
                Some(Kept::Alarm { name: point.name.clone(), state })
            }
            _ => {
                let project_value = self.project_value(point)?;
                let value = self.written(point);
                if value == project_value {
                    return None;
                }
                Some(Kept::Tuned { name: point.name.clone(), value, project_value })
            }
        }
    }

    fn kept_site(&self) -> Vec<Kept> {
        let mut kept = Vec::new();
        for (id, setting) in self.changed_on_site() {
            let name = self.app.site_setting_name(id).to_owned();
            kept.push(Kept::Site { name, setting, project_setting: self.app.project_setting(id) });
        }
        for (calendar, state) in self.app.calendars.iter().zip(&self.state.resources.calendars) {
            if let Some(Extension { from, until }) = state.extension {
                kept.push(Kept::Extension { name: calendar.name.clone(), from, until });
            }
        }
        kept
    }

    /// What is on its way to a device, and would not be sent again by itself.
    fn kept_writes(&self) -> Vec<Kept> {
        let app = &self.app;
        let mut kept = Vec::new();
        for id in self.pending_channels() {
            let channel = &app.channels[id.index()];
            let value = self.slot(channel.latch.written());
            kept.push(Kept::Pending { name: channel.name.clone(), value });
        }
        for (id, value) in self.owed_words() {
            kept.push(Kept::Pending { name: app.channels[id.index()].name.clone(), value });
        }
        for carrier in self.unsent_carriers() {
            if carrier.parameters.iter().any(|&id| self.is_pending(id)) {
                let name = app.name_of_telegram(&app.telegrams[carrier.telegram.index()]);
                kept.push(Kept::Unsent { name });
            }
        }
        kept
    }

    fn kept_override(&self, id: ChannelId) -> Option<Kept> {
        let resources = &self.state.resources;
        let state = resources.overrides[id.index()];
        let end = state.by_user?;
        let value = state.value?;
        let name = self.app.channels[id.index()].name.clone();
        if end == Micros::NEVER {
            return Some(Kept::Override { name, value, until: None, seconds_left: None });
        }
        let until = Some(resources.epoch + end);
        let seconds_left = Some((end - resources.now).0.div_ceil(Micros::SECOND.0));
        Some(Kept::Override { name, value, until, seconds_left })
    }

    fn kept_override_origin(&self, id: ChannelId) -> Option<Kept> {
        let origin = self.state.resources.override_origins.get(&id)?.clone();
        Some(Kept::OverrideOrigin { name: self.app.channels[id.index()].name.clone(), origin })
    }

    fn undo(&mut self, fact: &Kept) {
        const BY: &str = "the restore";
        // Each fact is this runtime's own, so undoing it cannot be refused.
        let _ = match fact {
            Kept::Tuned { name, project_value, .. } => {
                // An input's first value may lie outside what users may set.
                if let Some(point) = Arc::clone(&self.app).points().find(name) {
                    self.write_and_log(point, *project_value, BY);
                }
                Ok(())
            }
            Kept::Override { name, .. } => self.release_override(name, BY),
            Kept::Site { name, project_setting, .. } => {
                self.change_on_site(name, project_setting.clone(), BY)
            }
            Kept::Extension { name, .. } => self.end_calendar_extension(name, BY),
            Kept::OverrideOrigin { name, .. } => self
                .channel_named(name)
                .map(|id| _ = self.state.resources.override_origins.remove(&id)),
            Kept::Shelved { name, .. } => self.unshelve_alarm(name, BY),
            Kept::Stopped { name } => self.start_program(name, BY),
            Kept::Alarm { name, state } if state.is_blocked_by_user => {
                self.end_alarm_block(name, BY)
            }
            Kept::BusSetting { name, .. } => {
                self.state.resources.bus_settings.remove(name);
                Ok(())
            }
            Kept::Alarm { .. }
            | Kept::Commanded { .. }
            | Kept::Pending { .. }
            | Kept::Unsent { .. }
            | Kept::Value { .. }
            | Kept::Program { .. } => Ok(()),
        };
    }

    /// None where the fact does not fit this app, as with each of the functions that this calls.
    fn restore_fact(&mut self, fact: &Kept) -> Option<()> {
        match *fact {
            Kept::Tuned { ref name, value, project_value } => {
                self.restore_tuned(name, value, project_value)
            }
            Kept::Value { ref name, value, tally } => self.restore_value(name, value, tally),
            Kept::Override { ref name, value, until, seconds_left } => {
                let end = self.override_end(until, seconds_left);
                self.restore_override(name, value, end)
            }
            Kept::OverrideOrigin { ref name, ref origin } => {
                // Where its override does not fit, that is the fact to report.
                if let Ok(id) = self.channel_named(name) {
                    self.state.resources.override_origins.insert(id, origin.clone());
                }
                Some(())
            }
            Kept::Shelved { ref name, ref shelf } => {
                let id = self.alarm_named(name).ok()?;
                self.context().shelve(id, shelf.clone());
                Some(())
            }
            Kept::Alarm { ref name, ref state } => self.restore_alarm(name, state),
            Kept::Pending { ref name, value } => self.restore_pending(name, value),
            Kept::Site { ref name, ref setting, ref project_setting } => {
                self.restore_site_setting(name, setting, project_setting)
            }
            Kept::Extension { ref name, from, until } => {
                self.restore_extension(name, Extension { from, until })
            }
            Kept::Unsent { ref name } => {
                // Where the telegram has gone, its pending value says so.
                self.take_over_unsent(name);
                Some(())
            }
            Kept::Stopped { ref name } => self.restore_stop(name),
            Kept::Commanded { ref name, ref commands } => {
                // What does not fit is logged and not held on to, since it must never come back by itself.
                self.restore_commands(name, commands);
                Some(())
            }
            Kept::BusSetting { ref name, ref text } => {
                self.state.resources.bus_settings.insert(name.clone(), text.clone());
                Some(())
            }
            // It goes out of date by itself, so there is no point in holding on to one that does not fit.
            Kept::Program { .. } => Some(()),
        }
    }

    /// A value that the project has changed since goes before one that was tuned on site.
    fn restore_tuned(&mut self, name: &str, value: f64, old_project_value: f64) -> Option<()> {
        let app = Arc::clone(&self.app);
        let point = app.points().find(name)?;
        let project_value = self.project_value(point)?;
        let reason = if project_value != old_project_value && project_value != value {
            format!("the project now sets it to {}", number::exact(project_value))
        } else if let Err(refusal) = self.validate_value(point, value) {
            refusal.to_string()
        } else {
            self.write(point, value);
            return Some(());
        };
        let value = number::exact(value);
        let text = format!("the value {value} that was set here is dropped: {reason}");
        self.context().log(EventKind::Change, name, text);
        None
    }

    fn restore_pending(&mut self, name: &str, value: f64) -> Option<()> {
        let app = Arc::clone(&self.app);
        if let Some(point) = app.points().find(name)
            && let Resource::Channel(id) = point.resource
        {
            let is_settable = self.validate_value(point, value).is_ok();
            if is_settable && is_delivered(&app, id) {
                self.write(point, value);
                return Some(());
            }
            // A script's parameter gets its value as any other tuned one does.
            if is_settable && self.context().take_over_pending_parameter(id) {
                return Some(());
            }
            if self.context().take_over_owed_word(id, value) {
                return Some(());
            }
        }
        let text =
            format!("not written: the app no longer lets it be set to {}", number::exact(value));
        self.context().log(EventKind::Device, name, text);
        None
    }

    fn restore_value(&mut self, name: &str, value: f64, tally: Option<Tally>) -> Option<()> {
        let app = Arc::clone(&self.app);
        let point = app.points().find(name)?;
        let Resource::Channel(id) = point.resource else { return None };
        self.store(point, value);
        if let Some(kept) = tally
            && let Some(own) = self.state.resources.tallies.get_mut(&id)
        {
            *own = kept;
        }
        Some(())
    }

    /// The sooner of the two ends that an override was stored with.
    fn override_end(&self, until: Option<WallTime>, seconds_left: Option<u64>) -> Micros {
        let resources = &self.state.resources;
        let by_the_clock = match until {
            Some(until) => Micros::millis(until.0.saturating_sub(resources.epoch.0).max(0) as u64),
            None => Micros::NEVER,
        };
        by_the_clock.min(resources.now + seconds_left.map_or(Micros::NEVER, Micros::seconds))
    }

    fn restore_override(&mut self, name: &str, value: f64, end: Micros) -> Option<()> {
        let point = self.app.points().find(name)?;
        let Resource::Channel(id) = point.resource else { return None };
        let settings = &self.app.channels[id.index()].settings;
        let refusal = if settings.manual_override {
            check_range(name, value, settings.range).err().map(|refusal| refusal.to_string())
        } else {
            Some("the project no longer allows it".to_owned())
        };
        if let Some(reason) = refusal {
            self.context().log(EventKind::Change, name, format!("override ended: {reason}"));
            return None;
        }
        let (mut context, slots) = self.split();
        context.hold_for_user(id, value, end, slots);
        Some(())
    }

    fn restore_alarm(&mut self, name: &str, state: &AlarmState) -> Option<()> {
        let point = self.app.points().find(name)?;
        let Resource::Alarm(id) = point.resource else { return None };
        let (mut context, slots) = self.split();
        context.state.alarms[id.index()] = state.clone();
        context.settle_alarm(id, slots);
        Some(())
    }

    fn restore_stop(&mut self, name: &str) -> Option<()> {
        let id = self.program_named(name).ok()?;
        let (mut context, slots) = self.split();
        context.halt(id, slots);
        Some(())
    }
}
