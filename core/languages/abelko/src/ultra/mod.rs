//! The front end for Abelko's two dialects. `docs/ultrascript.md` and `docs/wmpro.md` define them.

pub mod aliases;
mod assist;
mod lexer;
mod library;
mod lower;
pub mod objects;
mod parser;
mod syntax;
mod words;

use std::ops::Range;

pub use assist::{SHORTHANDS, block_types, check_name, comment_on, help};
use lexer::Kind;
pub use library::{DeviceType, Library};
pub use lower::{check_unused_device_types, compile, compile_device, compile_wmpro};
use plantroom_base::diagnostic::Diagnostics;
use plantroom_base::project::FileId;
use plantroom_frontend::Style;
pub use words::keywords;

use crate::dialect::Dialect;

/// The dialect that `text` starts as, if any.
pub fn dialect_of(text: &str) -> Option<Dialect> {
    // The lexer passes over these marks, and other languages start with them.
    if text.trim_start().starts_with(['#', '!']) {
        return None;
    }
    let tokens = lexer::lex(FileId(0), text, &mut Diagnostics::default());
    let first = tokens.iter().find(|token| token.kind != Kind::Comment)?.text;
    let is_ultra = words::DEFINITIONS.iter().any(|word| first.eq_ignore_ascii_case(word));
    if is_ultra {
        Some(Dialect::Ultra)
    } else {
        matches!(first, "USER" | "ROUTINE" | "GROUP" | "DEVICE" | "SCRIPT" | "NAME")
            .then_some(Dialect::Wmpro)
    }
}

pub fn highlight(dialect: Dialect, line: &str) -> Vec<(Range<usize>, Style)> {
    let style = |token: &lexer::Token| match token.kind {
        Kind::Word if keywords(dialect).any(|keyword| keyword == token.text) => {
            Some(Style::Keyword)
        }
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
