//! Notes for the porting report what a script's tokens show, in either dialect: its keywords, and how it is spelt.
//!
//! Tokens are enough for most readings, and they are there even where the parser has lost its way.

use plantroom_base::diagnostic::Diagnostics;
use plantroom_base::project::File;
use plantroom_frontend::porting::{Notes, Subject};

use super::lexer::{self, Token, TokenKind};

/// After one of these, the rest of a statement is an expression.
const BEFORE_EXPRESSIONS: &[&str] = &["IF", "ELSIF", "SELECT", ":=", "<-"];
/// After one of these, a new statement starts.
const BEFORE_STATEMENTS: &[&str] = &[";", "THEN", "ELSE", "BEGIN"];

/// Every word is noted, so the program's own names must be taken out afterwards.
pub fn note_tokens(file: File, notes: &mut Notes) {
    let mut tokens = lexer::lex(file.id, file.text, &mut Diagnostics::default());
    tokens.retain(|token| token.kind != TokenKind::Comment);
    let mut statement_start = 0;
    let mut is_in_expression = false;
    for (index, token) in tokens.iter().enumerate() {
        let statement = &tokens[statement_start..index];
        if let Some(word) = word_of(token, statement, &tokens[index + 1..]) {
            notes.add(Subject::Word(word.to_owned()), token.span.into());
        }
        if let Some(topic) = spelling_topic(token) {
            notes.add(Subject::Topic(topic), token.span.into());
        }
        if is_in_expression && token.kind == TokenKind::Symbol("<-") {
            notes.add(Subject::Topic("less-than-minus"), token.span.into());
        }
        if BEFORE_STATEMENTS.contains(&spelling(token)) {
            statement_start = index + 1;
            is_in_expression = false;
        } else if BEFORE_EXPRESSIONS.contains(&spelling(token)) {
            is_in_expression = true;
        }
    }
}

/// The word to look up, or none where the token only looks like it. `statement` has the tokens before it.
fn word_of<'a>(token: &Token<'a>, statement: &[Token], following: &[Token]) -> Option<&'a str> {
    let next = following.first().map_or("", spelling);
    match token.kind {
        TokenKind::Word if token.text == "TIME" && is_printed_alone(statement, next) => None,
        // An AeACom telegram has a part of this name.
        TokenKind::Word if token.text == "ACKNOWLEDGE" && next != "(" => None,
        TokenKind::Symbol("|") if is_translation(following) => None,
        TokenKind::Word | TokenKind::Symbol(_) => Some(spelling(token)),
        _ => None,
    }
}

/// Whether the token after `statement` is a whole argument of `PRINT`.
fn is_printed_alone(statement: &[Token], next: &str) -> bool {
    let is_print = statement.first().is_some_and(|first| first.text == "PRINT");
    let starts_argument = matches!(statement, [_, _] | [.., Token { text: ",", .. }]);
    is_print && starts_argument && matches!(next, "," | ")")
}

/// `(sv) "Flöde"`
fn is_translation(tokens: &[Token]) -> bool {
    matches!(tokens, [Token { text: "(", .. }, _, _, Token { kind: TokenKind::Text(_), .. }, ..])
}

fn spelling_topic(token: &Token) -> Option<&'static str> {
    match token.kind {
        TokenKind::Text(_) if !token.text.starts_with('"') => Some("pasted-text"),
        TokenKind::Symbol(standard) if standard != token.text && !token.text.is_ascii() => {
            Some("pasted-text")
        }
        TokenKind::Number(value) if token.text.starts_with("HEX") && value > u8::MAX.into() => {
            Some("long-hex")
        }
        _ => None,
    }
}

/// A symbol in its standard spelling, and any other token as it is written.
fn spelling<'a>(token: &Token<'a>) -> &'a str {
    match token.kind {
        TokenKind::Symbol(standard) => standard,
        _ => token.text,
    }
}
