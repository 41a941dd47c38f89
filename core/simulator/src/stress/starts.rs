//! When a run begins: as a rule, shortly before the clock makes something happen.

use std::iter;

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime};
use plantroom_base::time::{WallTime, local_time};
use plantroom_model::app::{VerifiedApp, start_of};

use super::dice::Dice;

const DAYS_IN_A_YEAR: usize = 366;

/// The local times that are worth running through, in the year from the project's own start.
#[derive(Debug)]
pub struct Starts {
    usual: DateTime,
    /// Where a period of a calendar begins or ends in the first week, and where a dated one does.
    schedule_edges: Vec<DateTime>,
    /// The last second before each change of the clocks.
    clock_changes: Vec<DateTime>,
    /// Holidays, the days after them, and the first of each month.
    special_days: Vec<Date>,
}

#[derive(Clone, Copy)]
enum Occasion {
    Usual,
    ScheduleEdge,
    ClockChange,
    SpecialDay,
    FullHour,
}

impl Starts {
    pub fn of(app: &VerifiedApp) -> Self {
        let usual = start_of(app);
        let days = iter::successors(Some(usual.date()), |day| day.tomorrow().ok());
        let year: Vec<_> = days.take(DAYS_IN_A_YEAR).collect();
        let is_holiday = |day: Date| app.holidays.weekday(day).is_some();
        let is_special = |&day: &Date| {
            day.day() == 1 || is_holiday(day) || day.yesterday().is_ok_and(is_holiday)
        };
        Self {
            usual,
            schedule_edges: schedule_edges(app, &year[..year.len().min(7)]),
            clock_changes: clock_changes(app, usual),
            special_days: year.iter().copied().filter(is_special).collect(),
        }
    }

    /// A start that leaves at most `longest_lead` seconds until its occasion.
    pub fn pick(&self, longest_lead: u64, dice: &mut Dice) -> DateTime {
        let weight_if_any = |times: &[DateTime], weight| if times.is_empty() { 0 } else { weight };
        let occasions = [
            (6, Occasion::Usual),
            (weight_if_any(&self.schedule_edges, 6), Occasion::ScheduleEdge),
            (weight_if_any(&self.clock_changes, 2), Occasion::ClockChange),
            (1, Occasion::SpecialDay),
            (4, Occasion::FullHour),
        ];
        let moment = match dice.weighted(&occasions) {
            Some(Occasion::ScheduleEdge) => dice.pick(&self.schedule_edges).copied(),
            Some(Occasion::ClockChange) => dice.pick(&self.clock_changes).copied(),
            Some(Occasion::SpecialDay) => dice.pick(&self.special_days).map(|&day| day.into()),
            Some(Occasion::FullHour) => {
                // Programs also read the clock themselves, with no calendar to tell when.
                let days = if dice.chance(0.5) { 7 } else { DAYS_IN_A_YEAR };
                let hours = SignedDuration::from_hours(dice.below(24 * days) as i64);
                DateTime::from(self.usual.date()).checked_add(hours).ok()
            }
            Some(Occasion::Usual) | None => None,
        };
        let lead = SignedDuration::from_secs(dice.spread(1, longest_lead.max(1)) as i64);
        moment.and_then(|moment| moment.checked_sub(lead).ok()).unwrap_or(self.usual)
    }
}

fn schedule_edges(app: &VerifiedApp, week: &[Date]) -> Vec<DateTime> {
    let mut edges = Vec::new();
    for calendar in &app.calendars {
        for &day in week {
            let day_bit = 1 << day.weekday().to_monday_zero_offset();
            let periods = calendar.settings.week.iter().filter(|period| period.days & day_bit != 0);
            for seconds in periods.flat_map(|period| [period.from, period.to]) {
                let time = SignedDuration::from_secs(seconds.into());
                edges.extend(DateTime::from(day).checked_add(time));
            }
        }
        for &(from, to) in &calendar.settings.dates {
            edges.extend([local_time(from), local_time(to)]);
        }
    }
    edges
}

fn clock_changes(app: &VerifiedApp, from: DateTime) -> Vec<DateTime> {
    let zone = app.time_zone();
    let Some(from) = WallTime::of(from, zone) else { return Vec::new() };
    let changes = zone.following(from.timestamp()).take(2);
    changes.map(|change| WallTime(change.timestamp().as_millisecond() - 1000).local(zone)).collect()
}
