//! A progress bar on stderr. It shows only on a terminal, and only once the work has taken a moment.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

const STEPS: u64 = 1000;

pub struct Progress {
    start: Instant,
    calls: u32,
    bar: Option<ProgressBar>,
}

impl Progress {
    pub fn new() -> Self {
        Self { start: Instant::now(), calls: 0, bar: None }
    }

    /// Cheap enough for every simulated second. `share` is from 0 to 1.
    #[inline]
    pub fn show(&mut self, share: impl FnOnce() -> f64) {
        self.calls = self.calls.wrapping_add(1);
        if self.calls.is_multiple_of(1024) && self.start.elapsed() > Duration::from_millis(500) {
            let style = || {
                ProgressStyle::with_template("{wide_bar} {percent}%, {eta} left")
                    .unwrap_or_else(|_| ProgressStyle::default_bar())
            };
            self.bar
                .get_or_insert_with(|| ProgressBar::new(STEPS).with_style(style()))
                .set_position((share() * STEPS as f64) as u64);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
