//! Syntax colours for the editor, a line at a time.

use std::ops::Range;

use crate::language::Language;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Keyword,
    Builtin,
    Number,
    Text,
    Comment,
    Operator,
}

/// The coloured byte ranges of one line, in order. No token of any language spans lines.
pub fn line(language: Language, text: &str) -> Vec<(Range<usize>, Style)> {
    match language {
        Language::Ultra | Language::Wmpro => crate::ultra::highlight(language, text),
        Language::Taskfile => crate::taskfile::highlight(text),
        Language::Spl => crate::spl::highlight(text),
        Language::Openbas => crate::openbas::highlight(text),
        Language::Scenario => crate::scenario::highlight(text),
        Language::Diagram => Vec::new(),
    }
}
