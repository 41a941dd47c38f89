//! The compiler's diagnostics, in the editor's terms.

use std::ops::Range;

use plantroom_core::compile::compile;
use plantroom_core::diagnostic::Diagnostic;
use plantroom_core::image::Image;
use plantroom_core::project::{Position, Project, Span};

/// A project as it was last compiled.
#[derive(Clone, Default)]
pub struct Checked {
    pub project: Project,
    /// What a gateway runs, and the same with the plant models.
    pub image: Option<Image>,
    pub simulated: Option<Image>,
    pub problems: Vec<Problem>,
}

#[derive(Clone, PartialEq)]
pub struct Problem {
    pub diagnostic: Diagnostic,
    pub path: String,
    pub position: Position,
    /// In UTF-16 units, as the browser counts.
    pub range: Range<u32>,
    pub fix: Option<(Range<u32>, String)>,
}

impl Checked {
    pub fn of(project: Project) -> Self {
        let compilation = compile(&project);
        let problem = |diagnostic: Diagnostic| {
            let (path, text) =
                project.file(diagnostic.span.file).map_or(("", ""), |file| (file.path, file.text));
            Problem {
                path: path.to_owned(),
                position: Position::of(text, diagnostic.span.start as usize),
                range: utf16_range(text, diagnostic.span),
                fix: diagnostic
                    .fix
                    .as_ref()
                    .map(|fix| (utf16_range(text, fix.span), fix.replacement.clone())),
                diagnostic,
            }
        };
        let problems = compilation.diagnostics.into_iter().map(problem).collect();
        Self { image: compilation.image, simulated: compilation.simulated, problems, project }
    }
}

impl Problem {
    pub fn class(&self) -> &'static str {
        if self.diagnostic.is_error() { "error" } else { "warning" }
    }

    pub fn full_text(&self) -> String {
        let Diagnostic { message, help, .. } = &self.diagnostic;
        help.as_ref().map_or_else(|| message.clone(), |help| format!("{message}\n{help}"))
    }
}

pub fn utf16_range(text: &str, span: Span) -> Range<u32> {
    utf16_offset(text, span.start as usize)..utf16_offset(text, span.end as usize)
}

pub fn utf16_offset(text: &str, byte: usize) -> u32 {
    text.get(..byte).unwrap_or(text).encode_utf16().count() as u32
}

pub fn byte_offset(text: &str, units: u32) -> usize {
    let mut passed = 0;
    let is_there = |&(_, c): &(usize, char)| {
        passed += c.len_utf16() as u32;
        passed > units
    };
    text.char_indices().find(is_there).map_or(text.len(), |(byte, _)| byte)
}
