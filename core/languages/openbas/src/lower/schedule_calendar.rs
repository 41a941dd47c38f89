//! An object's weekly schedules, as one calendar that can be changed on site.
//!
//! A calendar is on or off. So an object gets one where its weekly schedules give it just two values: on and off,
//! or a higher and a lower number.

use std::collections::BTreeMap;

use plantroom_model::app::{CalendarSettings, SECONDS_PER_DAY, WeeklyPeriod};

use crate::syntax::{Days, Schedule};

/// What an object's weekly schedules come to.
pub struct WeeklyTimes {
    pub settings: CalendarSettings,
    /// What the object is given when a period starts, and when it ends.
    pub on_value: f64,
    pub off_value: f64,
    /// Whether a period holds the object throughout.
    pub is_held: bool,
}

/// A moment at which a schedule with one time gives its object a value.
struct Switching {
    days: u8,
    /// Seconds after midnight.
    time: u32,
    value: f64,
}

/// The days of each period, by its start and its end.
type Periods = BTreeMap<(u32, u32), u8>;

impl WeeklyTimes {
    /// `schedules` are one object's. None where no calendar can stand for them.
    pub fn of(schedules: &[&Schedule]) -> Option<Self> {
        let mut periods = Periods::new();
        let mut switchings = Vec::new();
        let mut values = Vec::new();
        for schedule in schedules {
            let Days::Week(days) = schedule.days else { continue };
            let (value, minute) = match (schedule.value, schedule.on, schedule.off) {
                (Some(value_and_minute), ..) => value_and_minute,
                (None, Some(on), Some(off)) => {
                    *periods.entry((seconds(on), seconds(off))).or_default() |= days;
                    values.extend([0.0, 1.0]);
                    continue;
                }
                (None, Some(on), None) => (1.0, on),
                (None, None, off) => (0.0, off?),
            };
            switchings.push(Switching { days, time: seconds(minute), value });
            values.push(value);
        }
        values.sort_by(f64::total_cmp);
        values.dedup();
        let [off_value, on_value] = values[..] else { return None };

        // At one time, switching off goes before switching on.
        switchings.sort_by_key(|switching| (switching.time, switching.value == on_value));
        add_switched_periods(&switchings, on_value, &mut periods);
        periods.retain(|_, days| *days != 0);
        if periods.len() > CalendarSettings::MAX_PERIODS {
            return None;
        }
        let week = periods.into_iter().map(|((from, to), days)| WeeklyPeriod { days, from, to });
        let settings =
            CalendarSettings { week: week.collect(), keeps_holidays: true, ..Default::default() };
        let is_held = schedules.iter().any(|schedule| schedule.is_held);
        Some(Self { settings, on_value, off_value, is_held })
    }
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

fn seconds(minute: u16) -> u32 {
    u32::from(minute) * 60
}
