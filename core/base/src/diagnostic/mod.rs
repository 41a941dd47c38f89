//! What is wrong with a project, where, and how to mend it.

mod code;
mod render;

use std::collections::BTreeMap;

pub use code::{Code, Severity};
pub use render::{Colour, render};

use crate::project::Span;
use crate::suggest;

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

/// Collects diagnostics. Code that is compiled once per instance reports each fault only once.
#[derive(Debug, Default)]
pub struct Diagnostics {
    found: BTreeMap<(Span, Code, String), Diagnostic>,
    errors: usize,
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

impl Diagnostics {
    /// How many errors, and how many warnings, are kept.
    pub const LIMIT: usize = 200;

    pub fn push(&mut self, diagnostic: Diagnostic) {
        let is_error = diagnostic.is_error();
        let of_its_kind = if is_error { self.errors } else { self.found.len() - self.errors };
        if of_its_kind >= Self::LIMIT {
            return;
        }
        let key = (diagnostic.span, diagnostic.code, diagnostic.message.clone());
        if self.found.insert(key, diagnostic).is_none() && is_error {
            self.errors += 1;
        }
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Whether looking for more errors is a waste of time.
    pub fn is_full(&self) -> bool {
        self.errors >= Self::LIMIT
    }

    /// In the order of the text.
    pub fn into_sorted(self) -> Vec<Diagnostic> {
        self.found.into_values().collect()
    }
}

impl FromIterator<Diagnostic> for Diagnostics {
    fn from_iter<I: IntoIterator<Item = Diagnostic>>(found: I) -> Self {
        let mut all = Self::default();
        for diagnostic in found {
            all.push(diagnostic);
        }
        all
    }
}
