//! "Stay on for two more hours": extra time for a calendar, which ends by itself.

use plantroom_base::time::{Micros, WallTime};
use plantroom_model::app::CalendarId;
use serde::{Deserialize, Serialize};

use crate::calendar::Extension;
use crate::error::CommandError;
use crate::runtime::Runtime;
use crate::scheduled_values::ComingValue;

/// The most that one request adds.
const LONGEST_EXTENSION: Micros = Micros::seconds(7 * 86_400);

/// What a calendar does now, and next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct CalendarStatus {
    pub on: bool,
    /// None where no change is in sight.
    pub next_change: Option<WallTime>,
    /// When the extra time that a user has asked for ends.
    pub extended_until: Option<WallTime>,
    /// None where it has no values.
    #[serde(default)]
    pub next_value: Option<ComingValue>,
}

impl Runtime {
    /// In the order of the app's calendars.
    pub fn calendar_statuses(&self) -> Vec<CalendarStatus> {
        let now = self.wall_time();
        let mut statuses = Vec::new();
        let local_now = now.local(self.app.time_zone());
        for (index, state) in self.state.resources.calendars.iter().enumerate() {
            let schedule = self.state.resources.schedule(&self.app, CalendarId::at(index));
            let extension = state.extension.filter(|extension| extension.covers(now));
            statuses.push(CalendarStatus {
                on: state.is_on,
                next_change: state.next_change(),
                extended_until: extension.map(|extension| extension.until),
                next_value: schedule.next_value(local_now),
            });
        }
        statuses
    }

    /// Keeps a calendar on for `extra` beyond the time when it would go off, or from now if it is off.
    pub fn extend_calendar(
        &mut self,
        name: &str,
        extra: Micros,
        by: &str,
    ) -> Result<(), CommandError> {
        let id = self.app.find_calendar(name)?;
        let calendar = &self.app.calendars[id.index()];
        if !calendar.parts.has_periods() {
            return Err(CommandError::NeverOn { name: calendar.name.clone() });
        }
        if !(Micros::SECOND..=LONGEST_EXTENSION).contains(&extra) {
            return Err(CommandError::ExtensionOutOfRange { longest: LONGEST_EXTENSION });
        }
        let (mut context, slots) = self.split();
        context.follow_calendars(slots);
        let name = &context.app.calendars[id.index()].name;
        let state = &mut context.state.calendars[id.index()];
        let now = context.state.epoch + context.state.now;
        // Calendars count whole seconds.
        let from = WallTime(now.0 - now.0.rem_euclid(1000));
        let would_go_off = match state.next_change() {
            _ if !state.is_on => from,
            Some(change) => change,
            None => return Err(CommandError::NeverOff { name: name.clone() }),
        };
        let until = would_go_off + Micros::seconds(extra.0 / Micros::SECOND.0);
        state.extension = Some(Extension { from, until });
        context.rework_calendars(slots);
        let end = until.local(context.app.time_zone()).strftime("%Y-%m-%d %H:%M");
        context.log_change(name, format!("kept on for {extra} more, until {end},"), by, None);
        Ok(())
    }

    /// Ends the extra time early. A calendar that has none is left as it is.
    pub fn end_calendar_extension(&mut self, name: &str, by: &str) -> Result<(), CommandError> {
        let id = self.app.find_calendar(name)?;
        let (mut context, slots) = self.split();
        if context.state.calendars[id.index()].extension.take().is_some() {
            context.rework_calendars(slots);
            let name = &context.app.calendars[id.index()].name;
            context.log_change(name, "the extra time was ended".to_owned(), by, None);
        }
        Ok(())
    }

    /// None where the app has no such calendar. One whose time is over needs none.
    pub(crate) fn restore_extension(&mut self, name: &str, extension: Extension) -> Option<()> {
        if extension.until <= self.wall_time() {
            return Some(());
        }
        let id = self.app.find_calendar(name).ok()?;
        if !self.app.calendars[id.index()].parts.has_periods() {
            return None;
        }
        let (mut context, slots) = self.split();
        context.state.calendars[id.index()].extension = Some(extension);
        context.rework_calendars(slots);
        Some(())
    }
}
