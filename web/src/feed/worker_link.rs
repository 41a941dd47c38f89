//! The page's end of a Web Worker.

use gloo::events::EventListener;
use wasm_bindgen::JsCast;
use web_sys::{MessageEvent, Worker};

use crate::worker::LOADER;

/// A worker, with the listeners for its messages and its failure. Dropping it ends the worker.
pub struct WorkerLink {
    pub worker: Worker,
    _listeners: [EventListener; 2],
}

impl WorkerLink {
    /// None where the browser allows no worker.
    pub fn spawn(on_text: Box<dyn Fn(String)>, on_failure: Box<dyn Fn()>) -> Option<Self> {
        let worker = Worker::new(LOADER).ok()?;
        let on_message = EventListener::new(&worker, "message", move |event| {
            if let Some(text) = event.unchecked_ref::<MessageEvent>().data().as_string() {
                on_text(text);
            }
        });
        let on_error = EventListener::new(&worker, "error", move |_| on_failure());
        Some(Self { worker, _listeners: [on_message, on_error] })
    }
}

impl Drop for WorkerLink {
    fn drop(&mut self) {
        self.worker.terminate();
    }
}
