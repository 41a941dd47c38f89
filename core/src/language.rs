//! Which language a file is written in, and what an editor is told of each.

use serde::{Deserialize, Serialize};

use crate::ultra;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Language {
    Ultra,
    Diagram,
}

impl Language {
    pub const NAMES: [(&str, Self); 2] = [("ultra", Self::Ultra), ("diagram", Self::Diagram)];

    /// By the file's extension, else by what it holds.
    pub fn detect(path: &str, text: &str) -> Option<Self> {
        Self::of_path(path).or_else(|| ultra::recognises(text).then_some(Self::Ultra))
    }

    pub fn of_path(path: &str) -> Option<Self> {
        match &*path.rsplit_once('.')?.1.to_lowercase() {
            "upg" => Some(Self::Ultra),
            "fbd" => Some(Self::Diagram),
            _ => None,
        }
    }

    pub fn keywords(self) -> Vec<&'static str> {
        match self {
            Self::Ultra => ultra::keywords().collect(),
            Self::Diagram => Vec::new(),
        }
    }

    /// Each short word, and its outline with a `|` where typing goes on.
    pub fn shorthands(self) -> &'static [(&'static str, &'static str)] {
        match self {
            Self::Ultra => ultra::SHORTHANDS,
            Self::Diagram => &[],
        }
    }

    /// For one of the language's own words.
    pub fn help(self, word: &str) -> Option<&'static str> {
        match self {
            Self::Ultra => ultra::help(word),
            Self::Diagram => None,
        }
    }

    /// What the author says of the name that is declared at `offset`.
    pub fn comment_on(self, text: &str, offset: usize) -> String {
        match self {
            Self::Ultra => ultra::comment_on(text, offset),
            Self::Diagram => String::new(),
        }
    }
}
