//! How late the control thread has been, for `status` and the metrics.

use std::collections::VecDeque;

use plantroom_core::time::Micros;

/// An hour's worth, at one a second.
const MAX_SAMPLES: usize = 3600;

/// How late each of the last hour's seconds began, newest first.
#[derive(Default)]
pub struct Lateness(VecDeque<Micros>);

impl Lateness {
    pub fn add(&mut self, late: Micros) {
        self.0.truncate(MAX_SAMPLES - 1);
        self.0.push_front(late);
    }

    /// The median, the 99th percentile and the greatest, in milliseconds.
    pub fn percentiles(&self) -> [f64; 3] {
        let mut sorted = Vec::from(self.0.clone());
        sorted.sort();
        [50, 99, 100].map(|percent| {
            let place = (sorted.len() * percent).div_ceil(100).saturating_sub(1);
            sorted.get(place).map_or(0.0, |late| late.0 as f64 / 1000.0)
        })
    }
}
