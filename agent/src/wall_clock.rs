//! The gateway's date and time. It may be wrong and it may be stepped, so nothing is scheduled by it.
//!
//! It is the system's, until a bus sets it. The system's own clock is never set: the agent lacks the right to.

use std::sync::{PoisonError, RwLock};
use std::time::Instant;

use plantroom_core::time::{Micros, WallTime};

pub const START_OF_2025: WallTime = WallTime(1_735_689_600_000);

/// What the time was set to, and when. It runs on from there, whatever happens to the system's clock.
static SET_TO: RwLock<Option<(WallTime, Instant)>> = RwLock::new(None);

pub fn wall_time() -> WallTime {
    match *SET_TO.read().unwrap_or_else(PoisonError::into_inner) {
        Some((time, when)) => time + Micros::from(when.elapsed()),
        None => WallTime(jiff::Timestamp::now().as_millisecond()),
    }
}

/// It lasts until the agent stops.
pub fn set(time: WallTime) {
    *SET_TO.write().unwrap_or_else(PoisonError::into_inner) = Some((time, Instant::now()));
}

/// A gateway with no battery starts in 1970, until the network gives it the time.
pub fn is_set() -> bool {
    wall_time() >= START_OF_2025
}
