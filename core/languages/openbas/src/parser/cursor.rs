//! Moves through one statement's tokens, and says what was expected where they do not fit.
//!
//! Words are asked for in English. A message spells them in the script's language.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;
use plantroom_base::suggest;

use super::Parser;
use super::fault::Parsed;
use crate::lexer::{Token, TokenKind};
use crate::vendor_error::VendorError;

impl<'a> Parser<'a, '_> {
    pub(super) fn peek(&self) -> Option<Token<'a>> {
        self.tokens.get(self.position).copied()
    }

    /// The keyword or symbol that comes next; empty for anything else.
    pub(super) fn word(&self) -> &'static str {
        self.word_ahead(0)
    }

    /// The same, `count` tokens further on.
    pub(super) fn word_ahead(&self, count: usize) -> &'static str {
        match self.tokens.get(self.position + count) {
            Some(Token { kind: TokenKind::Word(word), .. }) => word,
            _ => "",
        }
    }

    /// Takes `word` if it comes next.
    pub(super) fn eat(&mut self, word: &str) -> bool {
        self.eat_any(&[word]).is_some()
    }

    pub(super) fn eat_any(&mut self, words: &[&str]) -> Option<&'static str> {
        let word = self.word();
        if !words.contains(&word) {
            return None;
        }
        self.position += 1;
        Some(word)
    }

    /// Takes one of `words`, and says which.
    pub(super) fn expect(
        &mut self,
        words: &[&'static str],
        error: VendorError,
    ) -> Parsed<&'static str> {
        if let Some(word) = self.eat_any(words) {
            return Ok(word);
        }
        let spelt = || words.iter().map(|word| self.program.language.spell(word));
        let mistake = self.expected(&suggest::list(spelt()), error);
        match self.peek() {
            Some(token) if token.kind == TokenKind::Name => {
                Err(mistake.suggest(&token.text.to_uppercase(), spelt()).into())
            }
            _ => Err(mistake),
        }
    }

    pub(super) fn expect_end(&self) -> Parsed<()> {
        match self.peek() {
            Some(_) => Err(self.expected("the end of the line", VendorError(10))),
            None => Ok(()),
        }
    }

    /// The mistake that `what` does not come next.
    pub(super) fn expected(&self, what: &str, error: VendorError) -> Box<Diagnostic> {
        let Some(token) = self.peek() else {
            let message = format!("expected {what} before the end of the line");
            return error.diagnostic(Code::Unexpected, self.previous().after(), message).into();
        };
        let message = format!("expected {what}, and found `{}`", token.text);
        error.diagnostic(Code::Unexpected, token.span, message).into()
    }

    /// The place of the token that was read last.
    pub(super) fn previous(&self) -> Span {
        self.tokens[self.position.saturating_sub(1).min(self.tokens.len() - 1)].span
    }

    /// From the start of the statement to the token that was read last.
    pub(super) fn span_so_far(&self) -> Span {
        self.span_from(0)
    }

    /// From a token that has been read to the one that was read last.
    pub(super) fn span_from(&self, first: usize) -> Span {
        self.tokens[first].span.to(self.previous())
    }
}
