//! Takes one line's tokens in turn, and words the errors for those that are missing or of the wrong kind.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{Span, Spanned};
use plantroom_frontend::index::{Index, Meaning};
use plantroom_model::manifest::Manifest;

use super::constants::{Constant, Constants};
use crate::lexer::{Kind, Token};
use crate::syntax::Type;

/// The error is boxed, since it is far larger than what is parsed.
pub type Parsed<T> = Result<T, Box<Diagnostic>>;

pub struct Cursor<'l, 'a> {
    /// What is left of the line.
    pub tokens: &'l [Token<'a>],
    /// The token that was taken last.
    pub last: Span,
    pub constants: &'l mut Constants,
    pub index: Option<&'l mut Index>,
    pub manifest: &'l Manifest,
}

impl<'a> Cursor<'_, 'a> {
    /// The next token's text. It is empty at the end of the line.
    pub fn peek(&self) -> &'a str {
        self.tokens.first().map_or("", |token| token.text)
    }

    pub fn advance(&mut self) -> Option<Token<'a>> {
        let (&token, rest) = self.tokens.split_first()?;
        self.tokens = rest;
        self.last = token.span;
        Some(token)
    }

    /// Takes the next token. `what` is what the error calls it if it is missing.
    pub fn token(&mut self, what: &str) -> Parsed<Token<'a>> {
        self.advance().ok_or_else(|| self.missing(what))
    }

    /// Takes the next token if it is `text`, in any case.
    pub fn eat(&mut self, text: &str) -> bool {
        let is_next = self.peek().eq_ignore_ascii_case(text);
        if is_next {
            self.advance();
        }
        is_next
    }

    /// Takes the next token if it is one of `operators`.
    pub fn eat_operator(&mut self, operators: &[&str]) -> Option<Token<'a>> {
        if operators.contains(&self.peek()) { self.advance() } else { None }
    }

    /// Takes the next token if it names a type.
    pub fn eat_type(&mut self) -> Option<Type> {
        let named = self.peek().parse().ok()?;
        self.advance();
        Some(named)
    }

    pub fn expect_type(&mut self) -> Parsed<Type> {
        self.eat_type().ok_or_else(|| self.missing("`UINT`, `INT` or `FLOAT`"))
    }

    pub fn expect(&mut self, symbol: &str) -> Parsed<()> {
        let what = format!("`{symbol}`");
        let token = self.token(&what)?;
        if token.text == symbol { Ok(()) } else { Err(unexpected(token, &what)) }
    }

    pub fn name(&mut self) -> Parsed<Spanned<String>> {
        let token = self.token("a name")?;
        if token.kind != Kind::Word || token.is_directive() {
            return Err(unexpected(token, "a name"));
        }
        Ok(Spanned { value: token.text.to_owned(), span: token.span })
    }

    /// Checks that no token is left.
    pub fn end(&mut self) -> Parsed<()> {
        match self.advance() {
            Some(token) => Err(unexpected(token, "the end of the line")),
            None => Ok(()),
        }
    }

    pub fn define(&mut self, name: Spanned<String>, constant: Constant) {
        self.mention_constant(name.span, name.span);
        self.constants.define(name, constant);
    }

    /// Tells the editor that the constant at `span` is the one defined at `declaration`.
    pub fn mention_constant(&mut self, span: Span, declaration: Span) {
        if let Some(index) = &mut self.index {
            index.mention(
                span,
                Meaning { what: "a constant", declaration: Some(declaration), slot: None },
            );
        }
    }

    fn missing(&self, what: &str) -> Box<Diagnostic> {
        Diagnostic::new(Code::Unexpected, self.last.after(), format!("{what} is missing here"))
            .into()
    }
}

/// The error for a token that stands where `what` should.
pub fn unexpected(token: Token, what: &str) -> Box<Diagnostic> {
    let message = format!("expected {what}, but found `{}`", token.text);
    Diagnostic::new(Code::Unexpected, token.span, message).into()
}
