//! The local time, without asking the time zone's rules at every tick.

use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use plantroom_base::time::{WallTime, local_time};
use plantroom_model::app::ClockPart;

use super::Plant;

const HOUR: i64 = 3600;
const START_OF_2000: i64 = 946_684_800;

/// An hour since 1970 in which the zone keeps one offset from UTC, and that offset.
#[derive(Clone, Copy, Debug, Default)]
pub struct LocalClock(Option<(i64, i64)>);

impl LocalClock {
    /// Since 2000 began, as the local clock counts them.
    pub fn seconds(&mut self, now: WallTime, zone: &TimeZone) -> i64 {
        let second = now.0.div_euclid(1000);
        let hour = second.div_euclid(HOUR);
        let offset = match self.0 {
            Some((known, offset)) if known == hour => offset,
            _ => {
                let at = |second: i64| {
                    i64::from(
                        zone.to_offset(WallTime(second.saturating_mul(1000)).timestamp()).seconds(),
                    )
                };
                self.0 = Some((hour, at(hour * HOUR)))
                    .filter(|&(_, first)| first == at((hour + 1) * HOUR - 1));
                at(second)
            }
        };
        second + offset - START_OF_2000
    }
}

impl Plant<'_> {
    pub(super) fn local_seconds(&mut self) -> i64 {
        self.clock.seconds(self.state.wall_time(), self.app.time_zone())
    }

    pub(super) fn local_time(&mut self) -> DateTime {
        local_time(self.local_seconds())
    }

    pub(super) fn clock_part(&mut self, part: ClockPart) -> f64 {
        let seconds = self.local_seconds();
        let number = match part {
            ClockPart::SecondsSince2000 => seconds,
            ClockPart::Year => local_time(seconds).year().into(),
            ClockPart::Month => local_time(seconds).month().into(),
            ClockPart::Day => local_time(seconds).day().into(),
            ClockPart::Hour => seconds.rem_euclid(24 * HOUR) / HOUR,
            ClockPart::Minute => seconds.rem_euclid(HOUR) / 60,
            ClockPart::Second => seconds.rem_euclid(60),
        };
        number as f64
    }
}

#[cfg(test)]
mod tests {
    use plantroom_base::time::ZoneRules;

    use super::*;

    #[test]
    fn it_agrees_with_the_rules_where_the_clocks_change_in_the_middle_of_an_hour() {
        let zone = ZoneRules::named("Australia/Lord_Howe")
            .and_then(|rules| rules.zone())
            .expect("the zone exists");
        let mut clock = LocalClock::default();
        for time in
            (1_767_225_600..1_798_761_600).step_by(599).map(|second: i64| WallTime(second * 1000))
        {
            assert_eq!(local_time(clock.seconds(time, &zone)), time.local(&zone));
        }
    }
}
