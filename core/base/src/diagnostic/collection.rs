//! The diagnostics of one compilation.

use std::collections::BTreeMap;

use super::code::Code;
use super::report::Diagnostic;
use crate::project::Span;

/// Collects diagnostics. Code that is compiled once per instance reports each fault only once.
#[derive(Debug, Default)]
pub struct Diagnostics {
    found: BTreeMap<(Span, Code, String), Diagnostic>,
    errors: usize,
}

impl Diagnostics {
    /// How many errors, and how many warnings, are kept.
    pub const LIMIT: usize = 200;

    /// Keeps `diagnostic`, unless the limit for its severity is reached.
    pub fn push(&mut self, diagnostic: Diagnostic) {
        let is_error = diagnostic.is_error();
        let kept_of_its_severity =
            if is_error { self.errors } else { self.found.len() - self.errors };
        if kept_of_its_severity >= Self::LIMIT {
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
