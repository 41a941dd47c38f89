//! The local time, without asking the time zone's rules at every tick.

use jiff::tz::TimeZone;
use plantroom_base::time::WallTime;

/// In seconds.
pub const HOUR: i64 = 3600;
pub const DAY: i64 = 24 * HOUR;
/// In seconds since 1970.
const START_OF_2000: i64 = 946_684_800;

/// Remembers the zone's offset from UTC for the present hour. It is a cache, and no part of the state.
#[derive(Clone, Copy, Debug, Default)]
pub struct LocalClock {
    steady_hour: Option<SteadyHour>,
}

/// An hour in which the zone keeps one offset.
#[derive(Clone, Copy, Debug)]
struct SteadyHour {
    /// Its first second, since 1970.
    start: i64,
    offset: i64,
}

/// Whole seconds since 1970.
#[inline]
pub fn real_seconds(time: WallTime) -> i64 {
    time.0.div_euclid(1000)
}

impl LocalClock {
    /// Since 2000 began, as the local clock counts them.
    #[inline]
    pub fn seconds(&mut self, now: WallTime, zone: &TimeZone) -> i64 {
        let second = real_seconds(now);
        let offset = match self.steady_hour {
            Some(steady) if (steady.start..steady.start + HOUR).contains(&second) => steady.offset,
            _ => self.enter_hour(second, zone),
        };
        second + offset - START_OF_2000
    }

    /// For how many seconds from the real second `now` the offset is sure to stay. Ask [`Self::seconds`] first.
    pub fn steady_for(&self, now: i64) -> i64 {
        self.steady_hour.map_or(1, |steady| steady.start + HOUR - now)
    }

    /// Returns the offset at `second`.
    #[cold]
    fn enter_hour(&mut self, second: i64, zone: &TimeZone) -> i64 {
        self.steady_hour = SteadyHour::of(second.div_euclid(HOUR), zone);
        offset_at(second, zone)
    }
}

impl SteadyHour {
    /// None where the clocks change within the hour.
    fn of(hour: i64, zone: &TimeZone) -> Option<Self> {
        let offset = offset_at(hour * HOUR, zone);
        let at_the_end = offset_at((hour + 1) * HOUR - 1, zone);
        if offset == at_the_end { Some(Self { start: hour * HOUR, offset }) } else { None }
    }
}

fn offset_at(second: i64, zone: &TimeZone) -> i64 {
    zone.to_offset(WallTime(second.saturating_mul(1000)).timestamp()).seconds().into()
}

#[cfg(test)]
mod tests {
    use plantroom_base::time::{ZoneRules, local_time};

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
