//! Text to tokens, and lines to statements.
//!
//! Lexing never fails: what cannot be read becomes a stray token, which the parser reports. Addresses and messages are
//! free text, so what a piece of a line is depends on the tokens before it in its statement.

use std::ops::Range;

use plantroom_base::project::{File, FileId, Span};

use crate::comments;
use crate::keywords::KeywordLanguage;
use crate::objects::ObjectWord;

/// The longer ones come first, so that `<=` is not read as `<`.
const SYMBOLS: [&str; 17] =
    ["<=", ">=", "==", "!=", "+=", "-=", "*=", "/=", "<", ">", "=", "+", "-", "*", "/", "[", "]"];
/// Text that is pasted from a manual has this for a minus.
pub const EN_DASH: char = '\u{2013}';
/// How far into a statement the word that opens its message is looked for. It keeps lexing linear.
const MAX_TOKENS_BEFORE_MESSAGE: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TokenKind {
    /// A keyword in English, or a symbol.
    Word(&'static str),
    Object(ObjectWord),
    Name,
    Number(f64),
    /// Days or a time, with its braces.
    Braced,
    /// An address, or one line's share of a message.
    Text,
    Comment,
    Stray,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: TokenKind,
    /// As the script spells it.
    pub text: &'a str,
    pub span: Span,
}

/// One line of a file, with its line break.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub file: FileId,
    /// The byte of the file where it starts.
    pub start: usize,
    pub text: &'a str,
}

/// What a `\` at the end of a line decides.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LineEnd {
    EndsStatement,
    GoesOn,
}

/// Whether `word` can be a label, since it is no keyword and no object in English.
pub fn is_free_name(word: &str) -> bool {
    classify(word, KeywordLanguage::English) == TokenKind::Name
}

/// What `word` is to a script in `language`. Case does not matter.
pub fn classify(word: &str, language: KeywordLanguage) -> TokenKind {
    let word = word.to_uppercase();
    if let Some(keyword) = language.keyword(&word) {
        return TokenKind::Word(keyword);
    }
    ObjectWord::read(&word, language).map_or(TokenKind::Name, TokenKind::Object)
}

pub fn lines(file: File<'_>) -> impl Iterator<Item = Line<'_>> {
    let mut next_start = 0;
    file.text.split_inclusive('\n').map(move |text| {
        let start = next_start;
        next_start += text.len();
        Line { file: file.id, start, text }
    })
}

/// Each statement's tokens, without comments. None is empty.
pub fn statements(file: File<'_>, language: KeywordLanguage) -> Vec<Vec<Token<'_>>> {
    let mut statements = Vec::new();
    let mut tokens = Vec::new();
    for line in lines(file) {
        let end = line.lex(&|word| classify(word, language), &mut tokens);
        tokens.pop_if(|token| token.kind == TokenKind::Comment);
        if end == LineEnd::EndsStatement && !tokens.is_empty() {
            statements.push(std::mem::take(&mut tokens));
        }
    }
    if !tokens.is_empty() {
        statements.push(tokens);
    }
    statements
}

/// The language that a program selects, with a word that stands alone on the first line of code of its first file.
pub fn selected_language(files: &[File]) -> Option<KeywordLanguage> {
    let mut tokens = Vec::new();
    for line in lines(*files.first()?) {
        line.lex(&|_| TokenKind::Name, &mut tokens);
        tokens.pop_if(|token| token.kind == TokenKind::Comment);
        if !tokens.is_empty() {
            break;
        }
    }
    language_selected_by(&tokens)
}

/// The language that a statement names, where that is all that it does.
pub fn language_selected_by(statement: &[Token]) -> Option<KeywordLanguage> {
    let [only] = statement else { return None };
    KeywordLanguage::selected_by(only.text)
}

impl Token<'_> {
    /// A symbol is a word too, but no keyword.
    pub fn is_keyword(&self) -> bool {
        matches!(self.kind, TokenKind::Word(word) if word.starts_with(char::is_alphabetic))
    }
}

impl<'a> Line<'a> {
    /// Adds the line to its statement's `tokens`. `classify` says what each word is.
    pub fn lex(self, classify: &dyn Fn(&str) -> TokenKind, tokens: &mut Vec<Token<'a>>) -> LineEnd {
        let comment_start = self.comment_start();
        let before_comment = self.text[..comment_start.unwrap_or(self.text.len())].trim_end();
        let (code, end) = match before_comment.strip_suffix('\\') {
            Some(code) => (code.trim_end(), LineEnd::GoesOn),
            None => (before_comment, LineEnd::EndsStatement),
        };
        let mut rest = code.trim_start();
        while let Some(first) = rest.chars().next() {
            let (kind, length) = next_token(first, rest, tokens, classify);
            let start = code.len() - rest.len();
            tokens.push(self.token(kind, start..start + length));
            rest = rest[length..].trim_start();
        }
        if let Some(start) = comment_start {
            tokens.push(self.token(TokenKind::Comment, start..self.text.trim_end().len()));
        }
        end
    }

    /// `bytes` are counted from the start of the line.
    pub fn span(self, bytes: Range<usize>) -> Span {
        Span::new(self.file, self.start + bytes.start..self.start + bytes.end)
    }

    /// The slashes of a web address in a message start no comment.
    fn comment_start(self) -> Option<usize> {
        self.text.match_indices(comments::MARK).map(|(start, _)| start).find(|&start| {
            let before = &self.text[..start];
            !before.ends_with("http:") && !before.ends_with("https:")
        })
    }

    fn token(self, kind: TokenKind, bytes: Range<usize>) -> Token<'a> {
        Token { kind, text: &self.text[bytes.clone()], span: self.span(bytes) }
    }
}

/// The kind and the length of the token that `rest` starts with. `first` is its first character.
fn next_token(
    first: char,
    rest: &str,
    before: &[Token],
    classify: &dyn Fn(&str) -> TokenKind,
) -> (TokenKind, usize) {
    if is_in_message(before) {
        return (TokenKind::Text, rest.len());
    }
    if starts_address(first, before) {
        return (TokenKind::Text, rest.find(char::is_whitespace).unwrap_or(rest.len()));
    }
    if let Some(symbol) = SYMBOLS.into_iter().find(|symbol| rest.starts_with(symbol)) {
        return (TokenKind::Word(symbol), symbol.len());
    }
    match first {
        EN_DASH => (TokenKind::Word("-"), first.len_utf8()),
        '{' => (TokenKind::Braced, rest.find('}').map_or(rest.len(), |brace| brace + 1)),
        _ if is_part_of_word(first) => {
            let length = length_of_word(rest);
            let word = &rest[..length];
            let is_number = first.is_ascii_digit() || first == '.';
            (if is_number { number(word) } else { classify(word) }, length)
        }
        _ => (TokenKind::Stray, first.len_utf8()),
    }
}

/// A constant like `K_FLT_0.5` has a point in it.
pub fn is_part_of_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_' || character == '.'
}

/// The minus of a constant like `K_FLT_-5` belongs to its word.
fn length_of_word(text: &str) -> usize {
    let plain_length =
        |text: &str| text.find(|character| !is_part_of_word(character)).unwrap_or(text.len());
    let length = plain_length(text);
    let (word, rest) = text.split_at(length);
    let is_prefix = ["K_FLT_", "K_FLOAT_"].iter().any(|prefix| word.eq_ignore_ascii_case(prefix));
    match rest.strip_prefix('-') {
        Some(digits) if is_prefix => length + 1 + plain_length(digits),
        _ => length,
    }
}

fn number(word: &str) -> TokenKind {
    match word.parse::<f64>() {
        Ok(number) if number.is_finite() => TokenKind::Number(number),
        _ => TokenKind::Stray,
    }
}

/// An address follows `TO`, `CC` or `BCC`, with or without a `=` between.
fn starts_address(first: char, before: &[Token]) -> bool {
    let takes_address = |token: &Token| matches!(token.kind, TokenKind::Word("TO" | "CC" | "BCC"));
    match before {
        [.., last] if takes_address(last) => first != '=',
        [.., word, last] => last.kind == TokenKind::Word("=") && takes_address(word),
        _ => false,
    }
}

/// A message runs from the word that opens it to the end of its statement, and so does the controller's name.
fn is_in_message(before: &[Token]) -> bool {
    let [first, rest @ ..] = before else { return false };
    if first.kind == TokenKind::Word("CONTROLLER_NAME") {
        return true;
    }
    let opens_message = |token: &Token| {
        matches!(token.kind, TokenKind::Word("E_MAIL_SUBJECT" | "E_MAIL_BODY" | "SMS_TEXT"))
    };
    matches!(first.kind, TokenKind::Word("E_MAIL" | "SMS_TEXT"))
        && rest.iter().take(MAX_TOKENS_BEFORE_MESSAGE).any(opens_message)
}
