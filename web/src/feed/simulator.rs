//! The link to the simulator's Web Worker, and the debugger's state on the page's side of it.

use std::rc::Rc;

use leptos::prelude::*;
use leptos::task::spawn_local;
use plantroom_core::image::Image;
use plantroom_core::protocol::{Breakpoint, Command, Notice, SimulationStatus, Why};
use web_sys::Worker;

use super::pace::show_and_rest;
use super::state::{Feed, Freshness};
use super::worker_link::WorkerLink;
use crate::worker::{DRAWN, NEWS, RESTART};

/// The simulator's feed, and the worker that fills it.
#[derive(Clone, Copy)]
pub struct Simulator {
    pub feed: Feed,
    /// Whether the worker has answered the last restart, and so takes commands.
    pub is_ready: RwSignal<bool>,
    pub has_failed: RwSignal<bool>,
    pub status: Memo<SimulationStatus>,
    pub breakpoints: RwSignal<Vec<Breakpoint>>,
    pub breakpoint_warnings: RwSignal<Vec<String>>,
    /// The answers to "why". Each follows an operand of the one before.
    pub answers: RwSignal<Vec<Why>>,
    /// The fingerprint of what it was last given. In the past, or in a replay, it shows another.
    pushed: RwSignal<String>,
    worker: StoredValue<Option<WorkerLink>, LocalStorage>,
}

impl Simulator {
    /// It has no worker until [`Self::restart`].
    pub fn new() -> Self {
        let feed = Feed::new(Freshness::Simulated);
        let status = Memo::new(move |_| {
            feed.frame.read().simulation.as_deref().cloned().unwrap_or_default()
        });
        let simulator = Self {
            feed,
            is_ready: RwSignal::new(false),
            has_failed: RwSignal::new(false),
            status,
            breakpoints: RwSignal::default(),
            breakpoint_warnings: RwSignal::default(),
            answers: RwSignal::default(),
            pushed: RwSignal::default(),
            worker: StoredValue::new_local(None),
        };
        Effect::new(move || simulator.send_breakpoints());
        simulator
    }

    /// Returns whether the image is new to it. What was found of the old one no longer holds then.
    pub fn note_pushed(self, image: &Image) -> bool {
        if *self.pushed.read_untracked() == image.fingerprint() {
            return false;
        }
        self.pushed.set(image.fingerprint());
        self.feed.report.set(None);
        true
    }

    /// The breakpoint on a line, which counts from 1.
    pub fn breakpoint_at(self, path: &str, line: u32) -> Option<Breakpoint> {
        let breakpoints = self.breakpoints.read_untracked();
        breakpoints.iter().find(|known| known.path == path && known.line == line).cloned()
    }

    /// Replaces the line's breakpoint. With an empty condition, it always stops.
    pub fn set_breakpoint(self, path: &str, line: u32, condition: &str) {
        self.remove_breakpoint(path, line);
        let breakpoint =
            Breakpoint { path: path.to_owned(), line, condition: condition.to_owned() };
        self.breakpoints.write().push(breakpoint);
    }

    pub fn remove_breakpoint(self, path: &str, line: u32) {
        self.breakpoints.write().retain(|known| known.path != path || known.line != line);
    }

    /// Forgets the project, so that another can be pushed.
    pub fn restart(self) {
        self.feed.attach(None);
        self.feed.clear();
        self.pushed.set(String::new());
        self.breakpoints.set(Vec::new());
        self.answers.set(Vec::new());
        let worker = self.fresh_worker();
        self.is_ready.set(false);
        self.has_failed.set(worker.is_none());
        if let Some(worker) = worker {
            self.feed.attach(Some(Rc::new(move |text| {
                // A string can always be posted.
                let _ = worker.post_message(&text.into());
            })));
        }
    }

    /// Runs again for each new app too, since the lines may have moved.
    fn send_breakpoints(self) {
        let breakpoints = self.breakpoints.get();
        if !self.feed.has_app() {
            return;
        }
        spawn_local(async move {
            let answer = self.feed.ask(Command::Breakpoints { breakpoints }).await;
            self.breakpoint_warnings.set(answer.unwrap_or_default().warnings);
        });
    }

    /// A sound worker is kept, since a new one needs the page's host, which may be out of reach.
    fn fresh_worker(self) -> Option<Worker> {
        let running = self.worker.read_value().as_ref().map(|running| running.worker.clone());
        let Some(worker) = running else { return self.spawn_worker() };
        if self.has_failed.get_untracked() {
            return self.spawn_worker();
        }
        // One that is not ready has been given nothing since it started or was last restarted.
        if self.is_ready.get_untracked() {
            worker.post_message(&RESTART.into()).ok()?;
        }
        Some(worker)
    }

    fn spawn_worker(self) -> Option<Worker> {
        self.worker.set_value(None);
        let on_text = move |text: String| match text.strip_prefix(NEWS) {
            Some(news) => show_and_rest(|| self.receive_lines(news), move || self.ask_for_more()),
            None => self.receive_lines(&text),
        };
        let link =
            WorkerLink::spawn(Box::new(on_text), Box::new(move || self.has_failed.set(true)))?;
        let worker = link.worker.clone();
        self.worker.set_value(Some(link));
        Some(worker)
    }

    fn ask_for_more(self) {
        if let Some(link) = &*self.worker.read_value() {
            // A string can always be posted.
            let _ = link.worker.post_message(&DRAWN.into());
        }
    }

    fn receive_lines(self, text: &str) {
        for notice in text.lines().filter_map(Notice::from_json) {
            self.receive(notice);
        }
    }

    /// Until the empty catalog that answers a restart, every notice is of the project before.
    fn receive(self, notice: Notice) {
        if self.is_ready.get_untracked() {
            self.feed.receive(notice);
        } else if matches!(notice, Notice::Catalog { app: None }) {
            self.is_ready.set(true);
        }
    }
}
