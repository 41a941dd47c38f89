//! The link to the simulator's Web Worker.

use std::rc::Rc;

use gloo::events::EventListener;
use leptos::prelude::*;
use plantroom_core::protocol::Notice;
use wasm_bindgen::JsCast;
use web_sys::{MessageEvent, Worker};

use super::{Feed, Freshness};

#[derive(Clone, Copy)]
pub struct Simulator {
    pub feed: Feed,
    pub is_ready: RwSignal<bool>,
    pub has_failed: RwSignal<bool>,
    worker: StoredValue<Option<(Worker, [EventListener; 2])>, LocalStorage>,
}

impl Simulator {
    pub fn new() -> Self {
        let feed = Feed::new(Freshness::Simulated);
        Self {
            feed,
            is_ready: RwSignal::new(false),
            has_failed: RwSignal::new(false),
            worker: StoredValue::new_local(None),
        }
    }

    pub fn restart(self) {
        if let Some((worker, _)) = self.worker.write_value().take() {
            worker.terminate();
        }
        self.feed.attach(None);
        self.feed.clear();
        self.is_ready.set(false);
        let Ok(worker) = Worker::new("./simulator_loader.js") else {
            return self.has_failed.set(true);
        };
        self.has_failed.set(false);

        let sender = worker.clone();
        self.feed.attach(Some(Rc::new(move |text| drop(sender.post_message(&text.into())))));
        let on_message = EventListener::new(&worker, "message", move |event| {
            let text = event.unchecked_ref::<MessageEvent>().data().as_string();
            text.as_deref()
                .and_then(Notice::from_json)
                .into_iter()
                .for_each(|notice| self.feed.receive(notice));
            if !self.is_ready.get_untracked() {
                self.is_ready.set(true);
            }
        });
        let on_error = EventListener::new(&worker, "error", move |_| self.has_failed.set(true));
        self.worker.set_value(Some((worker, [on_message, on_error])));
    }
}
