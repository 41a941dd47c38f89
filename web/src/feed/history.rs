//! The frames that this page has seen, for the trend chart.
//!
//! Its memory is bounded: when it is full, the older frames are thinned out.

use std::collections::{BTreeMap, VecDeque};

use plantroom_core::protocol::{Catalog, Frame};
use plantroom_core::runtime::Quality;
use plantroom_core::time::WallTime;

/// How many values are kept in all. The number of frames that this gives is held within bounds.
const MAX_VALUES: usize = 4_000_000;
const MIN_FRAMES: usize = 300;
const MAX_FRAMES: usize = 20_000;

/// A chart is not much wider, in pixels.
const MAX_DRAWN: usize = 2000;

/// A table with a row for each frame, and a column for each point.
#[derive(Default)]
pub struct History {
    /// In seconds since 1970, rising.
    times: VecDeque<f64>,
    /// In the catalog's order.
    columns: Vec<Column>,
}

/// One point's past.
struct Column {
    name: String,
    /// One for each of the times. NaN marks a gap.
    values: VecDeque<f64>,
}

impl History {
    /// Forgets the rows, and keeps the columns.
    pub fn clear(&mut self) {
        self.times.clear();
        for column in &mut self.columns {
            column.values.clear();
        }
    }

    /// Takes on a new catalog's points. A value that keeps its name keeps its past.
    pub fn follow(&mut self, catalog: &Catalog) {
        let mut old: BTreeMap<_, _> =
            self.columns.drain(..).map(|column| (column.name, column.values)).collect();
        for point in &catalog.points {
            let only_gaps = || vec![f64::NAN; self.times.len()].into();
            let values = old.remove(&point.name).unwrap_or_else(only_gaps);
            self.columns.push(Column { name: point.name.clone(), values });
        }
    }

    /// `trail` holds the moments that a fast simulation went through on its way to the frame.
    pub fn record(&mut self, trail: Vec<(WallTime, Vec<Option<f64>>)>, frame: &Frame) {
        for (time, values) in trail {
            let values: Vec<_> = values.iter().map(|value| value.unwrap_or(f64::NAN)).collect();
            self.push(seconds_of(time), &values);
        }
        let mut values = frame.values.clone();
        // A line through a time when a device did not answer would look like a measurement.
        for reading in &frame.readings {
            if reading.quality != Quality::Good
                && let Some(value) = values.get_mut(reading.point)
            {
                *value = f64::NAN;
            }
        }
        self.push(seconds_of(frame.time), &values);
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

    /// A chart's data for the `seconds` up to `end`, or up to the latest frame.
    ///
    /// The first column is the times. A column for each of `points` follows.
    pub fn window(&self, seconds: f64, end: Option<WallTime>, points: &[usize]) -> Vec<Vec<f64>> {
        let end = match end {
            Some(end) => seconds_of(end),
            None => self.times.back().copied().unwrap_or_default(),
        };
        let first_row = self.times.partition_point(|&time| time < end - seconds);
        let end_row = self.times.partition_point(|&time| time <= end);
        let rows = first_row..end_row;
        // Counted from the front, so that the same rows are drawn from one frame to the next.
        let stride = rows.len().div_ceil(MAX_DRAWN).next_power_of_two();
        let drawn: Vec<_> = rows.filter(|row| row % stride == 0 || row + 1 == end_row).collect();
        let pick = |values: &VecDeque<f64>| drawn.iter().map(|&row| values[row]).collect();
        let mut data = vec![pick(&self.times)];
        for &point in points {
            if let Some(column) = self.columns.get(point) {
                data.push(pick(&column.values));
            }
        }
        data
    }

    /// Adds a row. Columns that `values` does not reach get a gap.
    fn push(&mut self, time: f64, values: &[f64]) {
        let capacity = (MAX_VALUES / self.columns.len().max(1)).clamp(MIN_FRAMES, MAX_FRAMES);
        if self.times.len() >= capacity {
            self.thin();
        }
        // A frame for the same moment replaces the last; a clock set back takes the future with it.
        let earlier_rows = self.times.partition_point(|&earlier| earlier < time);
        self.times.truncate(earlier_rows);
        self.times.push_back(time);
        for (index, column) in self.columns.iter_mut().enumerate() {
            column.values.truncate(earlier_rows);
            column.values.push_back(values.get(index).copied().unwrap_or(f64::NAN));
        }
    }

    /// Keeps the newest quarter, and of the rest as many again, evenly spread in time.
    fn thin(&mut self) {
        let quarter = self.times.len() / 4;
        let first_new_row = 3 * quarter;
        let step = (self.times[first_new_row] - self.times[0]) / quarter as f64;
        let mut kept_rows = Vec::new();
        let mut next_time = f64::MIN;
        for (row, &time) in self.times.iter().enumerate() {
            if row >= first_new_row || time >= next_time {
                kept_rows.push(row);
                next_time = time + step;
            }
        }
        let thinned = |values: &VecDeque<f64>| kept_rows.iter().map(|&row| values[row]).collect();
        self.times = thinned(&self.times);
        for column in &mut self.columns {
            column.values = thinned(&column.values);
        }
    }
}

fn seconds_of(time: WallTime) -> f64 {
    time.0 as f64 / 1000.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_clock_that_is_set_back_takes_the_later_rows_with_it() {
        let column = Column { name: "A".into(), values: VecDeque::new() };
        let mut history = History { columns: vec![column], ..History::default() };
        for (time, value) in [(1.0, 10.0), (2.0, 20.0), (3.0, 30.0), (2.0, 21.0)] {
            history.push(time, &[value]);
        }
        assert_eq!(history.window(f64::INFINITY, None, &[0]), [[1.0, 2.0], [10.0, 21.0]]);
    }

    #[test]
    fn a_long_past_is_thinned_and_the_latest_stays_whole() {
        let mut history = History::default();
        for time in 0..100_000 {
            history.push(time.into(), &[]);
        }
        assert!(history.times.len() <= MAX_FRAMES);
        let times = |seconds, end| history.window(seconds, end, &[]).swap_remove(0);
        assert_eq!(times(f64::INFINITY, None)[0], 0.0);
        assert_eq!(times(299.0, None).len(), 300);
        let first_half = times(f64::INFINITY, Some(WallTime(50_000_000)));
        assert!((49_900.0..=50_000.0).contains(first_half.last().unwrap()));
    }
}
