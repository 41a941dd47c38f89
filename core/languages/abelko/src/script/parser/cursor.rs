//! Looking at tokens and taking them.
//!
//! A method called `sees…` only looks, `eat…` takes the token if it is there, and `expect…` also reports if it is not.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::suggest;

use super::{Parser, Reading};
use crate::script::lexer::{Token, TokenKind};
use crate::script::words;

impl<'a> Parser<'a, '_> {
    pub fn peek(&self) -> Token<'a> {
        self.ahead(0)
    }

    /// Past the end of the file, every token is the end.
    pub fn ahead(&self, distance: usize) -> Token<'a> {
        self.tokens[(self.at + distance).min(self.tokens.len() - 1)]
    }

    pub fn previous(&self) -> Token<'a> {
        self.tokens[self.at.saturating_sub(1)]
    }

    /// Takes the next token. The end of the file is never passed.
    pub fn advance(&mut self) -> Token<'a> {
        let token = self.peek();
        self.at = (self.at + 1).min(self.tokens.len() - 1);
        token
    }

    pub fn is_done(&self) -> bool {
        self.peek().kind == TokenKind::End
    }

    pub fn sees(&self, symbol: &'static str) -> bool {
        self.peek().kind == TokenKind::Symbol(symbol)
    }

    pub fn eat(&mut self, symbol: &'static str) -> bool {
        let is_there = self.sees(symbol);
        if is_there {
            self.advance();
        }
        is_there
    }

    pub fn expect(&mut self, symbol: &'static str) -> bool {
        if self.eat(symbol) {
            return true;
        }
        self.expected(&format!("`{symbol}`"), &[]);
        false
    }

    /// When guessing, a keyword in the wrong case counts too, unless what follows shows it to be a name.
    pub fn sees_keyword(&self, keyword: &str) -> bool {
        let token = self.peek();
        if token.kind != TokenKind::Word || !token.text.eq_ignore_ascii_case(keyword) {
            return false;
        }
        if token.text == keyword {
            return !self.is_assigned();
        }
        let is_used_as_name = match self.ahead(1).kind {
            TokenKind::Symbol(";") => !matches!(keyword, "END" | "ENDIF" | "APPLICATION"),
            TokenKind::Symbol(next) => matches!(next, ":=" | "<-" | "." | "=" | "[" | "," | ":"),
            _ => self.ahead(1).text == "ALARMS",
        };
        self.reading == Reading::Guessing && !is_used_as_name
    }

    /// Whether the next token is the target of an assignment.
    pub fn is_assigned(&self) -> bool {
        matches!(self.ahead(1).kind, TokenKind::Symbol(":=" | "<-"))
    }

    pub fn sees_any(&self, keywords: &[&str]) -> bool {
        keywords.iter().any(|keyword| self.sees_keyword(keyword))
    }

    pub fn eat_keyword(&mut self, keyword: &str) -> bool {
        if !self.sees_keyword(keyword) {
            return false;
        }
        let token = self.advance();
        if token.text != keyword {
            let wrong = Diagnostic::new(
                Code::LowerCaseKeyword,
                token.span,
                "keywords are written in capitals",
            );
            self.diagnostics
                .push(wrong.help(format!("write `{keyword}`")).fix(token.span, keyword));
        }
        true
    }

    /// Takes the next token if it is one of the keywords, and returns what is paired with that one.
    pub fn eat_choice<T: Copy>(&mut self, choices: &[(&str, T)]) -> Option<T> {
        for &(keyword, choice) in choices {
            if self.eat_keyword(keyword) {
                return Some(choice);
            }
        }
        None
    }

    /// Takes the next token if it is one of `keywords`, and returns that one.
    pub fn eat_any(&mut self, keywords: &[&'static str]) -> Option<&'static str> {
        let keyword = keywords.iter().find(|keyword| self.sees_keyword(keyword))?;
        self.eat_keyword(keyword);
        Some(keyword)
    }

    /// Takes a misspelt keyword for the right one, after saying so.
    pub fn expect_keyword(&mut self, keyword: &str) -> bool {
        if self.eat_keyword(keyword) {
            return true;
        }
        self.expected(&format!("`{keyword}`"), &[keyword]);
        let is_misspelt = self.misspelt(&[keyword]).is_some() && !self.is_assigned();
        if is_misspelt {
            self.advance();
        }
        is_misspelt
    }

    /// The keyword that the next token seems to be a slip for.
    pub fn misspelt<'k>(&self, keywords: &[&'k str]) -> Option<&'k str> {
        let token = self.peek();
        if token.kind != TokenKind::Word || words::is_reserved(token.text) {
            return None;
        }
        suggest::nearest(token.text, keywords.iter().copied())
    }
}
