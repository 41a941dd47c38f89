//! Statements.

use plantroom_base::diagnostic::{Code, Diagnostic};

use super::Parser;
use crate::ultra::lexer::{Kind, Token};
use crate::ultra::syntax::*;
use crate::ultra::words::SECTIONS;

const BRANCHES: &[&str] = &["ELSIF", "ELSE", "ENDIF"];

/// Other languages' words, each with ours.
const FOREIGN: [(&str, &str); 4] =
    [("ELSEIF", "ELSIF"), ("ELIF", "ELSIF"), ("END_IF", "ENDIF"), ("FI", "ENDIF")];

impl<'a> Parser<'a, '_> {
    /// The statements of a routine, up to its `END`.
    pub(super) fn block(&mut self) -> Vec<Statement<'a>> {
        let mut statements = self.statements();
        while self.sees_any(BRANCHES) {
            let token = self.peek();
            let message = format!("this `{}` belongs to no `IF`", token.text);
            let stray = Diagnostic::new(Code::Unexpected, token.span, message);
            self.report(stray.help("remove it, or look for an `ENDIF` too many above"));
            self.skip_until_statement();
            statements.extend(self.statements());
        }
        statements
    }

    /// The statements up to one of `closers`.
    pub(super) fn block_until(&mut self, closers: &'static [&'static str]) -> Vec<Statement<'a>> {
        let outer = std::mem::replace(&mut self.closers, closers);
        let statements = self.block();
        self.closers = outer;
        statements
    }

    fn skip_until_statement(&mut self) {
        if self.advance().text == "ELSIF" {
            self.expression();
            self.eat_keyword("THEN");
        }
        self.eat(";");
    }

    fn statements(&mut self) -> Vec<Statement<'a>> {
        let mut statements = Vec::new();
        loop {
            self.mend_foreign_keyword();
            let is_closed =
                self.sees_any(BRANCHES) || self.sees_any(&["END", "ITERATOR", "APPLICATION"]);
            let is_cut_off =
                self.sees_any(self.closers) || (self.sees(")") && self.closers == [")"]);
            if self.is_done() || is_closed || is_cut_off || self.sees_any(SECTIONS) {
                return statements;
            }
            statements.extend(self.statement());
        }
    }

    fn mend_foreign_keyword(&mut self) {
        let (token, next) = (self.peek(), self.ahead(1));
        let is_split = token.text == "END" && next.text == "IF" && next.indent.is_none();
        let is_name = matches!(next.kind, Kind::Symbol(":=" | "<-" | "."));
        let foreign = FOREIGN.into_iter().find(|(word, _)| *word == token.text && !is_name);
        let Some((foreign, ours)) = foreign.or(is_split.then_some(("END IF", "ENDIF"))) else {
            return;
        };
        if is_split {
            self.advance();
        }
        let span = token.span.to(self.peek().span);
        let wrong =
            Diagnostic::new(Code::ForeignSyntax, span, format!("UltraScript has no `{foreign}`"));
        self.diagnostics.push(wrong.help(format!("write `{ours}`")).fix(span, ours));
        self.tokens[self.at] = Token { text: ours, span, ..token };
    }

    fn statement(&mut self) -> Option<Statement<'a>> {
        let opening = self.peek();
        if self.eat(";") {
            return None;
        }
        if self.eat_keyword("IF") {
            return self.nested(|parser| parser.conditional(opening));
        }
        if !self.sees_name() && !self.sees_reserved_name() {
            self.expected("a statement", &[]);
            self.advance();
            self.skip_statement();
            return None;
        }
        let is_data = self.peek().text == "DATA" && self.ahead(1).kind == Kind::Symbol("[");
        let own = self.is_wmpro.then(|| self.wmpro_statement()).flatten();
        let statement = own
            .unwrap_or_else(|| if is_data { self.data() } else { self.assignment_or_invocation() });
        self.semicolon();
        statement
    }

    fn data(&mut self) -> Option<Statement<'a>> {
        let start = self.advance().span;
        let index = self.index();
        let span = start.to(self.previous().span);
        let direction = match self.peek().kind {
            Kind::Symbol("<-") => Direction::ToFrame,
            Kind::Symbol("->") => Direction::FromFrame,
            Kind::Symbol(symbol @ (":=" | "=")) => {
                self.advance();
                let operator =
                    if symbol == "=" { Assignment::Equals } else { Assignment::Variable };
                return Some(Statement::Data { span, index, operator, value: self.expression() });
            }
            _ => {
                self.expected("`:=`, `=`, `<-` or `->`", &[]);
                return None;
            }
        };
        self.advance();
        let data_type = self.name()?;
        self.expect("(").then_some(())?;
        let body = self.nested(|parser| parser.block_until(&[")"]))?;
        self.expect(")");
        Some(Statement::Transfer { span, index, direction, data_type, body })
    }

    fn assignment_or_invocation(&mut self) -> Option<Statement<'a>> {
        let target = self.path()?;
        let operator = match self.peek().kind {
            Kind::Symbol(":=") => Assignment::Variable,
            Kind::Symbol("<-") => Assignment::Channel,
            Kind::Symbol("=") => Assignment::Equals,
            Kind::Symbol("(" | ";") => return Some(Statement::Invoke(self.reference(target))),
            _ if self.peek().indent.is_some() => {
                return Some(Statement::Invoke(self.reference(target)));
            }
            _ => {
                self.not_an_assignment(&target);
                return None;
            }
        };
        let operator_span = self.advance().span;
        Some(Statement::Assign { target, operator, operator_span, value: self.expression() })
    }

    fn not_an_assignment(&mut self, target: &Path) {
        let word = target.first;
        if matches!(word.text.to_uppercase().as_str(), "FOR" | "WHILE" | "REPEAT") {
            let wrong = Diagnostic::new(Code::ForeignSyntax, word.span, "UltraScript has no loops");
            self.report(
                wrong.help("routines run once a second; to visit many things, use a `GROUP`"),
            );
        } else if word.text == "CALL" {
            self.expected("parentheses, like `CALL(Name)`", &[]);
        } else {
            self.expected("`<-` or `:=`", &[]);
        }
    }

    fn conditional(&mut self, opening: Token) -> Statement<'a> {
        let known_misaligned = self.misaligned_ifs.len();
        let mut branches = vec![self.branch()];
        while self.eat_keyword("ELSIF") {
            branches.push(self.branch());
        }
        let mut otherwise = Vec::new();
        if self.eat_keyword("ELSE") {
            otherwise = self.statements();
        }
        while self.sees_any(&["ELSIF", "ELSE"]) {
            let late = Diagnostic::new(
                Code::Unexpected,
                self.peek().span,
                "this `IF` already has its `ELSE`",
            );
            self.report(
                late.related(opening.span, "it starts here")
                    .help("`ELSE` is the last branch; an `ENDIF` may be missing above"),
            );
            self.skip_until_statement();
            otherwise.extend(self.statements());
        }
        let closing = self.peek();
        if self.eat_keyword("ENDIF") {
            if closing
                .indent
                .zip(opening.indent)
                .is_some_and(|(closing, opening)| closing < opening)
            {
                self.misaligned_ifs.push((opening.span, closing.span));
            }
            self.semicolon();
        } else {
            // An inner IF that lacks its ENDIF takes the outer one's. The indentation tells which.
            let inner = self.misaligned_ifs.drain(known_misaligned..).next();
            let (culprit, before) = inner.unwrap_or((opening.span, closing.span));
            self.unclosed(culprit, "IF", "ENDIF;", before);
        }
        Statement::If { branches, otherwise }
    }

    fn branch(&mut self) -> (Expression<'a>, Vec<Statement<'a>>) {
        let condition = self.expression();
        if !self.expect_keyword("THEN") {
            while self.peek().indent.is_none() && !self.sees(";") && !self.eat_keyword("THEN") {
                self.advance();
            }
        }
        (condition, self.statements())
    }
}
