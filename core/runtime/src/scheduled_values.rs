//! Which of a calendar's values is due, and which comes next.

use std::iter;

use jiff::civil::{Date, DateTime};
use plantroom_base::time::{WallTime, local_seconds};
use plantroom_model::app::{CalendarId, TimetableEntry};
use serde::{Deserialize, Serialize};

use crate::calendar::Schedule;
use crate::context::RunContext;
use crate::timetable::Timetable;

/// A year, and today.
const SEARCHED_DAYS: usize = 367;

/// The value that a calendar gives next.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ComingValue {
    pub time: WallTime,
    pub value: f64,
}

/// One coming of a scheduled value.
struct Occurrence {
    local_second: i64,
    value: f64,
}

impl RunContext<'_> {
    /// The last value that has fallen due within `minutes` on the local clock, the present minute among them.
    pub(crate) fn due_value(&mut self, id: CalendarId, minutes: f64) -> Option<f64> {
        let last_asked = self.minute_ago(minutes);
        let schedule = self.state.schedule(self.app, id);
        let values = &schedule.calendar.values;
        let entries =
            values.iter().map(|own| TimetableEntry { days: own.days, from: own.at, to: None });
        let timetable =
            Timetable::new(entries, self.clock_progress(), |date| schedule.weekday(date));
        Some(values[timetable.last_due_after(last_asked)?.place].value)
    }
}

impl Schedule<'_> {
    pub(crate) fn next_value(&self, now: DateTime) -> Option<ComingValue> {
        if self.calendar.values.is_empty() {
            return None;
        }
        let present = local_seconds(now);
        for day in iter::successors(Some(now.date()), |day| day.tomorrow().ok()).take(SEARCHED_DAYS)
        {
            let coming = self.values_of_day(day).filter(|own| own.local_second > present);
            // Of equals, `max_by_key` picks the last, which is the one that holds.
            if let Some(next) = coming.max_by_key(|own| -own.local_second) {
                let time = WallTime(self.real_second(next.local_second)? * 1000);
                return Some(ComingValue { time, value: next.value });
            }
        }
        None
    }

    fn values_of_day(&self, day: Date) -> impl Iterator<Item = Occurrence> {
        let weekday = self.weekday(day);
        let midnight = local_seconds(day.at(0, 0, 0, 0));
        let entries = self.calendar.values.iter().filter(move |own| own.days.include(day, weekday));
        entries.map(move |own| Occurrence {
            local_second: midnight + i64::from(own.at),
            value: own.value,
        })
    }
}
