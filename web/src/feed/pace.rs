//! When the page is ready for more of a running simulator's news.
//!
//! Where drawing a frame is slow, as with a large picture on a weak machine, frames would pile up until the page no
//! longer answered. So the worker sends the next only when the page says that it has drawn the last.

use std::cell::Cell;
use std::rc::Rc;
use std::time::Duration;

use js_sys::Date;
use leptos::prelude::*;

/// The wait for the screen's next refresh, which is no work.
const REFRESH_MS: f64 = 17.0;
/// The page rests this many times as long as the drawing took, and is free for the user meanwhile.
const REST_FACTOR: f64 = 2.0;
/// A tab that is hidden meanwhile draws nothing, so no wait is longer than this.
const LONGEST_WAIT: Duration = Duration::from_secs(1);

/// Runs `show`, and calls `on_ready` once, when that has been drawn and the page has rested.
pub fn show_and_rest(show: impl FnOnce(), on_ready: impl FnOnce() + 'static) {
    let start = Date::now();
    show();
    // A hidden tab's timers are held back, and a long run should not wait for those.
    if document().hidden() {
        on_ready();
        return;
    }
    let on_ready = Rc::new(Cell::new(Some(on_ready)));
    let finish = move || {
        if let Some(on_ready) = on_ready.take() {
            on_ready();
        }
    };
    set_timeout(finish.clone(), LONGEST_WAIT);
    let rest = move || {
        let work = (Date::now() - start - REFRESH_MS).max(0.0);
        set_timeout(finish, Duration::from_millis((REST_FACTOR * work) as u64));
    };
    // A timer that is set in an animation frame runs once that has been painted.
    request_animation_frame(move || set_timeout(rest, Duration::ZERO));
}
