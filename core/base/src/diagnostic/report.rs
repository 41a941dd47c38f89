//! One diagnostic, and the ways to add help to it.

use super::code::{Code, Severity};
use crate::project::Span;
use crate::suggest;

/// One thing that is wrong, at the place that `span` marks.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub code: Code,
    pub span: Span,
    pub message: String,
    /// What to write instead.
    pub help: Option<String>,
    /// A second place that explains the first.
    pub related: Option<(Span, String)>,
    pub fix: Option<Fix>,
}

/// An edit that the IDE can apply with one click.
#[derive(Clone, Debug, PartialEq)]
pub struct Fix {
    pub span: Span,
    pub replacement: String,
}

impl Diagnostic {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self { code, span, message: message.into(), help: None, related: None, fix: None }
    }

    pub fn is_error(&self) -> bool {
        self.code.severity() == Severity::Error
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub fn related(self, span: Span, label: impl Into<String>) -> Self {
        Self { related: Some((span, label.into())), ..self }
    }

    /// Offers to put `replacement` in place of the text at `span`.
    pub fn fix(self, span: Span, replacement: impl Into<String>) -> Self {
        Self { fix: Some(Fix { span, replacement: replacement.into() }), ..self }
    }

    /// Where a candidate is close to `wrong`, offers it in place of the marked text.
    pub fn suggest<'a>(self, wrong: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        let span = self.span;
        match suggest::nearest(wrong, candidates) {
            Some(name) => self.help(format!("did you mean `{name}`?")).fix(span, name),
            None => self,
        }
    }

    /// Like [`Self::suggest`], for marked text that stands in quotes.
    pub fn suggest_quoted<'a>(self, wrong: &str, names: impl IntoIterator<Item = &'a str>) -> Self {
        let mut suggested = self.suggest(wrong, names);
        if let Some(fix) = &mut suggested.fix {
            fix.replacement = format!("\"{}\"", fix.replacement);
        }
        suggested
    }
}
