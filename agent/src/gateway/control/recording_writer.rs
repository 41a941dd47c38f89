//! Gathers what enters the runtime on the control thread, for the recording's thread to store.
//!
//! A recording is a row of stretches. Each begins with the whole state and goes on with the inputs, so a replay can
//! start at any of them.

use std::io;

use plantroom_core::replay::{Chunk, Input};
use plantroom_core::target::Target;

use crate::store::{Predecessor, RecordingStore};
use crate::worker::{Pending, Worker};

/// A power cut loses no more of the recording than this. Each write costs an SD card a page, however little it adds.
const SECONDS_BETWEEN_WRITES: u32 = 300;
const MAX_STRETCH_SECONDS: u32 = 3600;
/// So that a stretch fits in one message.
const MAX_STRETCH_BYTES: usize = 4 << 20;
/// While the disk hangs, writes beyond these are dropped rather than piled up.
const MAX_PENDING: usize = 10;

pub struct RecordingWriter {
    /// With none, nothing is recorded.
    store: Option<Worker<RecordingStore>>,
    /// Encoded inputs that the store has not been given yet.
    inputs: Vec<u8>,
    stretch_seconds: u32,
    /// Not counting `inputs`.
    stretch_bytes: usize,
    storing: Vec<Pending<io::Result<()>>>,
    /// Why the last write that has ended failed, if it did.
    trouble: Option<String>,
    /// Whether something is missing from the stretch in hand. If so, the rest of it is of no use.
    has_gap: bool,
}

impl RecordingWriter {
    pub fn new(store: Option<Worker<RecordingStore>>) -> Self {
        Self {
            store,
            inputs: Vec::new(),
            stretch_seconds: 0,
            stretch_bytes: 0,
            storing: Vec::new(),
            trouble: None,
            // The first stretch does not follow on from the last run's.
            has_gap: true,
        }
    }

    pub fn note(&mut self, input: &Input) {
        if self.store.is_some() {
            input.append_to(&mut self.inputs);
        }
    }

    /// Notes a check of the state, by which a replay knows that it is exact, and writes what is due.
    pub fn end_second(&mut self, target: &Target) {
        if self.store.is_none() {
            return;
        }
        self.collect_results();
        self.note(&Input::check(&target.runtime));
        self.stretch_seconds += 1;
        let is_full = self.stretch_seconds >= MAX_STRETCH_SECONDS
            || self.stretch_bytes + self.inputs.len() >= MAX_STRETCH_BYTES;
        let is_write_due = self.stretch_seconds.is_multiple_of(SECONDS_BETWEEN_WRITES);
        if is_full || (is_write_due && self.has_gap) {
            self.begin_stretch(target);
        } else if is_write_due {
            self.flush();
        }
    }

    /// The words for an alarm, while the recording cannot be written.
    pub fn trouble(&self) -> Option<String> {
        self.trouble.clone()
    }

    /// Starts a stretch from the state that `target` has now.
    pub fn begin_stretch(&mut self, target: &Target) {
        self.flush();
        let had_gap = self.has_gap;
        self.has_gap = false;
        self.stretch_seconds = 0;
        self.stretch_bytes = 0;
        // Encoding the state takes longer than copying it, so that is left to the store's thread.
        let target = target.clone();
        self.write(move |store| {
            store.begin(|predecessor| {
                let follows_on = predecessor == Predecessor::Whole && !had_gap;
                Chunk::start(&target, follows_on)
            })
        });
    }

    /// Hands the gathered inputs to the store.
    pub fn flush(&mut self) {
        let inputs = std::mem::take(&mut self.inputs);
        self.stretch_bytes += inputs.len();
        if !self.has_gap && !inputs.is_empty() {
            self.write(move |store| store.append(&Chunk::Inputs(&inputs).to_bytes()));
        }
    }

    fn write(&mut self, job: impl FnOnce(&mut RecordingStore) -> io::Result<()> + Send + 'static) {
        self.collect_results();
        match &self.store {
            Some(store) if self.storing.len() < MAX_PENDING => {
                self.storing.push(store.ask(job));
            }
            _ => self.has_gap = true,
        }
    }

    /// After a failure, the next write that is due begins a new stretch.
    fn collect_results(&mut self) {
        while let Some(result) = self.storing.first_mut().and_then(Pending::take_if_done) {
            self.storing.remove(0);
            self.trouble =
                result.err().map(|error| format!("the recording cannot be written: {error}"));
            self.has_gap |= self.trouble.is_some();
        }
    }
}
