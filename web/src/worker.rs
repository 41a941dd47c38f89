//! The Web Worker that hosts the simulator, so that a fast run leaves the page responsive.
//!
//! It speaks the same JSON messages as an agent does. The page's end is `feed::simulator`.

use std::cell::RefCell;
use std::rc::Rc;

use gloo::events::EventListener;
use gloo::timers::callback::Interval;
use js_sys::Date;
use plantroom_core::protocol::{Command, Notice, Request};
use plantroom_core::simulator::{Backlog, Simulator};
use plantroom_core::time::Micros;
use wasm_bindgen::JsCast;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

use crate::engine::BrowserEngine;
use crate::stress_worker::{StressJob, StressNews};

/// Starts one of these workers.
pub const LOADER: &str = "./simulator_loader.js";
/// A message that is no request. It is answered as a start is, with an empty catalog.
pub const RESTART: &str = "restart";
/// Starts a message whose rest is a [`StressJob`].
pub const STRESS: &str = "stress ";
/// Starts a message that the page did not ask for, with a notice on each further line. No other such message follows
/// until the page has answered with [`DRAWN`].
pub const NEWS: &str = "news\n";
pub const DRAWN: &str = "drawn";

const FRAME_MS: u32 = 50;
/// Commands are answered between two frames, so the work may take nearly all of one.
const WORK_MS: f64 = 49.0;
/// From this speed on nobody can follow the values, and drawing them would take the processor from the run.
const RACING_SPEED: f64 = 10_000.0;
const NEWS_INTERVAL_WHILE_RACING_MS: f64 = 300.0;

/// The simulator, and its news on their way to the page.
struct Host {
    simulator: Simulator,
    backlog: Backlog,
    /// From the posting of [`NEWS`] until the page has answered it.
    is_page_drawing: bool,
    /// When the simulator was last told the time, on the clock of [`Date::now`].
    advanced_at: f64,
    /// When [`NEWS`] was last posted, on the same clock.
    posted_at: f64,
    /// Whether the latest frame was of a run at [`RACING_SPEED`] or more.
    is_racing: bool,
}

/// Starts answering the page and advancing the simulation. Both go on after it has returned.
pub fn run() {
    let host = Rc::new(RefCell::new(Host::new()));
    answer_requests(Rc::clone(&host));
    // The page sends nothing before this first message.
    post(vec![host.borrow().simulator.catalog()]);
    advance_every_frame(host);
}

fn answer_requests(host: Rc<RefCell<Host>>) {
    let listener = EventListener::new(&scope(), "message", move |event| {
        let text = event.unchecked_ref::<MessageEvent>().data().as_string().unwrap_or_default();
        host.borrow_mut().answer(&text);
    });
    listener.forget();
}

fn advance_every_frame(host: Rc<RefCell<Host>>) {
    let interval = Interval::new(FRAME_MS, move || host.borrow_mut().advance());
    interval.forget();
}

impl Host {
    fn new() -> Self {
        Self {
            simulator: Simulator::with_engine(Box::new(BrowserEngine)),
            backlog: Backlog::default(),
            is_page_drawing: false,
            advanced_at: Date::now(),
            posted_at: 0.0,
            is_racing: false,
        }
    }

    fn answer(&mut self, message: &str) {
        if message == DRAWN {
            self.is_page_drawing = false;
            self.post_news();
        } else if message == RESTART {
            *self = Self { is_page_drawing: self.is_page_drawing, ..Self::new() };
            post(vec![self.simulator.catalog()]);
        } else if let Some(job) = message.strip_prefix(STRESS) {
            match serde_json::from_str::<StressJob>(job) {
                Ok(job) => job.run(post_stress_news),
                Err(error) => post_stress_news(&StressNews::Refused(error.to_string())),
            }
        } else {
            match Request::from_json(message) {
                Ok(request) => self.handle(&request),
                Err(refusal) => post(vec![*refusal]),
            }
        }
    }

    /// An answer never waits. If it brings news, the older news goes before it.
    fn handle(&mut self, request: &Request) {
        let notices = self.simulator.handle(request);
        let is_answer_alone = notices.len() == 1;
        if is_answer_alone {
            post(notices);
        } else {
            self.backlog.add(notices);
            post(self.backlog.take());
        }
        // A run at full speed need not wait for the next frame.
        if matches!(request.command, Command::RunUntil { .. }) {
            self.advance();
        }
    }

    fn advance(&mut self) {
        let now = Date::now();
        // A browser holds back the timers of a hidden tab, and that time is not made up for.
        let elapsed = Micros::from_seconds((now - self.advanced_at) / 1000.0).min(Micros::SECOND);
        self.advanced_at = now;
        let deadline = now + WORK_MS;
        if !self.backlog.is_full() {
            let notices = self.simulator.advance(elapsed, || Date::now() < deadline);
            for notice in &notices {
                if let Notice::Frame(frame) = notice {
                    self.is_racing = frame.speed.is_some_and(|speed| speed >= RACING_SPEED);
                }
            }
            self.backlog.add(notices);
        }
        if !self.is_page_drawing {
            self.post_news();
        }
    }

    fn post_news(&mut self) {
        // A clock that has been set back must not hold the news up.
        let is_early =
            (0.0..NEWS_INTERVAL_WHILE_RACING_MS).contains(&(Date::now() - self.posted_at));
        if self.is_racing && is_early && !self.backlog.is_full() {
            return;
        }
        let lines: Vec<_> = self.backlog.take().iter().map(Notice::to_json).collect();
        if !lines.is_empty() {
            self.is_page_drawing = true;
            self.posted_at = Date::now();
            post_text(format!("{NEWS}{}", lines.join("\n")));
        }
    }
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
