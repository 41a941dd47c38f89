//! Text to tokens, for the parser and the editor. No token spans lines, so one line can be coloured alone.

use plantroom_base::diagnostic::{Code, Diagnostic, Diagnostics};
use plantroom_base::project::{FileId, Span};

/// What a token is, with its value where it has one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TokenKind<'a> {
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

/// One word, number, text or symbol, as it is written.
#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: TokenKind<'a>,
    pub text: &'a str,
    pub span: Span,
    /// The width of the white space before it, where it is the first on its line.
    pub indent: Option<usize>,
}

/// All tokens of a file, with its comments. The last is always [`TokenKind::End`].
pub fn lex<'a>(file: FileId, text: &'a str, diagnostics: &mut Diagnostics) -> Vec<Token<'a>> {
    let mut tokens = Vec::new();
    let mut line_start = 0;
    for line in text.split('\n') {
        let mut rest = line.trim_start_matches(is_space);
        let mut indent = Some(line[..line.len() - rest.len()].chars().count());
        while !rest.is_empty() {
            let start = line_start + line.len() - rest.len();
            let mut scanner = Scanner { rest, file, start, diagnostics };
            let (kind, length) = if is_hexadecimal_next(&tokens) && starts_with_digit(rest) {
                (TokenKind::Number(0.0), word_length(rest))
            } else {
                scanner.token()
            };
            tokens.push(Token { kind, text: &rest[..length], span: scanner.span(length), indent });
            indent = None;
            rest = rest[length..].trim_start_matches(is_space);
        }
        line_start += line.len() + 1;
    }
    let span = tokens.last().map_or(Span::new(file, 0..0), |last| last.span.after());
    tokens.push(Token { kind: TokenKind::End, text: "", span, indent: Some(0) });
    tokens
}

/// The tokens of a piece of text whose faults are of no interest.
pub fn lex_quietly(text: &str) -> Vec<Token<'_>> {
    lex(FileId(0), text, &mut Diagnostics::default())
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
const FOREIGN: &[(&str, &str, TokenKind)] = &[
    ("==", "=", TokenKind::Symbol("=")),
    ("!=", "<>", TokenKind::Symbol("<>")),
    ("=<", "<=", TokenKind::Symbol("<=")),
    ("=>", ">=", TokenKind::Symbol(">=")),
    ("**", "^", TokenKind::Symbol("^")),
    ("&&", "AND", TokenKind::Symbol("&")),
    ("||", "OR", TokenKind::Symbol("|")),
    ("!", "NOT ", TokenKind::Symbol("-")),
    ("//", "%", TokenKind::Comment),
];

/// The straight quote, and those that a word processor puts in its place.
const QUOTES: [char; 4] = ['"', '\u{201c}', '\u{201d}', '\u{201e}'];

/// Reads one token. Each method returns the token's kind, and its length in bytes.
struct Scanner<'a, 'd> {
    /// What is left of the line.
    rest: &'a str,
    file: FileId,
    /// Where `rest` starts in the file.
    start: usize,
    diagnostics: &'d mut Diagnostics,
}

impl<'a> Scanner<'a, '_> {
    fn token(&mut self) -> (TokenKind<'a>, usize) {
        let rest = self.rest;

        if rest.starts_with('%') {
            (TokenKind::Comment, rest.len())
        } else if rest.starts_with(QUOTES) {
            self.text()
        } else if starts_with_digit(rest.strip_prefix('.').unwrap_or(rest)) {
            self.number()
        } else if rest.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            self.hex().unwrap_or((TokenKind::Word, word_length(rest)))
        } else {
            self.symbol()
        }
    }

    fn span(&self, length: usize) -> Span {
        Span::new(self.file, self.start..self.start + length)
    }

    fn text(&mut self) -> (TokenKind<'a>, usize) {
        let opening = self.rest.chars().next().map_or(0, char::len_utf8);
        let inside = &self.rest[opening..];
        // Text in straight quotes may hold curly ones.
        let straight = if self.rest.starts_with('"') { inside.find('"') } else { None };
        if let Some(end) = straight.or_else(|| inside.find(QUOTES)) {
            let closing = inside[end..].chars().next().map_or(0, char::len_utf8);
            return (TokenKind::Text(&inside[..end]), opening + end + closing);
        }
        // Leaving the line's closing punctuation outside spares a second error.
        let inside = inside.trim_end_matches([')', ';', ' ']);
        let span = self.span(opening + inside.len());
        let unclosed =
            Diagnostic::new(Code::UnclosedString, span, "this text has no closing quote");
        self.diagnostics
            .push(unclosed.help("end it with `\"` on the same line").fix(span.after(), "\""));
        (TokenKind::Text(inside), opening + inside.len())
    }

    /// Letters count as part of it, so that `12ab` is one wrong number and not a number and a name.
    fn number(&mut self) -> (TokenKind<'a>, usize) {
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
            let wrong = Diagnostic::new(Code::WrongNumber, self.span(length), message);
            self.diagnostics.push(wrong.help("write it like `21`, `0.5`, `1e-3` or `HEX(FF)`"));
        }
        (TokenKind::Number(value.unwrap_or_default()), length)
    }

    /// `HEX(1F)` is one token, since `1F` alone is neither a number nor a name.
    fn hex(&mut self) -> Option<(TokenKind<'a>, usize)> {
        let inside = self.rest.strip_prefix("HEX")?.trim_start().strip_prefix('(')?.trim_start();
        let (digits, after) = inside.split_at(word_length(inside));
        let length = self.rest.len() - after.trim_start().strip_prefix(')')?.len();
        let value = u32::from_str_radix(digits, 16).ok();
        if value.is_none() {
            let message = format!("`{digits}` is not a hexadecimal number");
            let wrong = Diagnostic::new(Code::WrongNumber, self.span(length), message);
            self.diagnostics.push(wrong.help("use one to eight of the digits 0-9 and A-F"));
        }
        Some((TokenKind::Number(value.unwrap_or_default().into()), length))
    }

    fn symbol(&mut self) -> (TokenKind<'a>, usize) {
        if let Some(foreign) = self.foreign_symbol() {
            return foreign;
        }
        let standard = SYMBOLS.iter().map(|&symbol| (symbol, symbol));
        for (written, symbol) in DASHED.iter().copied().chain(standard) {
            if self.is_next(written) {
                return (TokenKind::Symbol(symbol), written.len());
            }
        }
        self.stray()
    }

    fn foreign_symbol(&mut self) -> Option<(TokenKind<'a>, usize)> {
        let &(foreign, ours, kind) = FOREIGN.iter().find(|(foreign, ..)| self.is_next(foreign))?;
        let span = self.span(foreign.len());
        let wrong =
            Diagnostic::new(Code::ForeignSyntax, span, format!("UltraScript has no `{foreign}`"));
        self.diagnostics.push(wrong.help(format!("write `{}`", ours.trim())).fix(span, ours));
        let length = if kind == TokenKind::Comment { self.rest.len() } else { foreign.len() };
        Some((kind, length))
    }

    /// A run of one stray character is one token, and so one error.
    fn stray(&mut self) -> (TokenKind<'a>, usize) {
        let stray = self.rest.chars().next().unwrap_or_default();
        let length = self.rest.len() - self.rest.trim_start_matches(stray).len();
        let message = format!("`{}` has no meaning here", stray.escape_debug());
        let help = "remove it, or start a comment with `%`, or put text in \"double quotes\"";
        let wrong = Diagnostic::new(Code::StrayCharacter, self.span(length), message);
        self.diagnostics.push(wrong.help(help));
        (TokenKind::Stray, length)
    }

    fn is_next(&self, text: &str) -> bool {
        // Most spellings differ in their first byte, which is far quicker to compare in wasm.
        text.bytes().next() == self.rest.bytes().next() && self.rest.starts_with(text)
    }
}

/// In `CHECKSUM CRC16 POLY 8BB7 INIT 0`, bare digits are hexadecimal. The parser reads their text.
fn is_hexadecimal_next(tokens: &[Token]) -> bool {
    const LONGEST_CHECKSUM: usize = 16;
    if !tokens.last().is_some_and(|last| matches!(last.text, "POLY" | "INIT" | "XOR")) {
        return false;
    }
    let recent = tokens.iter().rev().take(LONGEST_CHECKSUM);
    let mut statement = recent.take_while(|token| token.text != ";");
    statement.any(|token| token.text == "CHECKSUM")
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}

/// Pasted text may hold zero-width spaces and byte-order marks.
fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}')
}

/// An accent may be a character of its own, after its letter.
fn word_length(text: &str) -> usize {
    let is_accent = |c| ('\u{300}'..='\u{36f}').contains(&c);
    text.find(|c: char| !(c.is_alphanumeric() || c == '_' || is_accent(c))).unwrap_or(text.len())
}
