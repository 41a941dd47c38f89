//! The Web Worker that hosts the simulator, so that a fast run leaves the page responsive.
//!
//! It speaks the same JSON messages as an agent does. The page's end is `feed::simulator`.

use std::cell::RefCell;
use std::rc::Rc;

use gloo::events::EventListener;
use gloo::timers::callback::Interval;
use js_sys::Date;
use plantroom_core::protocol::{Notice, Request};
use plantroom_core::simulator::Simulator;
use plantroom_core::time::Micros;
use wasm_bindgen::JsCast;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

use crate::stress_worker::{StressJob, StressNews};

/// Starts one of these workers.
pub const LOADER: &str = "./simulator_loader.js";
/// A message that is no request. It is answered as a start is, with an empty catalog.
pub const RESTART: &str = "restart";
/// Starts a message whose rest is a [`StressJob`].
pub const STRESS: &str = "stress ";

const FRAME_MS: u32 = 50;
/// The rest of each frame is left for commands.
const WORK_MS: f64 = 45.0;

/// Starts answering the page and advancing the simulation. Both go on after it has returned.
pub fn run() {
    let simulator = Rc::new(RefCell::new(Simulator::default()));
    answer_requests(Rc::clone(&simulator));
    // The page sends nothing before this first message.
    post(vec![simulator.borrow().catalog()]);
    advance_every_frame(simulator);
}

fn answer_requests(simulator: Rc<RefCell<Simulator>>) {
    let listener = EventListener::new(&scope(), "message", move |event| {
        let text = event.unchecked_ref::<MessageEvent>().data().as_string().unwrap_or_default();
        post(answer(&mut simulator.borrow_mut(), &text));
    });
    listener.forget();
}

fn answer(simulator: &mut Simulator, message: &str) -> Vec<Notice> {
    if message == RESTART {
        *simulator = Simulator::default();
        return vec![simulator.catalog()];
    }
    if let Some(job) = message.strip_prefix(STRESS) {
        match serde_json::from_str::<StressJob>(job) {
            Ok(job) => job.run(post_stress_news),
            Err(error) => post_stress_news(&StressNews::Refused(error.to_string())),
        }
        return Vec::new();
    }
    match Request::from_json(message) {
        Ok(request) => simulator.handle(&request),
        Err(refusal) => vec![*refusal],
    }
}

fn advance_every_frame(simulator: Rc<RefCell<Simulator>>) {
    let mut previous = Date::now();
    let interval = Interval::new(FRAME_MS, move || {
        let now = Date::now();
        // A browser holds back the timers of a hidden tab, and that time is not made up for.
        let elapsed = Micros::from_seconds((now - previous) / 1000.0).min(Micros::SECOND);
        previous = now;
        let has_time_left = || Date::now() < now + WORK_MS;
        post(simulator.borrow_mut().advance(elapsed, has_time_left));
    });
    interval.forget();
}

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

fn post(notices: Vec<Notice>) {
    for notice in notices {
        post_text(notice.to_json());
    }
}

fn post_stress_news(news: &StressNews) {
    post_text(serde_json::to_string(news).unwrap_or_default());
}

fn post_text(text: String) {
    // A string can always be posted.
    let _ = scope().post_message(&text.into());
}
