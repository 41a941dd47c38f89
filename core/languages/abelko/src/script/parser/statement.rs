//! Statements, as they stand in routines, telegrams and schedulers.

use plantroom_base::diagnostic::{Code, Diagnostic};

use super::{OwnStatement, Parser};
use crate::script::lexer::{Token, TokenKind};
use crate::script::syntax::{Assignment, Direction, Expression, Path, Statement};
use crate::script::words::SECTIONS;

/// Each of these ends one branch of an `IF`.
const BRANCHES: &[&str] = &["ELSIF", "ELSE", "ENDIF"];

/// Other languages' words, each with ours.
const FOREIGN: [(&str, &str); 4] =
    [("ELSEIF", "ELSIF"), ("ELIF", "ELSIF"), ("END_IF", "ENDIF"), ("FI", "ENDIF")];

impl<'a> Parser<'a, '_> {
    /// The statements of a routine, up to its `END`.
    pub fn block(&mut self) -> Vec<Statement<'a>> {
        let mut statements = self.statements();
        while self.sees_any(BRANCHES) {
            let token = self.peek();
            let message = format!("this `{}` belongs to no `IF`", token.text);
            let stray = Diagnostic::new(Code::Unexpected, token.span, message);
            self.report(stray.help("remove it, or look for an `ENDIF` too many above"));
            self.skip_stray_branch();
            statements.extend(self.statements());
        }
        statements
    }

    /// The statements up to one of `closers`.
    pub fn block_until(&mut self, closers: &'static [&'static str]) -> Vec<Statement<'a>> {
        let outer = std::mem::replace(&mut self.closers, closers);
        let statements = self.block();
        self.closers = outer;
        statements
    }

    /// Whether the next token is the `)` that ends the statements in `DATA[n] <- TYPE(…)`.
    pub fn sees_end_of_transfer(&self) -> bool {
        self.sees(")") && self.closers == [")"]
    }

    /// Skips an `ELSIF`, `ELSE` or `ENDIF` that has no place, with all that belongs to it.
    fn skip_stray_branch(&mut self) {
        if self.advance().text == "ELSIF" {
            self.expression();
            self.eat_keyword("THEN");
        }
        self.eat(";");
    }

    /// The statements up to whatever cannot start one.
    fn statements(&mut self) -> Vec<Statement<'a>> {
        let mut statements = Vec::new();
        loop {
            self.mend_foreign_keyword();
            let is_closed =
                self.sees_any(BRANCHES) || self.sees_any(&["END", "ITERATOR", "APPLICATION"]);
            let is_cut_off = self.sees_any(self.closers) || self.sees_end_of_transfer();
            if self.is_done() || is_closed || is_cut_off || self.sees_any(SECTIONS) {
                return statements;
            }
            statements.extend(self.statement());
        }
    }

    /// Reports a word like `ELIF`, and puts ours in its place.
    fn mend_foreign_keyword(&mut self) {
        let token = self.peek();
        let next = self.ahead(1);
        if matches!(next.kind, TokenKind::Symbol(":=" | "<-" | ".")) {
            return;
        }
        let (foreign, ours) = if token.text == "END" && next.text == "IF" && next.indent.is_none() {
            self.advance();
            ("END IF", "ENDIF")
        } else if let Some(pair) = FOREIGN.into_iter().find(|(word, _)| *word == token.text) {
            pair
        } else {
            return;
        };
        let span = token.span.to(self.peek().span);
        let wrong =
            Diagnostic::new(Code::ForeignSyntax, span, format!("UltraScript has no `{foreign}`"));
        self.diagnostics.push(wrong.help(format!("write `{ours}`")).fix(span, ours));
        self.tokens[self.at] = Token { text: ours, span, ..token };
    }

    /// None for a statement that is empty or wrong. It always takes a token, so its caller's loop ends.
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
        let is_data = self.peek().text == "DATA" && self.ahead(1).kind == TokenKind::Symbol("[");
        let grammar = self.grammar;
        let statement = match grammar.own_statement(self) {
            OwnStatement::Read(statement) => statement,
            OwnStatement::Absent if is_data => self.data(),
            OwnStatement::Absent => self.assignment_or_invocation(),
        };
        self.semicolon();
        statement
    }

    /// A statement that starts with `DATA[n]`.
    fn data(&mut self) -> Option<Statement<'a>> {
        let start = self.advance().span;
        let index = self.index();
        let span = start.to(self.previous().span);
        let direction = match self.peek().kind {
            TokenKind::Symbol("<-") => Direction::ToFrame,
            TokenKind::Symbol("->") => Direction::FromFrame,
            TokenKind::Symbol(symbol @ (":=" | "=")) => {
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
        if !self.expect("(") {
            return None;
        }
        let body = self.nested(|parser| parser.block_until(&[")"]))?;
        self.expect(")");
        Some(Statement::Transfer { span, index, direction, data_type, body })
    }

    fn assignment_or_invocation(&mut self) -> Option<Statement<'a>> {
        let target = self.path()?;
        let operator = match self.peek().kind {
            TokenKind::Symbol(":=") => Assignment::Variable,
            TokenKind::Symbol("<-") => Assignment::Channel,
            TokenKind::Symbol("=") => Assignment::Equals,
            TokenKind::Symbol("(" | ";") => return Some(Statement::Invoke(self.reference(target))),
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

    /// Says what a name with no operator after it was likely meant as.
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

    /// An `IF` statement, after its keyword.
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
            let message = "this `IF` already has its `ELSE`";
            let late = Diagnostic::new(Code::Unexpected, self.peek().span, message);
            let help = "`ELSE` is the last branch; an `ENDIF` may be missing above";
            self.report(late.related(opening.span, "it starts here").help(help));
            self.skip_stray_branch();
            otherwise.extend(self.statements());
        }
        self.end_conditional(opening, known_misaligned);
        Statement::If { branches, otherwise }
    }

    /// Reads the `ENDIF;`. The misaligned IFs after the first `known_misaligned` stand inside this one.
    fn end_conditional(&mut self, opening: Token, known_misaligned: usize) {
        let closing = self.peek();
        if !self.eat_keyword("ENDIF") {
            // An inner IF that lacks its ENDIF takes the outer one's. The indentation tells which.
            let inner = self.misaligned_ifs.drain(known_misaligned..).next();
            let (culprit, before) = inner.unwrap_or((opening.span, closing.span));
            self.unclosed(culprit, "IF", "ENDIF;", before);
            return;
        }
        if let (Some(if_indent), Some(endif_indent)) = (opening.indent, closing.indent)
            && endif_indent < if_indent
        {
            self.misaligned_ifs.push((opening.span, closing.span));
        }
        self.semicolon();
    }

    /// A condition, its `THEN` and its statements.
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
