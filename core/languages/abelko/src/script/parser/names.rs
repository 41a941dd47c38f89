//! Names, and lists that declare them.

use plantroom_base::diagnostic::{Code, Diagnostic};

use super::Parser;
use crate::script::lexer::{Token, TokenKind};
use crate::script::syntax::Name;
use crate::script::words;

impl<'a> Parser<'a, '_> {
    pub fn sees_name(&self) -> bool {
        self.peek().kind == TokenKind::Word && !words::is_reserved(self.peek().text)
    }

    /// A keyword that stands as a name is reported, and then taken as one.
    pub fn name(&mut self) -> Option<Name<'a>> {
        let token = self.peek();
        if !self.sees_name() && !self.sees_reserved_name() {
            self.expected("a name", &[]);
            return None;
        }
        if words::is_reserved(token.text) {
            let message = format!("`{}` is a keyword, so it cannot be a name", token.text);
            let name = token.text[..1].to_owned() + &token.text[1..].to_lowercase();
            let reserved = Diagnostic::new(Code::ReservedName, token.span, message);
            self.report(reserved.help(format!("choose another, like `{name}`")));
        }
        self.advance();
        Some(token.into())
    }

    /// The name of the block that `opening` began. One that cannot be read is empty.
    pub fn block_name(&mut self, opening: Token) -> Name<'a> {
        self.name().unwrap_or(Name { text: "", span: opening.span })
    }

    /// A keyword that plainly stands where a name should.
    pub fn sees_reserved_name(&self) -> bool {
        let text = self.peek().text;
        let is_declared =
            self.ahead(1).text == ";" && !matches!(text, "END" | "ENDIF" | "APPLICATION");
        words::is_reserved(text) && (is_declared || self.is_assigned())
    }

    /// Reads `A; B, C;`, handing each name to `declare`, which may read more after it.
    pub fn declarations(
        &mut self,
        followers: &[&str],
        mut declare: impl FnMut(&mut Self, Name<'a>),
    ) {
        while self.sees_declaration(followers) {
            while let Some(name) = self.name() {
                declare(self, name);
                if !self.eat(",") {
                    break;
                }
            }
            self.semicolon();
        }
    }

    /// Whether a list of declarations goes on. It ends at one of `followers`, or at a slip for one.
    fn sees_declaration(&self, followers: &[&str]) -> bool {
        let is_follower = self.sees_any(followers);
        let is_named = self.sees_name() && !is_follower && !self.is_assigned();
        let is_slip = self.ahead(1).kind == TokenKind::Word
            && self.ahead(1).text != "ALARMS"
            && !self.peek().text.contains(char::is_lowercase)
            && self.misspelt(followers).is_some();
        (is_named && !is_slip) || (self.sees_reserved_name() && !self.is_assigned())
    }
}
