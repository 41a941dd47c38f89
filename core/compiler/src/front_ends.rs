//! A set of front ends, and finding the one for a file.

use plantroom_base::graphic::is_graphic;
use plantroom_base::project::{File, LanguageName};
use plantroom_frontend::FrontEnd;
use plantroom_model::app::Picture;

/// The languages that a project may be written in. Where two claim a file, the earlier has it.
#[derive(Clone, Copy)]
pub struct FrontEnds<'f>(pub &'f [&'static dyn FrontEnd]);

impl FrontEnds<'_> {
    pub fn iter(self) -> impl Iterator<Item = &'static dyn FrontEnd> {
        self.0.iter().copied()
    }

    /// By what `--lang` and the project file call it.
    pub fn named(self, name: &str) -> Option<&'static dyn FrontEnd> {
        self.iter().find(|front_end| front_end.name() == name)
    }

    /// By the file's name alone.
    pub fn of_path(self, path: &str) -> Option<&'static dyn FrontEnd> {
        self.iter().find(|front_end| front_end.owns_path(path))
    }

    /// By the file's name, else by what it holds. A picture or a graphic is in no language, whatever its labels say.
    pub fn detect(self, path: &str, text: &str) -> Option<&'static dyn FrontEnd> {
        if Picture::owns_path(path) || is_graphic(path) {
            return None;
        }
        self.of_path(path).or_else(|| self.iter().find(|front_end| front_end.recognises(text)))
    }

    /// The names that a program's `language` can be.
    pub fn program_languages(self) -> impl Iterator<Item = LanguageName> {
        self.iter().filter(|front_end| front_end.has_programs()).map(|front_end| front_end.name())
    }

    /// The files that come with the languages.
    pub fn library(self) -> impl Iterator<Item = File<'static>> {
        self.iter().flat_map(|front_end| front_end.library())
    }
}
