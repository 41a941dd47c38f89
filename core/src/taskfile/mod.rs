//! The front end for Novatek EM-486 task files. `docs/task-files.md` defines the language.

mod lower;
mod parser;
mod registers;
mod syntax;
mod update;

use std::ops::Range;

pub use lower::compile;
pub use syntax::{help, keywords};

use crate::highlight::Style;

pub const SHORTHANDS: &[(&str, &str)] = &[(
    "task",
    "!META\n* PROTOCOLVERSION 9\n* UPDATE 5\n!PARAMS\n0 |\n!VARS\n0 PARAMVAL P0\n!CONDS\n0 VARGRVAL V0 0\n1 NOT C0\n!ACTS\n0 RELAYON 1 1\n1 RELAYOFF 1 1\n!REACTS\n* C0 ACT A0\n* C1 ACT A1\n",
)];

/// Whether `text` starts as a task file does.
pub fn recognises(text: &str) -> bool {
    let first = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'));
    first
        .and_then(|line| line.strip_prefix('!'))
        .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_alphabetic()))
}

pub fn highlight(line: &str) -> Vec<(Range<usize>, Style)> {
    if line.trim_start().starts_with('#') {
        return vec![(0..line.len(), Style::Comment)];
    }
    let style = |word: &str| match word.chars().next()? {
        '!' => Some(Style::Keyword),
        '*' if word == "*" => Some(Style::Operator),
        _ if word.parse::<i64>().is_ok() => Some(Style::Number),
        _ => help(word).map(|_| Style::Builtin),
    };
    parser::words(line)
        .filter_map(|(start, word)| Some((start..start + word.len(), style(word)?)))
        .collect()
}
