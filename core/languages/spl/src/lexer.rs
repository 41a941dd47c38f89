//! One line to tokens, for the parser and for the editor's colours. It never fails: the parser judges what is wrong.

use plantroom_base::project::{FileId, Span};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// A name, or a directive with its `#`.
    Word,
    Number,
    /// With its quotes, of which the last may be missing.
    Text,
    Symbol,
    Comment,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
}

impl Token<'_> {
    /// Whether it is like `#CONST`.
    pub fn is_directive(&self) -> bool {
        self.text.starts_with('#')
    }
}

/// `start` is where the line is in its file.
pub fn lex(file: FileId, start: usize, line: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut rest = line.trim_start();
    while let Some(first) = rest.chars().next() {
        let before = &line[..line.len() - rest.len()];
        let (kind, length) = match first {
            _ if rest.starts_with(';') || rest.starts_with("//") => (Kind::Comment, rest.len()),
            '"' => (Kind::Text, text_length(rest)),
            _ if starts_number(rest, before) => (Kind::Number, number_length(rest)),
            _ if first.is_alphabetic() || first == '#' || first == '_' => {
                (Kind::Word, word_length(rest))
            }
            _ if rest.starts_with("<<") || rest.starts_with(">>") => (Kind::Symbol, 2),
            _ => (Kind::Symbol, first.len_utf8()),
        };
        let offset = start + before.len();
        tokens.push(Token {
            kind,
            text: &rest[..length],
            span: Span::new(file, offset..offset + length),
        });
        rest = rest[length..].trim_start();
    }
    tokens
}

fn starts_number(rest: &str, before: &str) -> bool {
    let starts_with_digit = |text: &str| text.starts_with(|first: char| first.is_ascii_digit());
    match rest.strip_prefix('.') {
        // After `]` a dot starts a data point's part, and not a fraction.
        Some(fraction) => starts_with_digit(fraction) && !before.ends_with(']'),
        None => starts_with_digit(rest),
    }
}

/// To just after the closing quote, or else to the end of the line.
fn text_length(rest: &str) -> usize {
    for (offset, character) in rest.char_indices().skip(1) {
        if character == '"' && !rest[..offset].ends_with('\\') {
            return offset + 1;
        }
    }
    rest.len()
}

/// Letters belong to it too, so that `12ab` is one wrong number.
fn number_length(rest: &str) -> usize {
    for (offset, character) in rest.char_indices().skip(1) {
        let so_far = &rest[..offset];
        let belongs = match character {
            // The sign of an exponent. In a hexadecimal number an `e` is a digit.
            '+' | '-' => so_far.ends_with(['e', 'E']) && !so_far.contains(['x', 'X']),
            _ => character.is_ascii_alphanumeric() || character == '.',
        };
        if !belongs {
            return offset;
        }
    }
    rest.len()
}

fn word_length(rest: &str) -> usize {
    let mut after_first = rest.char_indices().skip(1);
    let end = after_first.find(|&(_, character)| !character.is_alphanumeric() && character != '_');
    end.map_or(rest.len(), |(offset, _)| offset)
}
