//! The system's date and time. It may be wrong and it may be stepped, so nothing is scheduled by it.

use plantroom_core::time::WallTime;

const START_OF_2025: WallTime = WallTime(1_735_689_600_000);

pub fn wall_time() -> WallTime {
    WallTime(jiff::Timestamp::now().as_millisecond())
}

/// A gateway with no battery starts in 1970, until the network gives it the time.
pub fn is_set() -> bool {
    wall_time() >= START_OF_2025
}
