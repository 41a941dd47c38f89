//! Evenly spread samples of the seconds between two frames, so that a fast run still draws a curve.

use plantroom_base::time::WallTime;
use plantroom_model::app::{Quality, Resource};
use plantroom_runtime::Runtime;

/// The most values, and the most moments, in one frame.
const MAX_CELLS: usize = 6000;
const MAX_ROWS: usize = 200;

type Row = (WallTime, Vec<Option<f64>>);

#[derive(Debug, Default)]
pub struct Trail {
    rows: Vec<Row>,
    /// The seconds that are skipped between two rows, and how many of them are left.
    gap: u64,
    left: u64,
}

impl Trail {
    #[inline]
    pub fn passed(&mut self, runtime: &Runtime) {
        match self.left.checked_sub(1) {
            Some(left) => self.left = left,
            None => self.sample(runtime),
        }
    }

    pub fn take(&mut self) -> Vec<Row> {
        std::mem::take(self).rows
    }

    fn sample(&mut self, runtime: &Runtime) {
        let points = runtime.app().points().all();
        let is_good = |resource| !matches!(resource, Resource::Channel(id) if runtime.reading(id).is_some_and(|(quality, _)| quality != Quality::Good));
        self.rows.push((
            runtime.wall_time(),
            points
                .iter()
                .map(|point| is_good(point.resource).then(|| runtime.value(point)))
                .collect(),
        ));
        if self.rows.len() > (MAX_CELLS / points.len().max(1)).clamp(2, MAX_ROWS) {
            self.rows = std::mem::take(&mut self.rows).into_iter().step_by(2).collect();
            self.gap = self.gap * 2 + 1;
        }
        self.left = self.gap;
    }
}
