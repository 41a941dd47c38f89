//! The file that `build` writes and `push` sends.
//!
//! | bytes | what |
//! | --- | --- |
//! | 8 | `PLANTRM\0` |
//! | 4 | format version, little-endian |
//! | 4 | CRC-32 of all that follows, little-endian |
//! | rest | the [`Project`], then the [`App`], in postcard |
//!
//! The sources come first and their layout is fixed. When the app's layout changes, raise
//! [`FORMAT`] and open older images by compiling their sources again.

use std::sync::Arc;

use plantroom_base::project;
use plantroom_compiler::Project;
use plantroom_model::app::{App, VerifiedApp};
use plantroom_vm::Flaw;

pub const FORMAT: u32 = 1;
pub const MAX_SIZE: usize = 32 << 20;

const MAGIC: &[u8; 8] = b"PLANTRM\0";
const CHECKSUM: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);

#[derive(Clone, Debug)]
pub struct Image {
    bytes: Arc<[u8]>,
    app: Arc<VerifiedApp>,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum ImageError {
    #[error("this is not a Plantroom image")]
    NotAnImage,
    #[error("the image is larger than {} MB", MAX_SIZE >> 20)]
    TooLarge,
    #[error("the image has format {0}, and this Plantroom reads format {FORMAT}; upgrade it")]
    UnknownFormat(u32),
    #[error("the image is damaged: its checksum does not match")]
    Checksum,
    #[error("the image is damaged: its contents cannot be read")]
    Unreadable,
    #[error("the image is damaged: {0}")]
    Path(String),
    #[error("the image is not safe to run: {0}")]
    Unsound(#[from] Flaw),
}

impl Image {
    pub fn new(project: &Project, app: App) -> Result<Self, ImageError> {
        let bytes = encode(project, &app)?;
        Ok(Self { bytes: bytes.into(), app: Arc::new(VerifiedApp::new(app)?) })
    }

    /// Reads and verifies an image.
    pub fn open(bytes: &[u8]) -> Result<Self, ImageError> {
        let (_, rest) = read_project(bytes)?;
        let Ok((app, [])) = postcard::take_from_bytes::<App>(rest) else {
            return Err(ImageError::Unreadable);
        };
        Ok(Self { bytes: bytes.into(), app: Arc::new(VerifiedApp::new(app)?) })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn app(&self) -> &Arc<VerifiedApp> {
        &self.app
    }

    /// Tells two images apart at a glance: the checksum, in hexadecimal.
    pub fn fingerprint(&self) -> String {
        self.bytes[12..16].iter().rev().map(|byte| format!("{byte:02x}")).collect()
    }

    /// The sources that the image was built from.
    pub fn project(&self) -> Project {
        read_project(&self.bytes).map(|(project, _)| project).unwrap_or_default()
    }
}

impl PartialEq for Image {
    fn eq(&self, other: &Self) -> bool {
        self.bytes == other.bytes
    }
}

pub fn is_image(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC)
}

/// Lays an app out as an image without verifying it.
pub fn encode(project: &Project, app: &App) -> Result<Vec<u8>, ImageError> {
    let body = postcard::to_allocvec(&(project, app)).map_err(|_| ImageError::Unreadable)?;
    let checksum = CHECKSUM.checksum(&body).to_le_bytes();
    let bytes = [&MAGIC[..], &FORMAT.to_le_bytes(), &checksum, &body].concat();
    if bytes.len() > MAX_SIZE { Err(ImageError::TooLarge) } else { Ok(bytes) }
}

/// Checks that the bytes are an undamaged image, of whichever format. Returns that and the body.
pub fn check_sum(bytes: &[u8]) -> Result<(u32, &[u8]), ImageError> {
    if bytes.len() > MAX_SIZE {
        return Err(ImageError::TooLarge);
    }
    let rest = bytes.strip_prefix(MAGIC).ok_or(ImageError::NotAnImage)?;
    let (format, rest) = rest.split_first_chunk().ok_or(ImageError::Unreadable)?;
    let (checksum, body) = rest.split_first_chunk().ok_or(ImageError::Unreadable)?;
    let is_whole = CHECKSUM.checksum(body) == u32::from_le_bytes(*checksum);
    is_whole.then_some((u32::from_le_bytes(*format), body)).ok_or(ImageError::Checksum)
}

fn read_project(bytes: &[u8]) -> Result<(Project, &[u8]), ImageError> {
    let (format, body) = check_sum(bytes)?;
    if format != FORMAT {
        return Err(ImageError::UnknownFormat(format));
    }
    let (project, rest) =
        postcard::take_from_bytes::<Project>(body).map_err(|_| ImageError::Unreadable)?;
    for path in project.files.keys() {
        project::validate_path(path).map_err(|error| ImageError::Path(error.to_string()))?;
    }
    Ok((project, rest))
}
