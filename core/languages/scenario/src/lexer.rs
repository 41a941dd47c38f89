//! Splitting a line into its parts, and a condition into its words.

use plantroom_base::number;

/// They need no blanks around them. A longer one stands before any that it starts with.
pub const SYMBOLS: [&str; 17] =
    ["+/-", "+-", "<=", ">=", "<>", "!=", "==", "±", "<", ">", "=", "+", "-", "*", "/", "(", ")"];

pub fn without_comment(line: &str) -> &str {
    line.split_once('#').map_or(line, |(code, _)| code)
}

/// Neither has blanks around it, and either may be empty.
pub fn first_word_and_rest(code: &str) -> (&str, &str) {
    let code = code.trim();
    let (word, rest) = code.split_once(char::is_whitespace).unwrap_or((code, ""));
    (word, rest.trim_start())
}

/// Each is a symbol, or else runs to the next blank or symbol.
pub fn condition_words(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = text.trim();
    std::iter::from_fn(move || {
        if rest.is_empty() {
            return None;
        }
        let (word, after) = rest.split_at(word_length(rest));
        rest = after.trim_start();
        Some(word)
    })
}

/// A number, `on` or `off`.
pub fn value(word: &str) -> Option<f64> {
    match word {
        _ if word.eq_ignore_ascii_case("off") => Some(0.0),
        _ if word.eq_ignore_ascii_case("on") => Some(1.0),
        _ => number::parse(word),
    }
}

fn word_length(text: &str) -> usize {
    if let Some(symbol) = leading_symbol(text) {
        return symbol.len();
    }
    for (offset, character) in text.char_indices() {
        if character.is_whitespace() || leading_symbol(&text[offset..]).is_some() {
            return offset;
        }
    }
    text.len()
}

fn leading_symbol(text: &str) -> Option<&'static str> {
    SYMBOLS.into_iter().find(|symbol| text.starts_with(symbol))
}
