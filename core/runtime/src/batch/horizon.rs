//! For how long the work at the start of a second has nothing to do.

use plantroom_base::time::Micros;

use crate::clock::{DAY, real_seconds};
use crate::context::RunContext;

impl RunContext<'_> {
    /// Call it just after that work. The count includes the second that has begun, so it is at least 1.
    pub(super) fn quiet_seconds(&mut self) -> u64 {
        if !self.events.is_empty() {
            return 1;
        }
        let now = real_seconds(self.state.wall_time());
        // A new day may be a holiday. For these seconds, the local clock also keeps step with the real one.
        let mut seconds =
            (DAY - self.local_seconds().rem_euclid(DAY)).min(self.clock.steady_for(now));
        seconds = seconds.min(self.seconds_to_next_report());
        for calendar in &self.state.calendars {
            seconds = seconds.min(calendar.known_for(now));
        }
        for id in &self.state.overridden {
            if let Some(end) = self.state.overrides[id.index()].by_user {
                let left = (end - self.state.now).0.div_ceil(Micros::SECOND.0);
                seconds = seconds.min(left as i64);
            }
        }
        seconds.max(1) as u64
    }
}
