//! Where a line names things, so that a renaming can follow them. It needs no app, so it works on wrong lines too.

use std::ops::Range;

use crate::{lexer, parser};

pub fn starts_scenario(line: &str) -> bool {
    let (word, _) = lexer::first_word_and_rest(lexer::without_comment(line));
    word.eq_ignore_ascii_case("scenario")
}

/// The bytes of each full name in one line, from left to right. `fail` and `mend` may name a device or a bus.
pub fn names_in(line: &str) -> Vec<Range<usize>> {
    let code = lexer::without_comment(line).trim_end();
    let (word, rest) = lexer::first_word_and_rest(code);
    let operands = match &*word.to_lowercase() {
        "scenario" | "inputs" => "",
        "rule" => parser::split_rule(rest).map_or("", |(_, claim)| claim),
        "fail" | "mend" => {
            let (part, _) = lexer::first_word_and_rest(rest);
            let start = code.len() - rest.len();
            return std::iter::once(start..start + part.len()).collect();
        }
        _ => rest,
    };
    let mut names = Vec::new();
    let mut end = code.len() - operands.len();
    for word in operands.split(',').flat_map(lexer::condition_words) {
        let start = end + code[end..].find(word).unwrap_or_default();
        end = start + word.len();
        // Without a dot it is one of the language's words, even where a program has that name.
        if word.contains('.') && lexer::value(word).is_none() {
            names.push(start..end);
        }
    }
    names
}
