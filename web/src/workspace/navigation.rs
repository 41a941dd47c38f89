//! Which page, file and place are on show, and in which form.

use leptos::prelude::*;
use plantroom_core::language::Language;
use plantroom_core::project::Span;

use super::{Workspace, problems, utf16_offset};

/// What fills the middle of the window.
#[derive(Clone, Copy, PartialEq)]
pub enum Page {
    Editor,
    Wiring,
    Summary,
    Resources,
    Devices,
    Scenarios,
    History,
    Gateway,
}

impl Page {
    /// The others have charts of their own, or need the height.
    pub fn has_dock(self) -> bool {
        matches!(self, Self::Editor | Self::Wiring | Self::Devices)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Drawing,
    /// What it is translated to.
    Script,
    File,
    /// For an OpenBAS script.
    Ladder,
}

#[derive(Clone)]
pub struct Jump {
    pub range: std::ops::Range<u32>,
    pub replacement: Option<String>,
}

impl Workspace {
    pub fn open_file(self, path: String) {
        if self.form.get_untracked() == Form::Script || *self.path.read_untracked() != path {
            self.form.set(Form::Drawing);
        }
        self.path.set(path);
        self.page.set(Page::Editor);
    }

    pub fn is_diagram(self) -> bool {
        Language::of_path(&self.path.read()) == Some(Language::Diagram)
    }

    /// Whether the open file is on the canvas, and not in the text editor.
    pub fn is_drawing(self) -> bool {
        self.is_diagram() && self.form.get() == Form::Drawing
    }

    pub fn is_ladder(self) -> bool {
        self.form.get() == Form::Ladder
    }

    pub fn language(self) -> Option<Language> {
        let path = self.path.get();
        Language::of_path(&path)
            .or_else(|| Language::detect(&path, self.settled.read().files.get(&path)?))
    }

    /// `line` is from 1.
    pub fn go_to_line(self, path: &str, line: u32) {
        let survey = self.survey.get_untracked();
        let standard = || {
            plantroom_core::diagram::library::files()
                .map(|(_, file)| file)
                .find(|file| file.path == path)
        };
        let Some(file) = survey.find(path).or_else(standard) else { return };
        let start = file
            .text
            .split_inclusive('\n')
            .take(line.saturating_sub(1) as usize)
            .map(str::len)
            .sum::<usize>();
        let start = utf16_offset(
            file.text,
            file.text.len() - file.text[start..].trim_start_matches([' ', '\t']).len(),
        );
        self.go_to(path, Jump { range: start..start, replacement: None });
    }

    /// `span` is from the survey.
    pub fn go_to_span(self, span: Span) {
        if let Some(file) = self.survey.get_untracked().file(span.file) {
            self.go_to(
                file.path,
                Jump { range: problems::utf16_range(file.text, span), replacement: None },
            );
        }
    }

    pub fn go_to(self, path: &str, jump: Jump) {
        self.open_file(path.to_owned());
        if jump.replacement.is_some() || self.form.get_untracked() == Form::Ladder {
            self.form.set(Form::File);
        }
        self.jump.set(Some(jump));
    }
}
