//! The frames that this page has seen, for the trend chart.

use std::collections::VecDeque;

use plantroom_core::protocol::{Catalog, Frame};
use plantroom_core::runtime::Quality;
use plantroom_core::time::WallTime;

/// How many values are kept in all, and the most and fewest frames.
const CELLS: usize = 4_000_000;
const FRAMES: std::ops::RangeInclusive<usize> = 300..=20_000;

/// A chart is not much wider, in pixels.
const MAX_DRAWN: usize = 2000;

#[derive(Default)]
pub struct History {
    /// In seconds since 1970, rising.
    times: VecDeque<f64>,
    /// In the catalog's order. NaN marks a gap.
    columns: Vec<(String, VecDeque<f64>)>,
}

impl History {
    pub fn clear(&mut self) {
        self.times.clear();
        self.columns.iter_mut().for_each(|(_, values)| values.clear());
    }

    /// A value that keeps its name keeps its past.
    pub fn follow(&mut self, catalog: &Catalog) {
        let mut old: std::collections::BTreeMap<_, _> = self.columns.drain(..).collect();
        for point in &catalog.points {
            let values =
                old.remove(&point.name).unwrap_or_else(|| vec![f64::NAN; self.times.len()].into());
            self.columns.push((point.name.clone(), values));
        }
    }

    /// `trail` leads up to the frame.
    pub fn record(&mut self, trail: Vec<(WallTime, Vec<Option<f64>>)>, frame: &Frame) {
        for (time, values) in trail {
            self.push(
                time.0 as f64 / 1000.0,
                &values.into_iter().map(|value| value.unwrap_or(f64::NAN)).collect::<Vec<_>>(),
            );
        }
        let mut values = frame.values.clone();
        // A line through a time when a device did not answer would look like a measurement.
        for reading in frame.readings.iter().filter(|reading| reading.quality != Quality::Good) {
            values.get_mut(reading.point).into_iter().for_each(|value| *value = f64::NAN);
        }
        self.push(frame.time.0 as f64 / 1000.0, &values);
    }

    /// Whether there is enough to draw.
    pub fn has_line(&self) -> bool {
        self.times.len() > 1
    }

    /// Breaks the lines, so that no curve is drawn through a time that was not seen.
    pub fn mark_gap(&mut self) {
        if let Some(&last) = self.times.back() {
            self.push(last + 0.001, &[]);
        }
    }

    /// The times of the `seconds` up to `end` or the latest, then the values of each of `points` at those times.
    pub fn window(&self, seconds: f64, end: Option<WallTime>, points: &[usize]) -> Vec<Vec<f64>> {
        let end =
            end.map(|end| end.0 as f64 / 1000.0).or(self.times.back().copied()).unwrap_or_default();
        let rows = self.times.partition_point(|&time| time < end - seconds)
            ..self.times.partition_point(|&time| time <= end);
        // Counted from the front, so that the same rows are drawn from one frame to the next.
        let stride = rows.len().div_ceil(MAX_DRAWN).next_power_of_two();
        let drawn = || rows.clone().filter(|row| row % stride == 0 || row + 1 == rows.end);
        let columns = points.iter().filter_map(|&point| Some(&self.columns.get(point)?.1));
        std::iter::once(&self.times)
            .chain(columns)
            .map(|values| drawn().map(|row| values[row]).collect())
            .collect()
    }

    /// Keeps the newest quarter, and of the rest as many again, evenly spread in time.
    fn thin(&mut self) {
        let (quarter, mut next) = (self.times.len() / 4, f64::MIN);
        let step = (self.times[3 * quarter] - self.times[0]) / quarter as f64;
        let keep = |(row, &time): (usize, &f64)| {
            row >= 3 * quarter || (time >= next).then(|| next = time + step).is_some()
        };
        let kept: Vec<_> = self.times.iter().enumerate().map(keep).collect();
        for column in self.columns.iter_mut().map(|(_, column)| column).chain([&mut self.times]) {
            let mut kept = kept.iter();
            column.retain(|_| kept.next() == Some(&true));
        }
    }

    fn push(&mut self, time: f64, values: &[f64]) {
        let most = (CELLS / self.columns.len().max(1)).clamp(*FRAMES.start(), *FRAMES.end());
        if self.times.len() >= most {
            self.thin();
        }
        // A frame for the same moment replaces the last; a clock set back takes the future with it.
        let kept = self.times.partition_point(|&earlier| earlier < time);
        let add = |column: &mut VecDeque<f64>, value| {
            column.truncate(kept);
            column.push_back(value);
        };
        add(&mut self.times, time);
        for (index, (_, column)) in self.columns.iter_mut().enumerate() {
            add(column, values.get(index).copied().unwrap_or(f64::NAN));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_never_runs_backwards() {
        let mut history =
            History { columns: vec![("A".into(), VecDeque::new())], ..History::default() };
        for (time, value) in [(1.0, 10.0), (2.0, 20.0), (3.0, 30.0), (2.0, 21.0)] {
            history.push(time, &[value]);
        }
        assert_eq!(history.window(f64::INFINITY, None, &[0]), [[1.0, 2.0], [10.0, 21.0]]);
    }

    #[test]
    fn a_long_past_is_thinned_and_the_latest_stays_whole() {
        let mut history = History::default();
        (0..100_000).for_each(|time| history.push(time.into(), &[]));
        assert!(history.times.len() <= *FRAMES.end());
        let times = |seconds, end| history.window(seconds, end, &[]).swap_remove(0);
        assert_eq!((times(f64::INFINITY, None)[0], times(299.0, None).len()), (0.0, 300));
        assert!(
            times(f64::INFINITY, Some(WallTime(50_000_000)))
                .last()
                .is_some_and(|last| (49_900.0..=50_000.0).contains(last))
        );
    }
}
