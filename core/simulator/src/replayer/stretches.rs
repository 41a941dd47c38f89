//! Reads a recording into its stretches.

use plantroom_api::recording::{self, Chunk, RecordingError};
use plantroom_api::target::Target;
use plantroom_formats::recording::{Legend, RecordedApp};

/// A state, and the inputs from then on.
#[derive(Debug)]
pub struct Stretch {
    pub start: Target,
    /// False after a restart of the agent, or a gap in the recording.
    pub follows_on: bool,
    pub legend: Legend,
    pub inputs: Vec<u8>,
}

pub fn read(recording: &[u8]) -> Result<Vec<Stretch>, RecordingError> {
    let body = recording::read_body(recording)?;
    let mut stretches = Vec::<Stretch>::new();
    let mut app = None::<RecordedApp>;
    let mut bytes_read = 0;
    for (chunk, end) in recording::chunks(body) {
        match chunk {
            // Every stretch repeats its image, and opening one may mean compiling it.
            Chunk::Image(bytes) if app.as_ref().is_some_and(|known| known.bytes() == bytes) => {}
            Chunk::Image(bytes) => app = Some(RecordedApp::new(bytes)),
            Chunk::State { state, follows_on } => {
                let app = app.as_mut().ok_or(RecordingError::UnfittingState)?;
                let (image, runtime, legend) = app.resume(state)?;
                stretches.push(Stretch {
                    start: Target { image, runtime },
                    follows_on,
                    legend,
                    inputs: Vec::new(),
                });
            }
            Chunk::Inputs(bytes) => {
                if let Some(stretch) = stretches.last_mut() {
                    stretch.inputs.extend(bytes);
                }
            }
        }
        bytes_read = end;
    }
    if bytes_read < body.len() {
        return Err(RecordingError::DamagedAfter(bytes_read));
    }
    Ok(stretches)
}
