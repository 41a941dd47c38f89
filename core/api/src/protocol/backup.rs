//! A gateway's backup, as a message and as a file.

use plantroom_runtime::Kept;
use serde::{Deserialize, Serialize};

use super::accounts::User;
use super::bytes::Bytes;
use super::checklist::Checklist;

/// An editor on Windows may put this before the text.
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// All that a replacement gateway needs, as one JSON file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Backup {
    pub format: u32,
    pub image: Option<Bytes>,
    pub kept: Vec<Kept>,
    pub users: Vec<User>,
    /// None where nothing has been verified. Restoring such a backup leaves a gateway's checklist as it is.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub checklist: Option<Checklist>,
}

/// Why a backup cannot be restored.
#[derive(Debug, thiserror::Error)]
pub enum BackupError {
    #[error("this is not a whole Plantroom backup: {0}")]
    Unreadable(serde_json::Error),
    #[error("the backup has format {0}, and this Plantroom reads {supported}", supported = Backup::FORMAT)]
    UnknownFormat(u32),
}

impl Backup {
    /// The format that this release writes and reads.
    pub const FORMAT: u32 = 1;

    /// Reads a backup's file.
    pub fn parse(bytes: &[u8]) -> Result<Self, BackupError> {
        #[derive(Deserialize)]
        struct Versioned {
            format: u32,
        }
        let text = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes);
        // The format is read first, so that a later release's backup is not called damaged.
        let Versioned { format } = serde_json::from_slice(text).map_err(BackupError::Unreadable)?;
        Self::validate_format(format)?;
        serde_json::from_slice(text).map_err(BackupError::Unreadable)
    }

    pub fn validate_format(format: u32) -> Result<(), BackupError> {
        if format != Self::FORMAT {
            return Err(BackupError::UnknownFormat(format));
        }
        Ok(())
    }

    pub fn to_file(&self) -> Vec<u8> {
        serde_json::to_vec_pretty(self).unwrap_or_default()
    }
}
