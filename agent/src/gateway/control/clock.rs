//! Elapsed time, by which the control thread schedules. Unlike the wall clock, it is never stepped.

use std::time::Instant;

use plantroom_core::replay::Input;
use plantroom_core::runtime::Runtime;
use plantroom_core::time::Micros;

use crate::wall_clock::wall_time;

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

    /// What to tell the runtime where the wall clock has been set, or has drifted from what the runtime believes.
    pub fn correction(&self, runtime: &Runtime) -> Option<Input> {
        let now = self.now();
        let actual = wall_time();
        let believed = runtime.wall_time() + (now - runtime.now());
        if believed.0.abs_diff(actual.0) <= TOLERANCE_MS {
            return None;
        }
        Some(Input::WallTime(now, actual))
    }
}
