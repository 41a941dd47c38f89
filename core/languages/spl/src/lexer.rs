//! One line to tokens.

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

/// `start` is where the line is in its file.
pub fn lex(file: FileId, start: usize, line: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut rest) = (Vec::new(), line.trim_start());
    while let Some(first) = rest.chars().next() {
        let until = |from: usize, ends: &dyn Fn(&str, char) -> bool| {
            rest.char_indices()
                .skip(from)
                .find(|&(at, c)| ends(&rest[..at], c))
                .map_or(rest.len(), |(at, _)| at)
        };
        let (kind, length) = match first {
            _ if rest.starts_with(';') || rest.starts_with("//") => (Kind::Comment, rest.len()),
            '"' => (
                Kind::Text,
                (until(1, &|before, c| c == '"' && !before.ends_with('\\')) + 1).min(rest.len()),
            ),
            // After `]` a dot starts a data point's parameter, and not a fraction.
            _ if first.is_ascii_digit()
                || (first == '.'
                    && rest[1..].starts_with(|c: char| c.is_ascii_digit())
                    && !line[..line.len() - rest.len()].ends_with(']')) =>
            {
                let is_exponent =
                    |before: &str| before.ends_with(['e', 'E']) && !before.contains(['x', 'X']);
                (
                    Kind::Number,
                    until(1, &|before, c| {
                        !(c.is_ascii_alphanumeric()
                            || c == '.'
                            || ("+-".contains(c) && is_exponent(before)))
                    }),
                )
            }
            _ if first.is_alphabetic() || "#_".contains(first) => {
                (Kind::Word, until(1, &|_, c| !c.is_alphanumeric() && c != '_'))
            }
            _ => (
                Kind::Symbol,
                if rest.starts_with("<<") || rest.starts_with(">>") { 2 } else { first.len_utf8() },
            ),
        };
        let at = start + line.len() - rest.len();
        tokens.push(Token { kind, text: &rest[..length], span: Span::new(file, at..at + length) });
        rest = rest[length..].trim_start();
    }
    tokens
}
