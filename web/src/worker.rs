//! The Web Worker that hosts the simulator, so that a fast run leaves the page responsive.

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

/// The one message that is no request. It is answered as a start is, with an empty catalog.
pub const RESTART: &str = "restart";

const FRAME_MS: u32 = 50;
/// The rest of each frame is left for commands.
const WORK_MS: f64 = 45.0;

pub fn run() {
    let simulator = Rc::new(RefCell::new(Simulator::default()));

    let for_requests = Rc::clone(&simulator);
    EventListener::new(&scope(), "message", move |event| {
        let text = event.unchecked_ref::<MessageEvent>().data().as_string().unwrap_or_default();
        post(match Request::from_json(&text) {
            _ if text == RESTART => {
                for_requests.take();
                vec![for_requests.borrow().catalog()]
            }
            Ok(request) => for_requests.borrow_mut().handle(&request),
            Err(refusal) => vec![*refusal],
        });
    })
    .forget();
    // The page sends nothing before this first message.
    post(vec![simulator.borrow().catalog()]);

    let mut previous = Date::now();
    Interval::new(FRAME_MS, move || {
        let now = Date::now();
        let elapsed = Micros::from_seconds((now - std::mem::replace(&mut previous, now)) / 1000.0);
        post(
            simulator
                .borrow_mut()
                .advance(elapsed.min(Micros::SECOND), || Date::now() < now + WORK_MS),
        );
    })
    .forget();
}

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

fn post(notices: Vec<Notice>) {
    for notice in notices {
        // A string can always be posted.
        let _ = scope().post_message(&notice.to_json().into());
    }
}
