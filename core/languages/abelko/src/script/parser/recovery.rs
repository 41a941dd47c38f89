//! Saying what is wrong, once, and finding a place to go on from.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;

use super::Parser;
use crate::script::lexer::{Token, TokenKind};
use crate::script::words;

/// How deep parentheses and IF statements may nest together.
const MAX_DEPTH: usize = 100;

impl Parser<'_, '_> {
    /// Reports that the next token is not `what`. It may be a slip for one of `keywords`.
    pub fn expected(&mut self, what: &str, keywords: &[&str]) {
        let token = self.peek();
        let found = match token.kind {
            TokenKind::End => "the end of the file".to_owned(),
            TokenKind::Text(_) => "text in quotes".to_owned(),
            _ => format!("`{}`", token.text),
        };
        let message = format!("expected {what}, but found {found}");
        if let Some(keyword) = self.misspelt(keywords) {
            let slip = Diagnostic::new(Code::Unexpected, token.span, message);
            self.report(slip.suggest(token.text, [keyword]));
            return;
        }
        // What is missing at the end of a line belongs to that line.
        let ends_line = token.indent.is_some() && self.at > 0 && self.previous().text != ";";
        let span = if ends_line { self.previous().span.after() } else { token.span };
        let missing = Diagnostic::new(Code::Unexpected, span, message);
        self.report(missing.help(format!("write {what} here")));
    }

    /// Reports a fault at the next token, unless that token has had one from the parser or the lexer.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        if self.at >= self.quiet_until && self.peek().kind != TokenKind::Stray {
            self.diagnostics.push(diagnostic);
        }
        self.quiet_until = self.quiet_until.max(self.at + 1);
    }

    /// Reads the `;` that ends a statement or a declaration. The last statement in `TYPE(…)` needs none.
    pub fn semicolon(&mut self) {
        if self.eat(";") || self.sees_end_of_transfer() {
            return;
        }
        let token = self.peek();
        let end = self.previous().span.after();
        if token.indent.is_some() || words::is_reserved(token.text) {
            let missing = Diagnostic::new(Code::MissingSemicolon, end, "a `;` is missing here");
            self.report(
                missing.help("every statement and declaration ends with `;`").fix(end, ";"),
            );
            return;
        }
        if self.sees(",") && matches!(self.ahead(1).kind, TokenKind::Number(_)) {
            let wrong = Diagnostic::new(
                Code::WrongNumber,
                token.span,
                "numbers have a decimal point, not a comma",
            );
            self.report(wrong.help("write it like `21.5`").fix(token.span, "."));
        }
        self.expected("`;`", &[]);
        self.skip_statement();
    }

    /// Skips past the next `;`, but not past a keyword that gives structure.
    pub fn skip_statement(&mut self) {
        let is_operator = |text| matches!(text, "AND" | "OR" | "XOR" | "NOT" | "MOD");
        while !self.is_done() && !self.eat(";") {
            if words::is_reserved(self.peek().text) && !is_operator(self.peek().text) {
                break;
            }
            self.advance();
        }
    }

    /// Skips to the next of `keywords`, and leaves that to be read.
    pub fn skip_until(&mut self, keywords: &[&str]) {
        while !self.is_done() && !keywords.contains(&self.peek().text) {
            self.advance();
        }
    }

    /// Reads the `END;` of the block that `opening` began.
    pub fn end(&mut self, opening: Token) {
        let ends_application = self.ahead(1).text.eq_ignore_ascii_case("APPLICATION")
            && self.ahead(1).indent.is_none();
        if !ends_application && self.eat_keyword("END") {
            return self.semicolon();
        }
        self.unclosed(opening.span, &opening.text.to_uppercase(), "END;", self.peek().span);
    }

    /// Reports a block that begins at `span`, and is still open at `before`.
    pub fn unclosed(&mut self, span: Span, opening: &str, closing: &str, before: Span) {
        let message = format!("this `{opening}` has no `{}`", closing.trim_end_matches(';'));
        let unclosed = Diagnostic::new(Code::UnclosedBlock, span, message)
            .related(before, "it is still open here")
            .help(format!("close it with `{closing}`"));
        // Once the rest of the file is given up, every block is open, and that is no news.
        if self.quiet_until <= self.tokens.len() {
            self.diagnostics.push(unclosed);
        }
    }

    /// Keeps the stack small: past the limit, the rest of the file is given up.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.depth == MAX_DEPTH {
            let message = format!("this nests more than {MAX_DEPTH} levels deep");
            let deep = Diagnostic::new(Code::TooDeep, self.peek().span, message);
            self.diagnostics.push(deep.help("move the inner part to a variable or a subroutine"));
            self.at = self.tokens.len() - 1;
            self.quiet_until = usize::MAX;
            return None;
        }
        self.depth += 1;
        let result = parse(self);
        self.depth -= 1;
        Some(result)
    }
}
