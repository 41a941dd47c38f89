//! The file of all that entered a gateway's runtime.
//!
//! A recording is `PLANREC\0`, its format as four bytes, and chunks. Each chunk stands behind its length and its
//! CRC-32, so that a file can be appended to and a torn end does no harm. A stretch is an image, a state, and the
//! inputs from then on.
//!
//! Each image and each state says its own format, so stretches from before and after an upgrade can share a file.

mod error;
mod input;
mod stretch;

pub use error::{FORMAT, MAX_SIZE, RecordingError};
pub use input::StoredInput;
pub use stretch::{Legend, RecordedApp, digest, encode_state};

use crate::envelope::checksum_of;

const MAGIC: &[u8; 8] = b"PLANREC\0";

pub fn header() -> Vec<u8> {
    [&MAGIC[..], &FORMAT.to_le_bytes()].concat()
}

/// What follows the header.
pub fn read_body(recording: &[u8]) -> Result<&[u8], RecordingError> {
    let after_magic = recording.strip_prefix(MAGIC).ok_or(RecordingError::NotARecording)?;
    let (format, body) = after_magic.split_first_chunk().ok_or(RecordingError::NotARecording)?;
    if recording.len() > MAX_SIZE {
        return Err(RecordingError::TooLarge);
    }
    match u32::from_le_bytes(*format) {
        1..=FORMAT => Ok(body),
        other => Err(RecordingError::UnknownFormat(other)),
    }
}

/// Puts a chunk's length and checksum before it.
pub fn wrap_chunk(chunk: &[u8]) -> Vec<u8> {
    let head = (chunk.len() as u32, checksum_of(chunk).to_le_bytes());
    // Two numbers can always be encoded.
    let mut bytes = postcard::to_allocvec(&head).unwrap_or_default();
    bytes.extend_from_slice(chunk);
    bytes
}

/// The chunk at the start of `bytes`, and what follows it. None where it is torn or damaged.
pub fn unwrap_chunk(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let ((length, checksum), after_head) =
        postcard::take_from_bytes::<(u32, [u8; 4])>(bytes).ok()?;
    let (chunk, rest) = after_head.split_at_checked(length as usize)?;
    if checksum_of(chunk).to_le_bytes() != checksum {
        return None;
    }
    Some((chunk, rest))
}
