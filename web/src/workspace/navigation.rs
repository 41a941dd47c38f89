//! Which page, file and place are on show, and in which form.

use leptos::prelude::*;
use plantroom_core::language::Language;
use plantroom_core::picture::Picture;
use plantroom_core::project::Span;

use super::location::{FileView, Jump, PageId, ResourceKind};
use super::offsets::{utf16_offset, utf16_range};
use super::state::Workspace;
use super::templates::standard_block_file;

impl Workspace {
    /// Another file opens in its usual form; the open one keeps its form, unless that is its script.
    pub fn open_file(self, path: String) {
        let is_other_file = *self.path.read_untracked() != path;
        if is_other_file || self.file_view.get_untracked() == FileView::Script {
            self.file_view.set(FileView::Drawing);
        }
        self.path.set(path);
        self.page.set(PageId::EDITOR);
    }

    /// Opens the resources page at one of its tabs.
    pub fn open_resources(self, kind: ResourceKind) {
        self.resource_kind.set(kind);
        self.page.set(PageId::RESOURCES);
    }

    /// Whether the page on show is the open file.
    pub fn shows_file(self) -> bool {
        self.page.get() == PageId::EDITOR
    }

    pub fn is_diagram(self) -> bool {
        Language::of_path(&self.path.read()) == Some(Language::Diagram)
    }

    /// Whether the open file is on the canvas, and not in the text editor.
    pub fn is_drawing(self) -> bool {
        self.is_diagram() && self.file_view.get() == FileView::Drawing
    }

    pub fn is_picture(self) -> bool {
        Picture::owns_path(&self.path.read())
    }

    /// Whether the page on show is a picture on its sheet, and not in the text editor.
    pub fn shows_picture(self) -> bool {
        self.shows_file() && self.is_picture() && self.file_view.get() == FileView::Drawing
    }

    pub fn is_openbas(self) -> bool {
        self.language() == Some(Language::Openbas)
    }

    pub fn is_ladder(self) -> bool {
        self.file_view.get() == FileView::Ladder
    }

    /// The open file's language, from its name or else from its text.
    pub fn language(self) -> Option<Language> {
        let path = self.path.get();
        if let Some(language) = Language::of_path(&path) {
            return Some(language);
        }
        Language::detect(&path, self.settled.read().files.get(&path)?)
    }

    /// Puts the cursor before the line's first word. `line` is from 1.
    pub fn go_to_line(self, path: &str, line: u32) {
        let survey = self.survey.get_untracked();
        let Some(file) = survey.find(path).or_else(|| standard_block_file(path)) else { return };
        let lines_before = file.text.split_inclusive('\n').take(line.saturating_sub(1) as usize);
        let line_start: usize = lines_before.map(str::len).sum();
        let from_first_word = file.text[line_start..].trim_start_matches([' ', '\t']);
        let cursor = utf16_offset(file.text, file.text.len() - from_first_word.len());
        self.go_to(path, Jump::to(cursor..cursor));
    }

    /// `span` is from the survey.
    pub fn go_to_span(self, span: Span) {
        if let Some(file) = self.survey.get_untracked().file(span.file) {
            self.go_to(file.path, Jump::to(utf16_range(file.text, span)));
        }
    }

    /// Selects a span of the open file in the text editor, without bringing that on show.
    pub fn select_in_text(self, span: Span) {
        if let Some(file) = self.survey.get_untracked().file(span.file)
            && file.path == *self.path.read_untracked()
        {
            self.jump.set(Some(Jump::to(utf16_range(file.text, span))));
        }
    }

    /// Opens the file, and leaves the jump for the editor or the canvas to take.
    pub fn go_to(self, path: &str, jump: Jump) {
        self.open_file(path.to_owned());
        // Only the text editor can replace text, and a ladder or a picture has no cursor.
        let is_ladder = self.file_view.get_untracked() == FileView::Ladder;
        if jump.replacement.is_some() || is_ladder || Picture::owns_path(path) {
            self.file_view.set(FileView::Text);
        }
        self.jump.set(Some(jump));
    }
}
