//! An object's schedules, as one calendar that can be changed on site.
//!
//! Where its weekly schedules give it just two values, those are the calendar's on and off. Otherwise on is 1 and off
//! is 0, and only a schedule with both times is a period. Every other schedule is one of the calendar's values.

use std::collections::BTreeMap;

use plantroom_model::app::{
    CalendarParts, CalendarSettings, SECONDS_PER_DAY, ScheduledDays, ScheduledValue,
    TimetableEntry, WeeklyPeriod, YearlyDate, YearlyPeriod,
};

use crate::syntax::{Days, Schedule};

/// What an object's schedules come to.
pub struct ObjectTimes {
    pub settings: CalendarSettings,
    pub parts: CalendarParts,
    /// Where it is set, the weekly periods say at every moment which of the two the object should have.
    pub levels: Option<Levels>,
    /// Whether a period holds the object throughout.
    pub is_held: bool,
}

/// What the object is given when a period starts, and when it ends.
#[derive(Clone, Copy, PartialEq)]
pub struct Levels {
    pub on: f64,
    pub off: f64,
}

/// What one schedule does on its days. Times are seconds after midnight.
#[derive(Clone, Copy)]
enum Action {
    Period { from: u32, to: u32 },
    Give { at: u32, value: f64 },
}

/// A moment at which a weekly schedule with one time gives its object a value.
struct Switching {
    days: u8,
    /// Seconds after midnight.
    time: u32,
    value: f64,
}

/// The days of each period, by its start and its end.
type Periods = BTreeMap<(u32, u32), u8>;

/// A schedule's days and times, as the runtime takes them.
pub fn timetable_entry(schedule: &Schedule) -> TimetableEntry {
    let value_time = schedule.value.map(|(_, time)| time);
    let from = value_time.or(schedule.on).or(schedule.off).unwrap_or_default();
    let to = if schedule.is_period() { schedule.off } else { None };
    TimetableEntry { days: scheduled_days(schedule.days), from: seconds(from), to: to.map(seconds) }
}

impl ObjectTimes {
    /// `schedules` are one object's. None where they are more than a calendar holds.
    pub fn of(schedules: &[&Schedule]) -> Option<Self> {
        let actions = actions_in_order(schedules);
        let levels = Levels::of(&actions);
        let mut settings = CalendarSettings { keeps_holidays: true, ..Default::default() };
        let mut periods = Periods::new();
        let mut switchings = Vec::new();
        for &(days, action) in &actions {
            match (days, action) {
                (ScheduledDays::Week(days), Action::Period { from, to }) => {
                    *periods.entry((from, to)).or_default() |= days;
                }
                (ScheduledDays::Date(date), Action::Period { from, to }) => {
                    settings.yearly.push(YearlyPeriod { date, from, to });
                }
                (ScheduledDays::Week(days), Action::Give { at, value }) if levels.is_some() => {
                    switchings.push(Switching { days, time: at, value });
                }
                (ScheduledDays::Week(0), Action::Give { .. }) => {}
                (days, Action::Give { at, value }) => {
                    settings.values.push(ScheduledValue { days, at, value });
                }
            }
        }
        if let Some(levels) = levels {
            // At one time, switching off goes before switching on.
            switchings.sort_by_key(|switching| (switching.time, switching.value == levels.on));
            add_switched_periods(&switchings, levels.on, &mut periods);
        }
        let has_periods = levels.is_some() || !periods.is_empty() || !settings.yearly.is_empty();
        let parts =
            if has_periods { CalendarParts::PeriodsAndValues } else { CalendarParts::Values };
        periods.retain(|_, days| *days != 0);
        settings.week =
            periods.into_iter().map(|((from, to), days)| WeeklyPeriod { days, from, to }).collect();
        if settings.is_too_long() {
            return None;
        }
        let is_held = schedules.iter().any(|schedule| schedule.is_held);
        Some(Self { settings, parts, levels, is_held })
    }
}

impl Levels {
    pub const ON_AND_OFF: Self = Self { on: 1.0, off: 0.0 };

    /// The two values of the weekly schedules, where they have just two and those suit every period.
    fn of(actions: &[(ScheduledDays, Action)]) -> Option<Self> {
        let mut values = Vec::new();
        for (days, action) in actions {
            match (days, action) {
                (ScheduledDays::Date(_), _) => {}
                (_, Action::Period { .. }) => values.extend([0.0, 1.0]),
                (_, Action::Give { value, .. }) => values.push(*value),
            }
        }
        values.sort_by(f64::total_cmp);
        values.dedup();
        let [off, on] = values[..] else { return None };
        let levels = Self { on, off };
        let has_period = actions.iter().any(|(_, action)| matches!(action, Action::Period { .. }));
        if has_period && levels != Self::ON_AND_OFF {
            return None;
        }
        Some(levels)
    }
}

/// In the order in which the script acts within one minute, which is with every `OFF` first.
fn actions_in_order(schedules: &[&Schedule]) -> Vec<(ScheduledDays, Action)> {
    let mut first = Vec::new();
    let mut later = Vec::new();
    for schedule in schedules {
        let days = scheduled_days(schedule.days);
        let give = |minute, value| (days, Action::Give { at: seconds(minute), value });
        match (schedule.value, schedule.on, schedule.off) {
            (Some((value, minute)), ..) => later.push(give(minute, value)),
            (None, Some(on), Some(off)) => {
                later.push((days, Action::Period { from: seconds(on), to: seconds(off) }));
            }
            (None, Some(on), None) => later.push(give(on, 1.0)),
            (None, None, Some(off)) => first.push(give(off, 0.0)),
            (None, None, None) => {}
        }
    }
    first.append(&mut later);
    first
}

/// Adds the times from each switching on to the next switching off, cut at midnight.
fn add_switched_periods(switchings: &[Switching], on_value: f64, periods: &mut Periods) {
    let of_day =
        |day: u8| switchings.iter().filter(move |switching| switching.days & (1 << day) != 0);
    // The week starts as it ends. Where nothing switches off, nothing is known to stay on.
    let last_of_week = (0..WeeklyPeriod::HOLIDAY).flat_map(of_day).next_back();
    let has_off = switchings.iter().any(|switching| switching.value != on_value);
    let mut is_on = has_off && last_of_week.is_some_and(|switching| switching.value == on_value);
    for day in 0..=WeeklyPeriod::HOLIDAY {
        let mut on_since = (is_on && has_off && day != WeeklyPeriod::HOLIDAY).then_some(0);
        for switching in of_day(day) {
            if switching.value == on_value {
                on_since.get_or_insert(switching.time);
            } else if let Some(from) = on_since.take()
                && from < switching.time
            {
                *periods.entry((from, switching.time)).or_default() |= 1 << day;
            }
        }
        if let Some(from) = on_since {
            *periods.entry((from, SECONDS_PER_DAY)).or_default() |= 1 << day;
        }
        is_on = on_since.is_some();
    }
}

fn scheduled_days(days: Days) -> ScheduledDays {
    match days {
        Days::Week(mask) => ScheduledDays::Week(mask),
        Days::Date(date) => {
            ScheduledDays::Date(YearlyDate { month: (date / 100) as i8, day: (date % 100) as i8 })
        }
    }
}

fn seconds(minute: u16) -> u32 {
    u32::from(minute) * 60
}
