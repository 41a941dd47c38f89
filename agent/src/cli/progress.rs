//! A progress bar on stderr. It shows only on a terminal, and only once the work has taken a moment.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

const STEPS: u64 = 1000;
const DELAY: Duration = Duration::from_millis(500);
/// Reading the clock would be a large part of a simulated second's work, so most calls do not.
const SECONDS_PER_UPDATE: u64 = 1024;

/// Dropping it takes the bar off the screen.
pub struct Progress {
    start: Instant,
    /// The simulated seconds since the clock was last read.
    unshown: u64,
    bar: Option<ProgressBar>,
}

impl Progress {
    pub fn new() -> Self {
        Self { start: Instant::now(), unshown: 0, bar: None }
    }

    /// Cheap enough for every simulated second. `seconds` have run since the last call, and `share` is from 0 to 1.
    #[inline]
    pub fn show(&mut self, seconds: u64, share: impl FnOnce() -> f64) {
        self.unshown += seconds;
        if self.unshown >= SECONDS_PER_UPDATE {
            self.unshown = 0;
            self.show_now(share());
        }
    }

    /// For work whose steps are long.
    pub fn show_now(&mut self, share: f64) {
        if self.start.elapsed() > DELAY {
            let bar = self.bar.get_or_insert_with(new_bar);
            bar.set_position((share * STEPS as f64) as u64);
        }
    }

    /// Takes the bar off the screen while `print` writes a result.
    pub fn hide_for<T>(&self, print: impl FnOnce() -> T) -> T {
        match &self.bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
        }
    }
}

fn new_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {percent}%, {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(STEPS).with_style(style)
}
