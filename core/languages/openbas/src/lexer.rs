//! Text to tokens, and lines to statements.

use plantroom_base::project::{File, FileId, Span};

use super::KeywordLanguage;
use super::objects::{self, Named};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// A keyword in English, or a symbol.
    Word(&'static str),
    Object(Named),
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
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
}

const SYMBOLS: [&str; 17] =
    ["<=", ">=", "==", "!=", "+=", "-=", "*=", "/=", "<", ">", "=", "+", "-", "*", "/", "[", "]"];

/// What `word` is to a script in `tongue`.
pub fn classify(word: &str, tongue: KeywordLanguage) -> Kind {
    let word = word.to_uppercase();
    tongue
        .keyword(&word)
        .map(Kind::Word)
        .or_else(|| objects::named(&word, tongue).map(Kind::Object))
        .unwrap_or(Kind::Name)
}

/// Each statement's tokens, without comments. A `\` at the end of a line joins the next to it.
pub fn statements<'a>(file: File<'a>, tongue: KeywordLanguage) -> Vec<Vec<Token<'a>>> {
    let (mut statements, mut tokens, mut start) = (Vec::new(), Vec::new(), 0);
    for line in file.text.split_inclusive('\n') {
        let goes_on = lex(file.id, start, line, &|word| classify(word, tongue), &mut tokens);
        tokens.pop_if(|token| token.kind == Kind::Comment);
        if !goes_on && !tokens.is_empty() {
            statements.push(std::mem::take(&mut tokens));
        }
        start += line.len();
    }
    statements.extend((!tokens.is_empty()).then_some(tokens));
    statements
}

/// Adds a line to its statement's `tokens`, and says whether the statement goes on.
pub fn lex<'a>(
    file: FileId,
    start: usize,
    line: &'a str,
    classify: &dyn Fn(&str) -> Kind,
    tokens: &mut Vec<Token<'a>>,
) -> bool {
    // The slashes of a web address in a message start no comment.
    let comment = line
        .match_indices("//")
        .map(|(at, _)| at)
        .find(|&at| !line[..at].ends_with("http:") && !line[..at].ends_with("https:"));
    let whole = line[..comment.unwrap_or(line.len())].trim_end();
    let code = whole.strip_suffix('\\').map_or(whole, str::trim_end);
    let token = |kind, range: std::ops::Range<usize>| Token {
        kind,
        text: &line[range.clone()],
        span: Span::new(file, start + range.start..start + range.end),
    };
    let mut rest = code.trim_start();
    while let Some(first) = rest.chars().next() {
        let until = |ends: &dyn Fn(char) -> bool| rest.find(ends).unwrap_or(rest.len());
        let (kind, length) = match (tokens.last().map(|last| last.kind), symbol(rest)) {
            _ if is_in_message(tokens) => (Kind::Text, rest.len()),
            (Some(Kind::Word("TO" | "CC" | "BCC")), _) if first != '=' => {
                (Kind::Text, until(&char::is_whitespace))
            }
            (Some(Kind::Word("=")), _)
                if matches!(
                    tokens[..],
                    [.., Token { kind: Kind::Word("TO" | "CC" | "BCC"), .. }, _]
                ) =>
            {
                (Kind::Text, until(&char::is_whitespace))
            }
            (_, Some(symbol)) => symbol,
            _ if first == '{' => (Kind::Braced, (until(&|c| c == '}') + 1).min(rest.len())),
            _ if first.is_alphanumeric() || "_.".contains(first) => {
                let word = &rest[..until(&|c| !c.is_alphanumeric() && !"_.".contains(c))];
                let number = || {
                    word.parse()
                        .ok()
                        .filter(|number: &f64| number.is_finite())
                        .map_or(Kind::Stray, Kind::Number)
                };
                (
                    if first.is_ascii_digit() || first == '.' { number() } else { classify(word) },
                    word.len(),
                )
            }
            _ => (Kind::Stray, first.len_utf8()),
        };
        let at = code.len() - rest.len();
        tokens.push(token(kind, at..at + length));
        rest = rest[length..].trim_start();
    }
    tokens.extend(comment.map(|at| token(Kind::Comment, at..line.trim_end().len())));
    whole.ends_with('\\')
}

/// Text that is pasted from a manual has an en dash for a minus.
fn symbol(text: &str) -> Option<(Kind, usize)> {
    let known = SYMBOLS
        .into_iter()
        .find(|symbol| text.starts_with(symbol))
        .map(|symbol| (Kind::Word(symbol), symbol.len()));
    known.or(text.starts_with('\u{2013}').then_some((Kind::Word("-"), '\u{2013}'.len_utf8())))
}

fn is_in_message(tokens: &[Token]) -> bool {
    let [first, rest @ ..] = tokens else { return false };
    let opens = |token: &Token| {
        matches!(token.kind, Kind::Word("E_MAIL_SUBJECT" | "E_MAIL_BODY" | "SMS_TEXT"))
    };
    matches!(first.kind, Kind::Word("E_MAIL" | "SMS_TEXT")) && rest.iter().take(16).any(opens)
}
