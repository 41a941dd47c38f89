//! The link to the simulator's Web Worker.

use std::rc::Rc;

use gloo::events::EventListener;
use leptos::prelude::*;
use plantroom_core::image::Image;
use plantroom_core::protocol::{Breakpoint, Command, Notice, SimulationStatus, Why};
use wasm_bindgen::JsCast;
use web_sys::{MessageEvent, Worker};

use super::{Feed, Freshness};
use crate::worker::RESTART;

#[derive(Clone, Copy)]
pub struct Simulator {
    pub feed: Feed,
    pub is_ready: RwSignal<bool>,
    pub has_failed: RwSignal<bool>,
    pub status: Memo<SimulationStatus>,
    pub breakpoints: RwSignal<Vec<Breakpoint>>,
    pub breakpoint_warnings: RwSignal<Vec<String>>,
    /// Each follows an operand of the one before.
    pub answers: RwSignal<Vec<Why>>,
    /// The fingerprint of what it was last given. In the past, or in a replay, it shows another.
    pushed: RwSignal<String>,
    worker: StoredValue<Option<(Worker, [EventListener; 2])>, LocalStorage>,
}

impl Simulator {
    pub fn new() -> Self {
        let feed = Feed::new(Freshness::Simulated);
        let simulator = Self {
            feed,
            is_ready: RwSignal::new(false),
            has_failed: RwSignal::new(false),
            status: Memo::new(move |_| {
                feed.frame.with(|frame| frame.simulation.as_deref().cloned().unwrap_or_default())
            }),
            breakpoints: RwSignal::default(),
            breakpoint_warnings: RwSignal::default(),
            answers: RwSignal::default(),
            pushed: RwSignal::default(),
            worker: StoredValue::new_local(None),
        };
        Effect::new(move || {
            let breakpoints = simulator.breakpoints.get();
            if feed.has_app() {
                leptos::task::spawn_local(async move {
                    simulator.breakpoint_warnings.set(
                        feed.ask(Command::Breakpoints { breakpoints })
                            .await
                            .map(|answer| answer.warnings)
                            .unwrap_or_default(),
                    )
                });
            }
        });
        simulator
    }

    /// Returns whether the image is new to it. What was found of the old one no longer holds then.
    pub fn note_pushed(self, image: &Image) -> bool {
        let is_new = *self.pushed.read_untracked() != image.fingerprint();
        if is_new {
            self.pushed.set(image.fingerprint());
            self.feed.report.set(None);
        }
        is_new
    }

    /// With no condition, not even an empty one, it is removed.
    pub fn set_breakpoint(self, path: &str, line: u32, condition: Option<&str>) {
        self.breakpoints.update(|breakpoints| {
            breakpoints.retain(|known| known.path != path || known.line != line);
            breakpoints.extend(condition.map(|condition| Breakpoint {
                path: path.to_owned(),
                line,
                condition: condition.to_owned(),
            }));
        });
    }

    /// A sound worker is kept, since a new one would need the page's host, which may be out of reach.
    pub fn restart(self) {
        self.feed.attach(None);
        self.feed.clear();
        let was_ready = self.is_ready.get_untracked();
        self.is_ready.set(false);
        self.pushed.set(String::new());
        self.breakpoints.set(Vec::new());
        self.answers.set(Vec::new());
        let kept = self
            .worker
            .with_value(|worker| worker.as_ref().map(|(worker, _)| worker.clone()))
            .filter(|_| !self.has_failed.get_untracked());
        let worker = match kept {
            Some(worker) if !was_ready => Some(worker),
            Some(worker) => worker.post_message(&RESTART.into()).ok().map(|()| worker),
            None => self.spawn(),
        };
        self.has_failed.set(worker.is_none());
        if let Some(worker) = worker {
            self.feed.attach(Some(Rc::new(move |text| drop(worker.post_message(&text.into())))));
        }
    }

    fn spawn(self) -> Option<Worker> {
        self.worker.write_value().take().into_iter().for_each(|(worker, _)| worker.terminate());
        let worker = Worker::new("./simulator_loader.js").ok()?;
        let on_message = EventListener::new(&worker, "message", move |event| {
            let text = event.unchecked_ref::<MessageEvent>().data().as_string();
            match text.as_deref().and_then(Notice::from_json) {
                Some(notice) if self.is_ready.get_untracked() => self.feed.receive(notice),
                Some(Notice::Catalog { app: None }) => self.is_ready.set(true),
                // It is of the project before.
                _ => {}
            }
        });
        let on_error = EventListener::new(&worker, "error", move |_| self.has_failed.set(true));
        self.worker.set_value(Some((worker.clone(), [on_message, on_error])));
        Some(worker)
    }
}
