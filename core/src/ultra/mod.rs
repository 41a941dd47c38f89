//! The front end for Abelko's UltraScript. `docs/ultrascript.md` defines the language.

mod assist;
mod lexer;
mod library;
mod lower;
mod parser;
mod syntax;
mod words;

use std::ops::Range;

pub use assist::{SHORTHANDS, block_types, check_name, comment_on, help};
pub use library::Library;
pub use lower::{check_unused_device_types, compile, compile_device};
pub use words::keywords;

use crate::diagnostic::Diagnostics;
use crate::highlight::Style;
use crate::project::FileId;
use lexer::Kind;

/// Whether `text` starts as UltraScript does.
pub fn recognises(text: &str) -> bool {
    let tokens = lexer::lex(FileId(0), text, &mut Diagnostics::default());
    let first = tokens.iter().find(|token| token.kind != Kind::Comment);
    first.is_some_and(|token| {
        words::DEFINITIONS.iter().any(|word| token.text.eq_ignore_ascii_case(word))
    })
}

pub fn highlight(line: &str) -> Vec<(Range<usize>, Style)> {
    let style = |token: &lexer::Token| match token.kind {
        Kind::Word if words::is_keyword(token.text) => Some(Style::Keyword),
        Kind::Word if lower::is_builtin(token.text) => Some(Style::Builtin),
        Kind::Number(_) => Some(Style::Number),
        Kind::Text(_) => Some(Style::Text),
        Kind::Comment => Some(Style::Comment),
        Kind::Symbol(symbol) if !"()[];,.:".contains(symbol) => Some(Style::Operator),
        _ => None,
    };
    let tokens = lexer::lex(FileId(0), line, &mut Diagnostics::default());
    tokens.iter().filter_map(|token| Some((token.span.range(), style(token)?))).collect()
}
