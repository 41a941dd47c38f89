//! How far a value can be trusted.

use serde::{Deserialize, Serialize};

/// The quality of a device's value, which an input that is wired from it shares.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Quality {
    /// It has not been read yet.
    Unknown,
    Good,
    /// The last attempt to read it failed, or the next is long overdue.
    Stale,
    /// Its device has failed, or so have as many attempts to read it.
    Failed,
}
