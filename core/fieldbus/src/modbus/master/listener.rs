//! The master's caller, which alone knows what an answer should say.

/// Judges the frames that the master finds, and learns what became of every received byte.
pub trait Listener {
    /// Takes `frame` as the answer if it is one, and otherwise changes nothing.
    fn offer(&mut self, frame: &[u8], offer: Offer) -> bool;
    /// Tells what became of `bytes`, for the bus monitor.
    fn note(&mut self, heard: Heard, bytes: &[u8]);
}

/// How far an offered frame can be trusted to come from the device.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Offer {
    Plain,
    /// The bytes equal the question, so they may be its echo, and must deliver no value.
    MaybeEcho,
}

/// What became of some received bytes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Heard {
    Answer,
    Echo,
    Dropped,
}
