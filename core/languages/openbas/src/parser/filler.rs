//! `WITH`, which the manual lists and never uses. Between two actions it is an `ALSO`, and between any other two words
//! it only helps the reader, as in `TREND AI_1 WITH INTERVAL_MINUTES 5`.

use crate::lexer::{Token, TokenKind};

/// The words that start an action which is no assignment.
pub const ACTION_WORDS: [&str; 9] =
    ["LOAD", "RUN", "JUMP", "CALL", "END", "SET", "START", "RESET", "STOP"];
pub const ASSIGNMENTS: [&str; 5] = ["=", "+=", "-=", "*=", "/="];

/// A statement's tokens without each `WITH` that means nothing. The first and the last token always stay.
pub fn without_filler(tokens: Vec<Token<'_>>) -> Vec<Token<'_>> {
    let is_conditional = tokens[0].kind == TokenKind::Word("IF");
    let mut kept = Vec::new();
    for (place, &token) in tokens.iter().enumerate() {
        let after = &tokens[place + 1..];
        let is_between_words = place > 0 && !after.is_empty() && !is_one_of(after.first(), &["]"]);
        let joins_actions = is_conditional && starts_action(after);
        if token.kind != TokenKind::Word("WITH") || !is_between_words || joins_actions {
            kept.push(token);
        }
    }
    kept
}

fn starts_action(tokens: &[Token]) -> bool {
    is_one_of(tokens.first(), &ACTION_WORDS) || is_one_of(tokens.get(1), &ASSIGNMENTS)
}

fn is_one_of(token: Option<&Token>, words: &[&str]) -> bool {
    matches!(token, Some(Token { kind: TokenKind::Word(word), .. }) if words.contains(word))
}
