//! Why an image cannot be written or opened.

use plantroom_vm::Flaw;

/// The format that is written. Every earlier one is read too.
pub const FORMAT: u32 = 2;
/// In bytes.
pub const MAX_SIZE: usize = 32 << 20;

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum ImageError {
    #[error("this is not a Plantroom image")]
    NotAnImage,
    #[error("the image is larger than {} MB", MAX_SIZE >> 20)]
    TooLarge,
    #[error("the image has format {0}, and this Plantroom reads up to format {FORMAT}; upgrade it")]
    UnknownFormat(u32),
    #[error("the image is damaged: its checksum does not match")]
    Checksum,
    #[error("the image is damaged: its contents cannot be read")]
    Unreadable,
    #[error("the image is damaged: {0}")]
    Path(String),
    #[error("the image is not safe to run: {0}")]
    Unsound(#[from] Flaw),
    /// Another release made the image, and this one finds an error in its sources. They can still be read.
    #[error(
        "Plantroom {made_by} built the project, and it does not compile with Plantroom {}: {place}: {message}",
        env!("CARGO_PKG_VERSION")
    )]
    DoesNotCompile { made_by: String, place: String, message: String },
}
