//! Text to tokens. No token spans lines.

use plantroom_base::diagnostic::{Code, Diagnostic, Diagnostics};
use plantroom_base::project::{FileId, Span};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind<'a> {
    Word,
    Number(f64),
    /// A string, without its quotes.
    Text(&'a str),
    /// Punctuation or an operator, in its standard spelling.
    Symbol(&'static str),
    Comment,
    /// Characters that mean nothing, and have been reported.
    Stray,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind<'a>,
    pub text: &'a str,
    pub span: Span,
    /// The width of the white space before it, where it is the first on its line.
    pub indent: Option<usize>,
}

/// The last token is always [`Kind::End`].
pub fn lex<'a>(file: FileId, text: &'a str, diagnostics: &mut Diagnostics) -> Vec<Token<'a>> {
    let mut tokens = Vec::new();
    let mut line_start = 0;
    for line in text.split('\n') {
        let mut rest = line.trim_start_matches(is_space);
        let mut indent = Some(line[..line.len() - rest.len()].chars().count());
        while !rest.is_empty() {
            let start = line_start + line.len() - rest.len();
            let span = |length| Span::new(file, start..start + length);
            let wants_digits =
                is_hexadecimal_next(&tokens) && rest.starts_with(|c: char| c.is_ascii_digit());
            let (kind, length) = if wants_digits {
                (Kind::Number(0.0), word_length(rest))
            } else {
                Scanner { rest, span: &span, diagnostics }.token()
            };
            tokens.push(Token { kind, text: &rest[..length], span: span(length), indent });
            indent = None;
            rest = rest[length..].trim_start_matches(is_space);
        }
        line_start += line.len() + 1;
    }
    let span = tokens.last().map_or(Span::new(file, 0..0), |last| last.span.after());
    tokens.push(Token { kind: Kind::End, text: "", span, indent: Some(0) });
    tokens
}

/// Longer symbols stand before those that they start with.
const SYMBOLS: &[&str] = &[
    ":=", "<-", "->", "<=", ">=", "<>", "<", ">", "=", "+", "-", "*", "/", "^", "&", "|", "(", ")",
    "[", "]", ";", ",", ".", ":",
];

/// Text pasted from a PDF has dashes for minus signs.
const DASHED: &[(&str, &str)] = &[
    ("<\u{2013}", "<-"),
    ("<\u{2212}", "<-"),
    ("\u{2013}>", "->"),
    ("\u{2013}", "-"),
    ("\u{2212}", "-"),
];

/// Other languages' spellings, each with ours and what to read on as.
const FOREIGN: &[(&str, &str, Kind)] = &[
    ("==", "=", Kind::Symbol("=")),
    ("!=", "<>", Kind::Symbol("<>")),
    ("=<", "<=", Kind::Symbol("<=")),
    ("=>", ">=", Kind::Symbol(">=")),
    ("**", "^", Kind::Symbol("^")),
    ("&&", "AND", Kind::Symbol("&")),
    ("||", "OR", Kind::Symbol("|")),
    ("!", "NOT ", Kind::Symbol("-")),
    ("//", "%", Kind::Comment),
];

const QUOTES: [char; 4] = ['"', '\u{201c}', '\u{201d}', '\u{201e}'];

struct Scanner<'a, 'b> {
    /// What is left of the line.
    rest: &'a str,
    span: &'b dyn Fn(usize) -> Span,
    diagnostics: &'b mut Diagnostics,
}

impl<'a> Scanner<'a, '_> {
    fn token(&mut self) -> (Kind<'a>, usize) {
        let rest = self.rest;
        let is_digit = |c: char| c.is_ascii_digit();
        if rest.starts_with('%') {
            (Kind::Comment, rest.len())
        } else if rest.starts_with(QUOTES) {
            self.text()
        } else if rest.strip_prefix('.').unwrap_or(rest).starts_with(is_digit) {
            self.number()
        } else if rest.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            self.hex().unwrap_or((Kind::Word, word_length(rest)))
        } else {
            self.symbol()
        }
    }

    fn text(&mut self) -> (Kind<'a>, usize) {
        let opening = self.rest.chars().next().map_or(0, char::len_utf8);
        let inside = &self.rest[opening..];
        let straight = inside.find('"').filter(|_| self.rest.starts_with('"'));
        if let Some(end) = straight.or_else(|| inside.find(QUOTES)) {
            let closing = inside[end..].chars().next().map_or(0, char::len_utf8);
            return (Kind::Text(&inside[..end]), opening + end + closing);
        }
        // Leaving the line's closing punctuation outside spares a second error.
        let inside = inside.trim_end_matches([')', ';', ' ']);
        let span = (self.span)(opening + inside.len());
        let unclosed =
            Diagnostic::new(Code::UnclosedString, span, "this text has no closing quote");
        self.diagnostics
            .push(unclosed.help("end it with `\"` on the same line").fix(span.after(), "\""));
        (Kind::Text(inside), opening + inside.len())
    }

    fn number(&mut self) -> (Kind<'a>, usize) {
        let bytes = self.rest.as_bytes();
        let mut length = 0;
        while let Some(&byte) = bytes.get(length) {
            let is_exponent_sign = matches!(bytes[..=length], [.., b'e' | b'E', b'+' | b'-']);
            if !(byte.is_ascii_alphanumeric() || byte == b'.' || is_exponent_sign) {
                break;
            }
            length += 1;
        }
        let text = &self.rest[..length];
        let value = text.parse().ok().filter(|value: &f64| value.is_finite());
        if value.is_none() {
            let message = format!("`{text}` is not a number");
            let wrong = Diagnostic::new(Code::WrongNumber, (self.span)(length), message);
            self.diagnostics.push(wrong.help("write it like `21`, `0.5`, `1e-3` or `HEX(FF)`"));
        }
        (Kind::Number(value.unwrap_or_default()), length)
    }

    /// `HEX(1F)` is one token, since `1F` alone is neither a number nor a name.
    fn hex(&mut self) -> Option<(Kind<'a>, usize)> {
        let inside = self.rest.strip_prefix("HEX")?.trim_start().strip_prefix('(')?.trim_start();
        let (digits, after) = inside.split_at(word_length(inside));
        let length = self.rest.len() - after.trim_start().strip_prefix(')')?.len();
        let value = u32::from_str_radix(digits, 16).ok();
        if value.is_none() {
            let message = format!("`{digits}` is not a hexadecimal number");
            let wrong = Diagnostic::new(Code::WrongNumber, (self.span)(length), message);
            self.diagnostics.push(wrong.help("use one to eight of the digits 0-9 and A-F"));
        }
        Some((Kind::Number(value.unwrap_or_default().into()), length))
    }

    fn symbol(&mut self) -> (Kind<'a>, usize) {
        let rest = self.rest;
        // Most spellings differ in their first byte, which is far quicker to compare in wasm.
        let is_next =
            |text: &str| text.bytes().next() == rest.bytes().next() && rest.starts_with(text);
        if let Some(&(foreign, ours, kind)) = FOREIGN.iter().find(|(f, ..)| is_next(f)) {
            let span = (self.span)(foreign.len());
            let message = format!("UltraScript has no `{foreign}`");
            let wrong = Diagnostic::new(Code::ForeignSyntax, span, message);
            self.diagnostics.push(wrong.help(format!("write `{}`", ours.trim())).fix(span, ours));
            return (kind, if kind == Kind::Comment { rest.len() } else { foreign.len() });
        }
        let mut spellings = DASHED.iter().copied().chain(SYMBOLS.iter().map(|&s| (s, s)));
        if let Some((written, symbol)) = spellings.find(|(written, _)| is_next(written)) {
            return (Kind::Symbol(symbol), written.len());
        }
        let stray = rest.chars().next().unwrap_or_default();
        let length = rest.len() - rest.trim_start_matches(stray).len();
        let message = format!("`{}` has no meaning here", stray.escape_debug());
        let help = "remove it, or start a comment with `%`, or put text in \"double quotes\"";
        self.diagnostics
            .push(Diagnostic::new(Code::StrayCharacter, (self.span)(length), message).help(help));
        (Kind::Stray, length)
    }
}

/// In `CHECKSUM CRC16 POLY 8BB7 INIT 0`, bare digits are hexadecimal. The parser reads their text.
fn is_hexadecimal_next(tokens: &[Token]) -> bool {
    let statement = tokens.iter().rev().take(16).take_while(|token| token.text != ";");
    tokens.last().is_some_and(|last| matches!(last.text, "POLY" | "INIT" | "XOR"))
        && statement.into_iter().any(|token| token.text == "CHECKSUM")
}

fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}')
}

fn word_length(text: &str) -> usize {
    let is_accent = |c| ('\u{300}'..='\u{36f}').contains(&c);
    text.find(|c: char| !(c.is_alphanumeric() || c == '_' || is_accent(c))).unwrap_or(text.len())
}
