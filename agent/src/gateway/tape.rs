//! Gathers what enters the runtime on the control thread, for the recording's thread to store.

use plantroom_core::replay::{Chunk, Input};
use plantroom_core::target::Target;

use crate::store::Reel;
use crate::worker::{Pending, Worker};

/// In seconds. A power cut loses no more of the recording than this.
const WRITE_EVERY: u32 = 60;
const LONGEST_STRETCH: u32 = 3600;
/// In bytes, so that a stretch fits in one message.
const LARGEST_STRETCH: usize = 4 << 20;
const MAX_PENDING: usize = 10;

pub struct Tape {
    /// With none, nothing is recorded.
    reel: Option<Worker<Reel>>,
    inputs: Vec<u8>,
    /// Of the stretch in hand.
    seconds: u32,
    size: usize,
    storing: Vec<Pending<()>>,
    /// Whether inputs have been dropped, because the disk hangs.
    has_gap: bool,
}

impl Tape {
    pub fn new(reel: Option<Worker<Reel>>) -> Self {
        Self { reel, inputs: Vec::new(), seconds: 0, size: 0, storing: Vec::new(), has_gap: true }
    }

    pub fn note(&mut self, input: &Input) {
        if self.reel.is_some() {
            input.append_to(&mut self.inputs);
        }
    }

    pub fn end_second(&mut self, target: &Target) {
        if self.reel.is_none() {
            return;
        }
        self.note(&Input::check(&target.runtime));
        self.seconds += 1;
        if self.seconds >= LONGEST_STRETCH || self.size + self.inputs.len() >= LARGEST_STRETCH {
            self.begin(target);
        } else if self.seconds.is_multiple_of(WRITE_EVERY) {
            if self.has_gap { self.begin(target) } else { self.flush() }
        }
    }

    /// Starts a stretch from the state that `target` has now.
    pub fn begin(&mut self, target: &Target) {
        self.flush();
        let (target, had_gap) = (target.clone(), std::mem::take(&mut self.has_gap));
        (self.seconds, self.size) = (0, 0);
        self.store(move |reel| reel.begin(|is_whole| Chunk::start(&target, is_whole && !had_gap)));
    }

    pub fn flush(&mut self) {
        let inputs = std::mem::take(&mut self.inputs);
        self.size += inputs.len();
        if !self.has_gap && !inputs.is_empty() {
            self.store(move |reel| reel.append(&Chunk::Inputs(&inputs).to_bytes()));
        }
    }

    fn store(&mut self, write: impl FnOnce(&mut Reel) -> std::io::Result<()> + Send + 'static) {
        self.storing.retain_mut(|storing| !storing.is_done());
        match self.reel.as_ref().filter(|_| self.storing.len() < MAX_PENDING) {
            Some(reel) => self.storing.push(reel.ask(|reel| {
                write(reel).unwrap_or_else(|error| {
                    tracing::warn!("the recording cannot be written: {error}")
                })
            })),
            None => self.has_gap = true,
        }
    }
}
