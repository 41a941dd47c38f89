//! Plays a gateway's recording a second at a time, and checks that it comes to the gateway's values.

mod comparison;
mod stretches;

use std::sync::Arc;

use plantroom_api::protocol::ReplayStatus;
use plantroom_api::recording::{Input, RecordingError};
use plantroom_api::target::Target;
use plantroom_base::time::WallTime;
use plantroom_formats::image::Image;
use plantroom_runtime::Runtime;

use comparison::{Comparison, Differences};
use stretches::Stretch;

/// Where a replay stands. The target that it is played on is the caller's.
#[derive(Clone, Debug)]
pub struct Replayer {
    stretches: Arc<[Stretch]>,
    /// The stretch in hand, and how many bytes of its inputs have been played.
    stretch: usize,
    offset: usize,
    /// Where the target runs an edited app, and the recorded one runs beside it.
    comparison: Option<Comparison>,
    seconds: u64,
    mismatch: Option<WallTime>,
    differences: Differences,
}

impl Replayer {
    /// Also returns the target that it should be played on.
    pub(crate) fn new(
        recording: &[u8],
        edited: Option<Image>,
    ) -> Result<(Self, Target), RecordingError> {
        let stretches = stretches::read(recording)?;
        let recorded = stretches.first().ok_or(RecordingError::Empty)?.start.clone();
        let mut target = recorded.clone();
        let mut comparison = None;
        if let Some(image) = edited
            && stretches.iter().any(|stretch| !is_same_app(&stretch.start.image, &image))
        {
            target.replace(image.clone());
            comparison = Some(Comparison::new(image, recorded));
        }
        let replayer = Self {
            stretches: stretches.into(),
            stretch: 0,
            offset: 0,
            comparison,
            seconds: 0,
            mismatch: None,
            differences: Differences::default(),
        };
        Ok((replayer, target))
    }

    /// Plays one second. Returns false at the end of the recording.
    pub(crate) fn step(&mut self, target: &mut Target) -> bool {
        let stretches = Arc::clone(&self.stretches);
        loop {
            let Stretch { inputs, legend, .. } = &stretches[self.stretch];
            let Some((input, rest)) = Input::take_from(&inputs[self.offset..], legend) else {
                let Some(next) = stretches.get(self.stretch + 1) else { return false };
                self.begin(next, target);
                continue;
            };
            self.offset = inputs.len() - rest.len();
            if let Input::Check(digest) = input {
                if legend.digest(self.recorded().unwrap_or(&target.runtime)) != digest {
                    self.mismatch.get_or_insert(target.runtime.wall_time());
                }
                self.seconds += 1;
                if let Some(comparison) = &self.comparison {
                    comparison.note_differences(
                        &target.runtime,
                        self.seconds,
                        &mut self.differences,
                    );
                }
                return true;
            }
            match &mut self.comparison {
                Some(comparison) => comparison.deliver(input, target),
                // What the gateway refused is refused again.
                None => _ = input.deliver(target),
            }
            target.runtime.take_outgoing();
        }
    }

    /// The gateway's own values, where an edited app runs beside them.
    pub fn recorded(&self) -> Option<&Runtime> {
        self.comparison.as_ref().map(Comparison::recorded)
    }

    pub fn status(&self) -> ReplayStatus {
        ReplayStatus {
            is_edited: self.comparison.is_some(),
            mismatch: self.mismatch,
            differences: self.differences.earliest_first(),
        }
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f64 {
        let size = |stretches: &[Stretch]| {
            stretches.iter().map(|stretch| stretch.inputs.len()).sum::<usize>()
        };
        let played = size(&self.stretches[..self.stretch]) + self.offset;
        played as f64 / size(&self.stretches).max(1) as f64
    }

    fn begin(&mut self, next: &Stretch, target: &mut Target) {
        self.stretch += 1;
        self.offset = 0;
        let Some(comparison) = &mut self.comparison else {
            target.runtime.continue_as(&next.start.runtime);
            target.image = next.start.image.clone();
            return;
        };
        let edited = target.image.clone();
        // After a restart, the edited app starts as a push onto the recorded state would.
        if !next.follows_on {
            target.runtime.continue_as(&next.start.runtime);
            target.replace(edited.clone());
        }
        *comparison = Comparison::new(edited, next.start.clone());
    }
}

/// The code of another release differs even where the sources are the same.
fn is_same_app(recorded: &Image, edited: &Image) -> bool {
    ***recorded.app() == ***edited.app() || recorded.project() == edited.project()
}
