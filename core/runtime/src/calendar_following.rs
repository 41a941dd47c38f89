//! Keeps every calendar's state up with the clock, and with what has been changed on site.

use plantroom_model::app::{CalendarId, ScriptTimes, VerifiedApp};
use plantroom_vm::truth;

use crate::calendar::Schedule;
use crate::context::RunContext;
use crate::event::EventKind;
use crate::state::Resources;

impl RunContext<'_> {
    /// Gives each calendar's slot its state at the present wall time.
    pub fn follow_calendars(&mut self, slots: &mut [f64]) {
        let app = self.app;
        let now = self.state.wall_time();
        for (index, calendar) in app.calendars.iter().enumerate() {
            let id = CalendarId::at(index);
            if self.state.calendars[index].extension.take_if(|extra| extra.until <= now).is_some() {
                self.log(EventKind::Change, &calendar.name, "the extra time has ended".to_owned());
            }
            let overrules_script = calendar.script.is_some_and(|times| self.overrules(id, times));
            let mut state = self.state.calendars[index];
            state.follow(&self.state.schedule(app, id), now);
            state.overrules_script = overrules_script;
            self.state.calendars[index] = state;
            slots[calendar.slot.index()] = truth(state.is_on);
        }
    }

    /// The same after a change to a calendar or the holidays, which makes what was worked out before void.
    pub fn rework_calendars(&mut self, slots: &mut [f64]) {
        for state in &mut self.state.calendars {
            state.forget_outlook();
        }
        self.follow_calendars(slots);
    }

    /// Whether the calendar decides, and not the script's statements that it stands for.
    fn overrules(&mut self, id: CalendarId, times: ScriptTimes) -> bool {
        let extension = self.state.calendars[id.index()].extension;
        times == ScriptTimes::Replaced
            || self.state.site.calendars.contains_key(&id)
            || extension.is_some_and(|extension| extension.covers(self.state.wall_time()))
            || self.is_near_changed_holiday()
    }

    /// A script that has switched something on would miss the time to switch it off, if the day became a holiday
    /// in between. Yesterday counts for the periods that run past midnight.
    fn is_near_changed_holiday(&mut self) -> bool {
        if self.state.site.holidays.is_none() {
            return false;
        }
        let today = self.local_time().date();
        let on_site = self.state.site.holidays(self.app);
        let differs = |day| on_site.on(day).is_some() != self.app.holidays.on(day).is_some();
        differs(today) || today.yesterday().is_ok_and(differs)
    }
}

impl Resources {
    /// All that is in force for the calendar.
    pub(crate) fn schedule<'a>(&'a self, app: &'a VerifiedApp, id: CalendarId) -> Schedule<'a> {
        let calendar = &app.calendars[id.index()];
        Schedule {
            calendar: self.site.calendars.get(&id).unwrap_or(&calendar.settings),
            holidays: self.site.holidays(app),
            zone: app.time_zone(),
            is_of_script: calendar.script.is_some(),
            extension: self.calendars[id.index()].extension,
        }
    }
}
