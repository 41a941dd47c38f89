//! Why a recording cannot be opened.

use crate::image_error::ImageError;

/// The format that is written. Every earlier one is read too.
pub const FORMAT: u32 = 2;
/// In bytes.
pub const MAX_SIZE: usize = 256 << 20;

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum RecordingError {
    #[error("this is not a Plantroom recording")]
    NotARecording,
    #[error("the recording is larger than {} MB", MAX_SIZE >> 20)]
    TooLarge,
    #[error(
        "the recording has format {0}, and this Plantroom reads up to format {FORMAT}; upgrade it"
    )]
    UnknownFormat(u32),
    #[error("the recording is empty")]
    Empty,
    #[error("the recording is damaged after {0} bytes")]
    DamagedAfter(usize),
    #[error("the recording is damaged: a state does not fit its app")]
    UnfittingState,
    #[error(transparent)]
    Image(#[from] ImageError),
}
