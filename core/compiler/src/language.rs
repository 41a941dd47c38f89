//! The one list of languages, and what an editor is told of each.

use std::ops::Range;

use plantroom_base::project::{self, File, FileId, LanguageName};
use plantroom_base::suggest::Choices;
use plantroom_base::text::{self, DecodeError};
use plantroom_frontend::{FrontEnd, Style};
use plantroom_model::manifest;
use serde::{Deserialize, Serialize};

use crate::front_ends::FrontEnds;

/// Makes [`Language`] and [`FrontEnds::STANDARD`] of the list below, so that the two cannot disagree.
macro_rules! languages {
    (programs { $($program:ident => $compiler:path,)* } others { $($other:ident => $checker:path,)* }) => {
        /// Which language a file is written in.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[serde(rename_all = "lowercase")]
        pub enum Language {
            $($program,)*
            $($other,)*
        }

        impl Language {
            /// Those that a program can be written in, each with its name.
            pub const FOR_PROGRAMS: &[(&str, Self)] = &[$((<$compiler>::NAME, Self::$program)),*];

            const ALL: &[Self] = &[$(Self::$program,)* $(Self::$other,)*];

            /// Its crate's answer to all that the compiler and the editor ask.
            pub fn front_end(self) -> &'static dyn FrontEnd {
                match self {
                    $(Self::$program => &$compiler,)*
                    $(Self::$other => &$checker,)*
                }
            }
        }

        impl FrontEnds<'static> {
            /// Those of every [`Language`].
            pub const STANDARD: Self = Self(&[$(&$compiler,)* $(&$checker,)*]);
        }
    };
}

// A new language is one more line at the end of `programs`. Its type has a constant `NAME`, which is the variant's
// name in lower case. Where two languages claim a file, the earlier has it.
languages! {
    programs {
        Ultra => plantroom_abelko::Ultra,
        Diagram => plantroom_abelko::Diagrams,
        Wmpro => plantroom_abelko::Wmpro,
        Taskfile => plantroom_taskfile::TaskFile,
        Spl => plantroom_spl::Spl,
        Openbas => plantroom_openbas::OpenBas,
    }
    others {
        Scenario => plantroom_scenario::Scenarios,
    }
}

/// A folder with a project file, or one lone source file.
pub type Project = project::Project<Language>;
/// As much of the project file as is sound.
pub type Manifest = manifest::Manifest<Language>;
/// What the project file says of one program.
pub type ProgramEntry = manifest::ProgramEntry<Language>;

impl Language {
    /// What `--lang` and the project file call it.
    pub fn name(self) -> LanguageName {
        self.front_end().name()
    }

    /// The opposite of [`Self::name`].
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|language| language.name() == name)
    }

    /// By the file's extension, else by what it holds.
    pub fn detect(path: &str, text: &str) -> Option<Self> {
        Self::named(FrontEnds::STANDARD.detect(path, text)?.name())
    }

    /// By the file's name alone.
    pub fn of_path(path: &str) -> Option<Self> {
        Self::named(FrontEnds::STANDARD.of_path(path)?.name())
    }

    /// The paths that a file in any language may include; see [`FrontEnd::included_paths`].
    pub fn included_paths(path: &str, text: &str) -> Vec<String> {
        let file = File { id: FileId::default(), path, text };
        FrontEnds::STANDARD.iter().flat_map(|front_end| front_end.included_paths(file)).collect()
    }

    /// What starts a comment that runs to the end of its line.
    pub fn comment_mark(self) -> &'static str {
        self.front_end().comment_mark()
    }

    /// The words that completion offers.
    pub fn keywords(self) -> Vec<&'static str> {
        self.front_end().keywords()
    }

    /// Each short word, and its outline with a `|` where typing goes on.
    pub fn shorthands(self) -> &'static [(&'static str, &'static str)] {
        self.front_end().shorthands()
    }

    /// For one of the language's own words.
    pub fn help(self, word: &str) -> Option<&'static str> {
        self.front_end().help(word)
    }

    /// What the author says of the name that is declared at `offset`.
    pub fn comment_on(self, text: &str, offset: usize) -> String {
        self.front_end().comment_on(text, offset)
    }
}

impl Choices for Language {
    const CHOICES: &'static [(&'static str, Self)] = Self::FOR_PROGRAMS;
}

/// The project as front ends see it.
pub fn by_language_name(project: &Project) -> project::Project {
    project::Project {
        files: project.files.clone(),
        language: project.language.map(Language::name),
    }
}

/// The coloured byte ranges of one line, in order.
pub fn highlight(language: Language, text: &str) -> Vec<(Range<usize>, Style)> {
    language.front_end().highlight(text)
}

/// Reads any text file that a user hands in; see [`text::decode`].
pub fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    text::decode(bytes, |text| {
        FrontEnds::STANDARD
            .iter()
            .any(|front_end| front_end.may_be_cyrillic() && front_end.recognises(text))
    })
}

#[cfg(test)]
mod tests {
    use encoding_rs::{UTF_8, WINDOWS_1251, WINDOWS_1252};

    use super::*;

    #[test]
    fn a_task_file_is_cyrillic_or_western_as_its_words_are() {
        let file = include_str!("../../../examples/pump-station/level.txt");
        for (encoding, comment) in [
            (WINDOWS_1251, "# Насос вкл., її рівень\n"),
            (WINDOWS_1251, "# Да\n"),
            (WINDOWS_1252, "# Nivå på ön, été à Århus\n"),
            (UTF_8, "# Насос\n"),
        ] {
            let text = format!("{comment}{file}");
            assert_eq!(decode(&encoding.encode(&text).0), Ok(text));
        }
    }
}
