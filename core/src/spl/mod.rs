//! The front end for BaWiT SPL ASM. `docs/spl.md` defines the language.

mod constant;
mod events;
mod lexer;
mod lower;
mod parser;
mod registers;
mod syntax;

use std::ops::Range;

pub use lower::compile;
pub use syntax::{help, keywords};

use crate::highlight::Style;
use crate::project::FileId;
use lexer::Kind;

pub const SHORTHANDS: &[(&str, &str)] = &[
    ("act", "#ACTION | Action_SYS Action_SYS_RST\n  \n#END"),
    ("ife", "EQ |\n  \nELSE\n  \nENDIF"),
];

/// Whether `text` starts as SPL ASM does.
pub fn recognises(text: &str) -> bool {
    let mut tokens = text.lines().flat_map(|line| lexer::lex(FileId(0), 0, line));
    tokens
        .find(|token| token.kind != Kind::Comment)
        .is_some_and(|token| token.text.starts_with('#') && help(token.text).is_some())
}

pub fn highlight(line: &str) -> Vec<(Range<usize>, Style)> {
    let style = |token: &lexer::Token| match token.kind {
        Kind::Word if token.text.starts_with('#') => Some(Style::Keyword),
        Kind::Word => help(token.text).map(|_| Style::Builtin),
        Kind::Number => Some(Style::Number),
        Kind::Text => Some(Style::Text),
        Kind::Comment => Some(Style::Comment),
        Kind::Symbol => None,
    };
    lexer::lex(FileId(0), 0, line)
        .iter()
        .filter_map(|token| Some((token.span.range(), style(token)?)))
        .collect()
}
