//! Which language a file is written in, and what an editor is told of each.

use serde::{Deserialize, Serialize};

use crate::{openbas, scenario, spl, taskfile, ultra};

/// Images hold these by position, so a new one goes last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Language {
    Ultra,
    Diagram,
    Wmpro,
    Taskfile,
    Spl,
    Openbas,
    /// No program is written in it.
    Scenario,
}

impl Language {
    pub const NAMES: [(&str, Self); 6] = [
        ("ultra", Self::Ultra),
        ("diagram", Self::Diagram),
        ("wmpro", Self::Wmpro),
        ("taskfile", Self::Taskfile),
        ("spl", Self::Spl),
        ("openbas", Self::Openbas),
    ];

    /// By the file's extension, else by what it holds.
    pub fn detect(path: &str, text: &str) -> Option<Self> {
        let by_content = || {
            taskfile::recognises(text)
                .then_some(Self::Taskfile)
                .or_else(|| spl::recognises(text).then_some(Self::Spl))
                .or_else(|| ultra::dialect_of(text))
                .or_else(|| openbas::recognises(text).then_some(Self::Openbas))
        };
        Self::of_path(path).or_else(by_content)
    }

    pub fn of_path(path: &str) -> Option<Self> {
        match &*path.rsplit_once('.')?.1.to_lowercase() {
            "upg" => Some(Self::Ultra),
            "fbd" => Some(Self::Diagram),
            "gps" | "gpss" => Some(Self::Wmpro),
            "spl" | "spi" => Some(Self::Spl),
            "scenario" => Some(Self::Scenario),
            _ => openbas::place_of(path).map(|_| Self::Openbas),
        }
    }

    pub fn comment_mark(self) -> &'static str {
        match self {
            Self::Ultra | Self::Wmpro => "%",
            Self::Diagram | Self::Taskfile | Self::Scenario => "#",
            Self::Spl | Self::Openbas => "//",
        }
    }

    pub fn keywords(self) -> Vec<&'static str> {
        match self {
            Self::Ultra | Self::Wmpro => ultra::keywords(self).collect(),
            Self::Taskfile => taskfile::keywords().collect(),
            Self::Spl => spl::keywords().collect(),
            Self::Openbas => openbas::keywords().collect(),
            Self::Scenario => scenario::keywords().collect(),
            Self::Diagram => Vec::new(),
        }
    }

    /// Each short word, and its outline with a `|` where typing goes on.
    pub fn shorthands(self) -> &'static [(&'static str, &'static str)] {
        match self {
            Self::Ultra => ultra::SHORTHANDS,
            Self::Wmpro => &ultra::SHORTHANDS[2..5],
            Self::Taskfile => taskfile::SHORTHANDS,
            Self::Spl => spl::SHORTHANDS,
            Self::Openbas => openbas::SHORTHANDS,
            Self::Diagram | Self::Scenario => &[],
        }
    }

    /// For one of the language's own words.
    pub fn help(self, word: &str) -> Option<&'static str> {
        match self {
            Self::Ultra | Self::Wmpro => ultra::help(word),
            Self::Taskfile => taskfile::help(word),
            Self::Spl => spl::help(word).or_else(|| spl::help(&format!("#{word}"))),
            Self::Openbas => openbas::help(word),
            Self::Scenario => scenario::help(word),
            Self::Diagram => None,
        }
    }

    /// What the author says of the name that is declared at `offset`.
    pub fn comment_on(self, text: &str, offset: usize) -> String {
        match self {
            Self::Ultra | Self::Wmpro => ultra::comment_on(text, offset),
            Self::Taskfile => crate::assist::comments_above(text, offset, &["#"]),
            Self::Spl => crate::assist::comments_above(text, offset, &["//", ";"]),
            Self::Openbas => openbas::comment_on(text, offset),
            Self::Diagram | Self::Scenario => String::new(),
        }
    }
}
