//! The one thing that a language's crate gives the compiler.

use std::ops::Range;

use plantroom_base::diagnostic::Diagnostic;
use plantroom_base::project::{File, LanguageName, Project, Span};
use plantroom_model::app::VerifiedApp;
use plantroom_model::manifest::Manifest;

use crate::editing::{Style, comments_above};
use crate::ir::Builder;
use crate::lowering::Lowering;
use crate::porting::{KeywordTable, Subject};

/// One language: which files are written in it, how they are compiled, and what the editor shows of them.
///
/// A simple language needs only the first four methods. The compiler's `tests/tiny_language.rs` is a whole one.
pub trait FrontEnd: Sync {
    /// What `--lang` and the project file's `language` call it.
    fn name(&self) -> LanguageName;

    /// Whether a file's name alone says that it is in this language.
    fn owns_path(&self, path: &str) -> bool;

    /// Starts to compile one project. The result is given each of the project's programs in this language.
    fn begin<'a>(&self, project: &'a Project, manifest: &Manifest) -> Box<dyn Lowering + 'a>;

    /// What starts a comment that runs to the end of its line.
    fn comment_mark(&self) -> &'static str;

    /// Whether `text` starts as this language does. It is asked only of a file whose name does not tell.
    fn recognises(&self, _text: &str) -> bool {
        false
    }

    /// What to call a file so that [`Self::owns_path`] holds, like `.upg`, for someone who is told to rename one.
    fn path_hint(&self) -> Option<&'static str> {
        None
    }

    /// A clause on how its files start, for a language that [`Self::recognises`] alone can tell.
    fn content_hint(&self) -> Option<&'static str> {
        None
    }

    /// Whether its vendor's tools save files in Windows-1251.
    fn may_be_cyrillic(&self) -> bool {
        false
    }

    /// False for a language whose files only go along with a project's programs.
    fn has_programs(&self) -> bool {
        true
    }

    /// Whether a folder of its files can be one program.
    fn takes_folders(&self) -> bool {
        false
    }

    /// What the vendor's controller calls the folder that it runs. Such a folder needs no project file.
    fn folder_name(&self) -> Option<&'static str> {
        None
    }

    /// What its files are called, like `task files`, for someone who is told which languages take folders.
    fn folder_hint(&self) -> Option<&'static str> {
        None
    }

    /// Whether a device's `source` is written in it.
    fn has_drivers(&self) -> bool {
        false
    }

    /// Whether its programs go on where they were after a short outage, where the project file does not say.
    /// A vendor's controller starts its scripts afresh, and scripts are written to expect that.
    fn resumes(&self) -> bool {
        false
    }

    /// Languages of one family can use each other's files, so they share one [`Lowering`].
    fn family(&self) -> LanguageName {
        self.name()
    }

    /// The paths that `file` may read as part of itself, in any letter case. Not all of them need exist.
    ///
    /// An included file can have any name, so this is asked of files in every language.
    fn included_paths(&self, _file: File) -> Vec<String> {
        Vec::new()
    }

    /// The files that make one program with `file`, in their order.
    fn files_with<'a>(&self, _project: &'a Project, file: File<'a>) -> Vec<File<'a>> {
        vec![file]
    }

    /// Whether a project file that is written for loose sources should name `file` as a program's source.
    fn starts_program(&self, _project: &Project, _file: File) -> bool {
        self.has_programs()
    }

    /// The files that come with the language and that any project can use. No project's file has one of their ids.
    fn library(&self) -> Vec<File<'static>> {
        Vec::new()
    }

    /// What is wrong with its files, as far as that only shows against the finished app.
    fn check_against(&self, _project: &Project, _app: &VerifiedApp) -> Vec<Diagnostic> {
        Vec::new()
    }

    /// The words that completion offers.
    fn keywords(&self) -> Vec<&'static str> {
        Vec::new()
    }

    /// Every word that the compiler knows. A test looks for each in the [`Self::keyword_table`].
    fn all_words(&self) -> Vec<&'static str> {
        self.keywords()
    }

    /// How each keyword of the vendor's manual fares here. None for a language of Plantroom's own.
    fn keyword_table(&self) -> Option<KeywordTable> {
        None
    }

    /// Each short word, and its outline with a `|` where typing goes on.
    fn shorthands(&self) -> &'static [(&'static str, &'static str)] {
        &[]
    }

    /// What one of the language's own words means.
    fn help(&self, _word: &str) -> Option<&'static str> {
        None
    }

    /// What the author says of the name that is declared at `offset`.
    fn comment_on(&self, text: &str, offset: usize) -> String {
        comments_above(text, offset, &[self.comment_mark()])
    }

    /// The coloured byte ranges of one line, in order. No token may span lines.
    fn highlight(&self, _line: &str) -> Vec<(Range<usize>, Style)> {
        Vec::new()
    }
}

impl Builder<'_> {
    /// Notes, for the porting report, each word of `file` that `language` colours as a keyword or as built in.
    pub fn note_keywords(&mut self, language: &dyn FrontEnd, file: File) {
        let Some(notes) = &mut self.porting else { return };
        let mut line_start = 0;
        for line in file.text.split('\n') {
            for (range, style) in language.highlight(line) {
                if matches!(style, Style::Keyword | Style::Builtin)
                    && let Some(word) = line.get(range.clone())
                {
                    let span = Span::new(file.id, line_start + range.start..line_start + range.end);
                    notes.add(Subject::WordInAnyCase(word.to_owned()), span.into());
                }
            }
            line_start += line.len() + 1;
        }
    }
}
