//! Hands programs' traces to the thread that writes their files.
//!
//! One batch is under way at a time, so that a stuck disk fills no queue.

use plantroom_core::app::VerifiedApp;
use plantroom_core::runtime::Event;

use crate::store::{DebugLines, DebugLogError, DebugLogs};
use crate::worker::{Pending, Worker};

pub struct DebugLogWriter {
    store: Worker<DebugLogs>,
    waiting: DebugLines,
    under_way: Option<Pending<Result<(), DebugLogError>>>,
    /// Why the last batch was lost.
    trouble: Option<String>,
}

impl DebugLogWriter {
    pub fn new(store: Worker<DebugLogs>) -> Self {
        Self { store, waiting: DebugLines::default(), under_way: None, trouble: None }
    }

    pub fn note(&mut self, events: &[Event], app: &VerifiedApp) {
        self.waiting.add(events, app);
    }

    pub fn end_second(&mut self, app: &VerifiedApp) {
        if let Some(batch) = &mut self.under_way {
            let Some(result) = batch.take_if_done() else { return };
            self.trouble = result.err().map(|error| error.to_string());
            self.under_way = None;
        }
        // After a push that has taken the logs away, no batch would come to clear it.
        if self.trouble.is_some() && app.handlers.iter().all(|handler| handler.debug_log.is_none())
        {
            self.trouble = None;
        }
        if !self.waiting.is_empty() {
            let lines = std::mem::take(&mut self.waiting);
            self.under_way = Some(self.store.ask(move |store| store.append(lines)));
        }
    }

    pub fn trouble(&self) -> Option<String> {
        self.trouble.clone()
    }
}
