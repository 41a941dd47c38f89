//! The gateway's two clocks: elapsed time, which schedules, and the wall clock, which may be stepped.

use std::time::Instant;

use plantroom_core::replay::Input;
use plantroom_core::runtime::Runtime;
use plantroom_core::time::{Micros, WallTime};

/// A smaller difference is jitter. Following it could show a program the same second twice.
const TOLERANCE_MS: u64 = 500;

pub struct Clock {
    start: Instant,
}

impl Clock {
    pub fn start() -> Self {
        Self { start: Instant::now() }
    }

    pub fn now(&self) -> Micros {
        self.start.elapsed().into()
    }

    /// What to tell the runtime where the system's clock has been set.
    pub fn correction(&self, runtime: &Runtime) -> Option<Input> {
        let (now, wall) = (self.now(), wall_time());
        let believed = runtime.wall_time() + (now - runtime.now());
        (believed.0.abs_diff(wall.0) > TOLERANCE_MS).then_some(Input::WallTime(now, wall))
    }
}

pub fn wall_time() -> WallTime {
    WallTime(jiff::Timestamp::now().as_millisecond())
}

/// A gateway with no battery starts in 1970, until the network gives it the time.
pub fn is_set() -> bool {
    const START_OF_2025: WallTime = WallTime(1_735_689_600_000);
    wall_time() >= START_OF_2025
}
