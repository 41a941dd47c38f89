//! Evenly spread samples of the seconds between two frames, so that a fast run still draws a curve.

use plantroom_base::time::WallTime;
use plantroom_model::app::{Point, Quality, Resource};
use plantroom_runtime::Runtime;

/// The most values in one frame.
pub const MAX_CELLS: usize = 6000;
/// The most moments in one frame.
const MAX_ROWS: usize = 200;

/// A moment, and the value of each point that was good then.
pub type Row = (WallTime, Vec<Option<f64>>);

#[derive(Debug, Default)]
pub struct Trail {
    rows: Vec<Row>,
    /// The seconds that are skipped between two rows.
    gap: u64,
    left_to_skip: u64,
}

impl Trail {
    /// How many seconds may run before the next sample is due.
    pub fn longest_stride(&self) -> u64 {
        self.left_to_skip + 1
    }

    /// Call it after each new second, or each stride of `seconds`.
    #[inline]
    pub fn note_seconds(&mut self, seconds: u64, runtime: &Runtime) {
        if self.left_to_skip >= seconds {
            self.left_to_skip -= seconds;
        } else {
            self.sample(runtime);
        }
    }

    /// The rows for a frame. The next trail starts with every second again.
    pub fn take(&mut self) -> Vec<Row> {
        std::mem::take(self).rows
    }

    fn sample(&mut self, runtime: &Runtime) {
        let points = runtime.app().points().all();
        let values = points.iter().map(|point| good_value(runtime, point)).collect();
        self.rows.push((runtime.wall_time(), values));
        let room = (MAX_CELLS / points.len().max(1)).clamp(2, MAX_ROWS);
        if self.rows.len() > room {
            // Every other row goes, and the rows to come are as far apart as those that are left.
            self.rows = std::mem::take(&mut self.rows).into_iter().step_by(2).collect();
            self.gap = self.gap * 2 + 1;
        }
        self.left_to_skip = self.gap;
    }
}

fn good_value(runtime: &Runtime, point: &Point) -> Option<f64> {
    if let Resource::Channel(id) = point.resource
        && let Some((quality, _age)) = runtime.reading(id)
        && quality != Quality::Good
    {
        return None;
    }
    Some(runtime.value(point))
}
