//! Days, times and dates as the project file writes them. The log and the editors use the same words.

use plantroom_base::time::local_time;

use super::calendars::Holiday;
use super::day_text::{DAY_NAMES, SECONDS_PER_DAY, time_of_day_text};
use super::scheduled_values::ScheduledDays;

/// Like `Mon-Fri` or `Sat,Sun`, from a bit for each day.
pub fn days_text(mask: u8) -> String {
    let has = |day: usize| mask & (1 << day) != 0;
    let mut parts = Vec::new();
    let mut first = 0;
    while first < DAY_NAMES.len() {
        let run = (first..7).take_while(|&day| has(day)).count();
        if run >= 3 {
            parts.push(format!("{}-{}", DAY_NAMES[first], DAY_NAMES[first + run - 1]));
            first += run;
            continue;
        }
        if has(first) {
            parts.push(DAY_NAMES[first].to_owned());
        }
        first += 1;
    }
    parts.join(",")
}

/// The two ends of a dated period. A whole day is given by its date alone.
pub fn dated_period_text((from, to): (i64, i64)) -> [String; 2] {
    let day = i64::from(SECONDS_PER_DAY);
    let last = if to.rem_euclid(day) == 0 { to.saturating_sub(day) } else { to };
    [from, last].map(|moment| {
        let date = local_time(moment).date();
        match moment.rem_euclid(day) {
            0 => date.to_string(),
            seconds => format!("{date} {}", time_of_day_text(seconds as u32)),
        }
    })
}

impl ScheduledDays {
    /// Like `Mon-Fri` or `12-24`.
    pub fn text(self) -> String {
        match self {
            Self::Week(mask) => days_text(mask),
            Self::Date(date) => date.to_string(),
        }
    }
}

impl Holiday {
    /// Like `12-25` or `2026-07-01..2026-07-31`.
    pub fn dates_text(&self) -> String {
        match self.last {
            Some(last) => format!("{}..{last}", self.first()),
            None => self.first().to_string(),
        }
    }

    pub fn weekday_text(&self) -> &'static str {
        DAY_NAMES[usize::from(self.weekday % 7)]
    }
}
