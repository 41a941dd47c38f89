//! Which language a file is written in.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Language {
    Ultra,
}

impl Language {
    pub const NAMES: [(&str, Self); 1] = [("ultra", Self::Ultra)];

    /// By the file's extension, else by what it holds.
    pub fn detect(path: &str, text: &str) -> Option<Self> {
        Self::of_path(path).or_else(|| crate::ultra::recognises(text).then_some(Self::Ultra))
    }

    pub fn of_path(path: &str) -> Option<Self> {
        let (_, extension) = path.rsplit_once('.')?;
        extension.eq_ignore_ascii_case("upg").then_some(Self::Ultra)
    }
}
