//! UltraScript, as the compiler and the editor see it.

use std::ops::Range;

use plantroom_base::project::{File, LanguageName, Project};
use plantroom_frontend::porting::KeywordTable;
use plantroom_frontend::{FrontEnd, Lowering, Style};
use plantroom_model::manifest::Manifest;

use super::standard_blocks;
use crate::dialect::{BeginLowering, Dialect};
use crate::script::words::DEFINITIONS;
use crate::script::{editor, words};

/// UltraScript's front end.
pub struct Ultra {
    pub(crate) begin: BeginLowering,
}

/// `|` is where typing goes on.
const SHORTHANDS: &[(&str, &str)] = &[
    (
        "app",
        "APPLICATION |\n  INPUTS\n  OUTPUTS\n\n  ROUTINE Main\n  BEGIN\n  END;\nEND APPLICATION;",
    ),
    ("buff", "BUFFER |[60];"),
    editor::IF_SHORTHAND,
    editor::IF_ELSE_SHORTHAND,
    editor::ROUTINE_SHORTHAND,
    ("srout", "SUBROUTINE |\nBEGIN\n  \nEND;"),
];

impl Ultra {
    pub const NAME: LanguageName = Dialect::Ultra.name();
}

impl FrontEnd for Ultra {
    fn name(&self) -> LanguageName {
        Self::NAME
    }

    fn owns_path(&self, path: &str) -> bool {
        Dialect::of_path(path) == Some(Dialect::Ultra)
    }

    fn begin<'a>(&self, project: &'a Project, manifest: &Manifest) -> Box<dyn Lowering + 'a> {
        (self.begin)(project, manifest)
    }

    fn comment_mark(&self) -> &'static str {
        "%"
    }

    fn path_hint(&self) -> Option<&'static str> {
        Some(".upg")
    }

    fn has_drivers(&self) -> bool {
        true
    }

    fn starts_program(&self, _project: &Project, _file: File) -> bool {
        // A file may hold only parts of other applications; `top_applications` finds the programs.
        false
    }

    fn library(&self) -> Vec<File<'static>> {
        standard_blocks::files().map(|(_, file)| file).collect()
    }

    fn recognises(&self, text: &str) -> bool {
        let Some(first) = editor::first_word(text) else { return false };
        DEFINITIONS.iter().any(|word| first.eq_ignore_ascii_case(word))
    }

    fn keywords(&self) -> Vec<&'static str> {
        words::keywords().collect()
    }

    fn all_words(&self) -> Vec<&'static str> {
        words::keywords().chain(editor::builtin_words()).collect()
    }

    fn keyword_table(&self) -> Option<KeywordTable> {
        let text = include_str!("porting.txt");
        Some(KeywordTable { title: "UltraScript", page: "ultrascript.md", text })
    }

    fn shorthands(&self) -> &'static [(&'static str, &'static str)] {
        SHORTHANDS
    }

    fn help(&self, word: &str) -> Option<&'static str> {
        editor::help(word)
    }

    fn comment_on(&self, text: &str, offset: usize) -> String {
        editor::comment_on(text, offset)
    }

    fn highlight(&self, line: &str) -> Vec<(Range<usize>, Style)> {
        editor::highlight(line, words::is_keyword)
    }
}
