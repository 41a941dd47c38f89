//! WMPro's language, as the compiler and the editor see it.

use std::ops::Range;

use plantroom_base::project::{LanguageName, Project};
use plantroom_frontend::porting::KeywordTable;
use plantroom_frontend::{FrontEnd, Lowering, Style};
use plantroom_model::manifest::Manifest;

use super::words;
use crate::dialect::{BeginLowering, Dialect};
use crate::script::editor;

/// WMPro's front end.
pub struct Wmpro {
    pub(crate) begin: BeginLowering,
}

impl Wmpro {
    pub const NAME: LanguageName = Dialect::Wmpro.name();
}

impl FrontEnd for Wmpro {
    fn name(&self) -> LanguageName {
        Self::NAME
    }

    fn owns_path(&self, path: &str) -> bool {
        Dialect::of_path(path) == Some(Dialect::Wmpro)
    }

    fn begin<'a>(&self, project: &'a Project, manifest: &Manifest) -> Box<dyn Lowering + 'a> {
        (self.begin)(project, manifest)
    }

    fn comment_mark(&self) -> &'static str {
        "%"
    }

    fn path_hint(&self) -> Option<&'static str> {
        Some(".gps")
    }

    fn family(&self) -> LanguageName {
        Dialect::Ultra.name()
    }

    fn takes_folders(&self) -> bool {
        true
    }

    fn folder_hint(&self) -> Option<&'static str> {
        Some("WMPro")
    }

    fn recognises(&self, text: &str) -> bool {
        matches!(
            editor::first_word(text),
            Some("USER" | "ROUTINE" | "GROUP" | "DEVICE" | "SCRIPT" | "NAME")
        )
    }

    fn keywords(&self) -> Vec<&'static str> {
        words::keywords().collect()
    }

    fn all_words(&self) -> Vec<&'static str> {
        words::keywords().filter(|word| !words::ONLY_IN_ULTRA.contains(word)).collect()
    }

    fn keyword_table(&self) -> Option<KeywordTable> {
        Some(KeywordTable { title: "WMPro", page: "wmpro.md", text: include_str!("porting.txt") })
    }

    fn shorthands(&self) -> &'static [(&'static str, &'static str)] {
        &[editor::IF_SHORTHAND, editor::IF_ELSE_SHORTHAND, editor::ROUTINE_SHORTHAND]
    }

    fn help(&self, word: &str) -> Option<&'static str> {
        editor::help(word)
    }

    fn comment_on(&self, text: &str, offset: usize) -> String {
        editor::comment_on(text, offset)
    }

    fn highlight(&self, line: &str) -> Vec<(Range<usize>, Style)> {
        editor::highlight(line, |word| words::keywords().any(|keyword| keyword == word))
    }
}
