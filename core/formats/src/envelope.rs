//! The layout of an image's bytes. It never changes: what is new goes in a new section.
//!
//! | bytes | what |
//! | --- | --- |
//! | 8 | `PLANTRM\0` |
//! | 4 | the format, little-endian |
//! | 4 | CRC-32 of all that follows, little-endian |
//! | rest | a list of sections, each a name and some bytes, in postcard |
//!
//! A reader passes over a section that it does not know, so it can also open the image of a later release.
//!
//! | section | holds, in postcard |
//! | --- | --- |
//! | `files` | each source's path and text |
//! | `language` | the name of a lone file's language, or none |
//! | `zone` | the time zone's name, and its rules as TZif |
//! | `models` | whether the plant models are part of the app |
//! | `release` | the version of the Plantroom that wrote it |
//! | `code` | the mark of the compiler, then the app in that compiler's own layout |

use std::collections::BTreeMap;

use plantroom_base::time::ZoneRules;
use serde::{Deserialize, Serialize};

use crate::image_error::{FORMAT, ImageError, MAX_SIZE};

const MAGIC: &[u8; 8] = b"PLANTRM\0";
const CHECKSUM: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);

/// The sections that say which app an image is. Two images that agree in these are the same version of a project.
const IDENTIFYING: [&str; 4] = ["files", "language", "zone", "models"];
/// Far more than any release will have, and few enough that a crafted list takes no memory to speak of.
const MAX_SECTIONS: usize = 1000;

/// What an app can be compiled from again, by any later release.
pub struct Sources {
    pub files: BTreeMap<String, String>,
    pub language: Option<String>,
    pub zone: ZoneRules,
    pub has_models: bool,
    pub release: String,
}

/// An image's sections, each with its name.
pub struct Sections<'b>(Vec<(&'b str, &'b [u8])>);

pub fn is_image(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC)
}

/// Checks that the bytes are an undamaged image, of whichever format. Returns that format and the body.
pub fn check_sum(bytes: &[u8]) -> Result<(u32, &[u8]), ImageError> {
    if bytes.len() > MAX_SIZE {
        return Err(ImageError::TooLarge);
    }
    let rest = bytes.strip_prefix(MAGIC).ok_or(ImageError::NotAnImage)?;
    let (format, rest) = rest.split_first_chunk().ok_or(ImageError::Unreadable)?;
    let (checksum, body) = rest.split_first_chunk().ok_or(ImageError::Unreadable)?;
    if CHECKSUM.checksum(body) != u32::from_le_bytes(*checksum) {
        return Err(ImageError::Checksum);
    }
    Ok((u32::from_le_bytes(*format), body))
}

/// The checksum that stands in the header of an image with this body.
pub fn checksum_of(body: &[u8]) -> u32 {
    CHECKSUM.checksum(body)
}

/// Returns the image's bytes and its fingerprint.
pub fn seal(sources: &Sources, code: &impl Serialize) -> Result<(Vec<u8>, u32), ImageError> {
    let files = to_bytes(&sources.files)?;
    let language = to_bytes(&sources.language)?;
    let zone = to_bytes(&(&sources.zone.name, &sources.zone.data))?;
    let models = to_bytes(&sources.has_models)?;
    let release = to_bytes(&sources.release)?;
    let code = to_bytes(code)?;
    let sections = Sections(vec![
        ("files", &files),
        ("language", &language),
        ("zone", &zone),
        ("models", &models),
        ("release", &release),
        ("code", &code),
    ]);
    let body = sections.to_bytes()?;
    let bytes =
        [&MAGIC[..], &FORMAT.to_le_bytes(), &checksum_of(&body).to_le_bytes(), &body].concat();
    if bytes.len() > MAX_SIZE {
        return Err(ImageError::TooLarge);
    }
    Ok((bytes, sections.fingerprint()))
}

impl<'b> Sections<'b> {
    pub fn read(body: &'b [u8]) -> Result<Self, ImageError> {
        let (count, mut rest) = take::<usize>(body)?;
        if count > MAX_SECTIONS {
            return Err(ImageError::Unreadable);
        }
        let mut sections = Vec::new();
        for _ in 0..count {
            let (section, after) = take(rest)?;
            sections.push(section);
            rest = after;
        }
        Ok(Self(sections))
    }

    pub fn sources(&self) -> Result<Sources, ImageError> {
        let (name, data) = self.value("zone")?;
        Ok(Sources {
            files: self.value("files")?,
            language: self.value("language")?,
            zone: ZoneRules { name, data },
            has_models: self.value("models")?,
            release: self.value("release")?,
        })
    }

    /// The compiled app's bytes, if the compiler with this mark made them.
    pub fn code_by(&self, mark: &str) -> Option<&'b [u8]> {
        let (made_by, code) = take::<&str>(self.find("code")?).ok()?;
        if made_by == mark { Some(code) } else { None }
    }

    /// It leaves the code out, so that it stays the same when a later release builds the same project.
    pub fn fingerprint(&self) -> u32 {
        let mut digest = CHECKSUM.digest();
        for name in IDENTIFYING {
            digest.update(self.find(name).unwrap_or_default());
        }
        digest.finalize()
    }

    fn to_bytes(&self) -> Result<Vec<u8>, ImageError> {
        let mut body = to_bytes(&self.0.len())?;
        for (name, bytes) in &self.0 {
            // The same as postcard makes of the pair, without going through it byte by byte.
            body.extend(to_bytes(&(name, bytes.len()))?);
            body.extend_from_slice(bytes);
        }
        Ok(body)
    }

    fn find(&self, wanted: &str) -> Option<&'b [u8]> {
        self.0.iter().find(|(name, _)| *name == wanted).map(|(_, bytes)| *bytes)
    }

    fn value<T: Deserialize<'b>>(&self, name: &str) -> Result<T, ImageError> {
        let (value, _) = take(self.find(name).ok_or(ImageError::Unreadable)?)?;
        Ok(value)
    }
}

/// Reads one value, and also returns what follows it.
pub fn take<'b, T: Deserialize<'b>>(bytes: &'b [u8]) -> Result<(T, &'b [u8]), ImageError> {
    postcard::take_from_bytes(bytes).map_err(|_| ImageError::Unreadable)
}

fn to_bytes(value: &impl Serialize) -> Result<Vec<u8>, ImageError> {
    postcard::to_allocvec(value).map_err(|_| ImageError::Unreadable)
}
