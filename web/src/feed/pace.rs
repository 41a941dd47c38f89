//! How often a running simulator's frames are shown.
//!
//! The simulator sends twenty a second, whatever the page can take. Where drawing one is slow, as with a large picture
//! on a weak machine, they would pile up until the page no longer answered.

use std::time::Duration;

use js_sys::Date;
use leptos::prelude::*;

/// The wait for the screen's next refresh, which is no work.
const REFRESH_MS: f64 = 17.0;
/// The page rests this many times as long as the drawing took.
const REST_FACTOR: f64 = 2.0;
/// A hidden tab draws nothing, and the time until it is shown again was no work either.
const LONGEST_REST_MS: f64 = 1000.0;

/// Holds the time at which the next frame may be shown.
#[derive(Clone, Copy, Default)]
pub struct Pace(StoredValue<f64>);

impl Pace {
    /// Whether a frame may be shown now. If so, the next must wait until it has been drawn and the page has rested.
    pub fn take_turn(self) -> bool {
        let start = Date::now();
        // A turn that is further off than any rest comes from a clock that was set back.
        let wait = self.0.get_value() - start;
        if wait > 0.0 && wait <= LONGEST_REST_MS {
            return false;
        }
        self.0.set_value(start + LONGEST_REST_MS);
        let rest = move || {
            let now = Date::now();
            let work = now - start - REFRESH_MS;
            self.0.set_value(now + (REST_FACTOR * work).clamp(0.0, LONGEST_REST_MS));
        };
        // A timer that is set in an animation frame runs once that has been painted.
        request_animation_frame(move || set_timeout(rest, Duration::ZERO));
        true
    }
}
