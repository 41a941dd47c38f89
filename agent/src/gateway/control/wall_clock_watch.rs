//! Notices a wall clock that is not set, or that has shown itself to be wrong by going back.

use std::time::{Duration, Instant};

use plantroom_core::time::WallTime;

use crate::wall_clock::{self, wall_time};

/// A smaller step back is an ordinary correction.
const ALARMING_STEP_MINUTES: i64 = 5;
/// Nothing tells when a clock can be trusted again, so the alarm ends by itself.
const ALARM_LENGTH: Duration = Duration::from_secs(3600);

pub struct WallClockWatch {
    last_seen: WallTime,
    /// When the clock last went back, and by how many minutes.
    step_back: Option<(Instant, i64)>,
}

impl WallClockWatch {
    pub fn new() -> Self {
        Self { last_seen: wall_time(), step_back: None }
    }

    /// The words for an alarm, if one is due. It is to be called once a second.
    pub fn trouble(&mut self) -> Option<String> {
        self.observe(wall_time());
        if !wall_clock::is_set() {
            return Some(
                "the clock is not set: calendars are wrong, and no history is recorded".to_owned(),
            );
        }
        let (when, minutes) = self.step_back?;
        if when.elapsed() > ALARM_LENGTH {
            return None;
        }
        Some(format!(
            "the clock has gone back by {minutes} minutes: check it, and the times of recent events and history"
        ))
    }

    fn observe(&mut self, now: WallTime) {
        let minutes_back = (self.last_seen.0 - now.0) / 60_000;
        if minutes_back >= ALARMING_STEP_MINUTES {
            self.step_back = Some((Instant::now(), minutes_back));
        }
        self.last_seen = now;
    }
}

#[cfg(test)]
mod tests {
    use plantroom_core::time::Micros;

    use super::*;

    #[test]
    fn a_clock_that_comes_back_from_the_future_is_an_alarm() {
        let mut watch = WallClockWatch::new();
        watch.observe(wall_time() + Micros::seconds(86_400));
        assert_eq!(watch.step_back, None);
        assert!(watch.trouble().unwrap().contains("has gone back"));
    }
}
