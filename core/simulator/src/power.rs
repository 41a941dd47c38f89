//! Whether the simulated controller has power, and since when it has run.

use std::sync::Arc;

use plantroom_base::time::{Micros, WallTime};
use plantroom_runtime::{Kept, Runtime};

/// A simulation's seconds go on through a restart, while the controller's own time starts at 0 again.
#[derive(Clone, Debug, Default)]
pub struct Power {
    /// The simulation's second at which the controller last started.
    pub started_at: u64,
    pub cut: Option<PowerCut>,
}

/// A power cut that has not ended.
#[derive(Clone, Debug)]
pub struct PowerCut {
    /// The simulation's second at which the power comes back.
    pub ends_at: u64,
    /// What the controller had stored when it went.
    pub stored: Arc<[Kept]>,
}

impl Power {
    /// The controller's own time when `seconds` of the simulation have run.
    #[inline]
    pub fn uptime(&self, seconds: u64) -> Micros {
        Micros::seconds(seconds - self.started_at)
    }

    /// What the controller's clock shows then.
    pub fn wall_time(&self, seconds: u64, runtime: &Runtime) -> WallTime {
        // The runtime's clock stands at the last thing that ran, which is before the end of its second.
        runtime.wall_time() - runtime.now() + self.uptime(seconds)
    }
}
