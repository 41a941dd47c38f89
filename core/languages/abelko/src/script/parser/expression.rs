//! Expressions, by precedence climbing. The levels of the infix operators are the dialect's.

use plantroom_base::project::Span;
use plantroom_vm::{Binary, Unary};

use super::Parser;
use crate::script::lexer::{Token, TokenKind};
use crate::script::syntax::{Expression, ExpressionKind, Path, Reference};
use crate::script::words;

impl<'a> Parser<'a, '_> {
    /// A whole expression, which is not part of another.
    pub fn expression(&mut self) -> Expression<'a> {
        let start = self.at;
        let expression = self.chain(0);
        let grammar = self.grammar;
        grammar.check_expression(self, start, &expression);
        expression
    }

    /// A name, and those after its dots.
    pub fn path(&mut self) -> Option<Path<'a>> {
        let mut path = Path { first: self.name()?, rest: Vec::new() };
        while self.eat(".") {
            path.rest.push(self.name()?);
        }
        Some(path)
    }

    /// The arguments after a name, if it has any.
    pub fn reference(&mut self, path: Path<'a>) -> Reference<'a> {
        let mut arguments = Vec::new();
        if self.eat("(") && !self.eat(")") {
            arguments.push(self.inner_expression());
            while self.eat(",") {
                arguments.push(self.inner_expression());
            }
            self.expect(")");
        }
        Reference { span: path.span().to(self.previous().span), path, arguments }
    }

    /// `[expression]`
    pub fn index(&mut self) -> Expression<'a> {
        self.expect("[");
        let index = self.inner_expression();
        self.expect("]");
        index
    }

    /// Stands in for an expression that could not be read.
    pub fn missing(&self) -> Expression<'a> {
        Expression { kind: ExpressionKind::Missing, span: self.peek().span }
    }

    fn inner_expression(&mut self) -> Expression<'a> {
        self.nested(|parser| parser.chain(0)).unwrap_or_else(|| self.missing())
    }

    /// Operands, for as long as the operators between them have a level over `above`.
    fn chain(&mut self, above: u8) -> Expression<'a> {
        let first = self.signed();
        let mut rest = Vec::new();
        while let Some((operator, level)) = self.operator(above) {
            let right = self.nested(|parser| parser.chain(level)).unwrap_or_else(|| self.missing());
            rest.push((operator, right));
        }
        if rest.is_empty() {
            return first;
        }
        self.since(first.span, ExpressionKind::Chain(Box::new(first), rest))
    }

    /// Takes the next token if it is an operator with a level over `above`.
    fn operator(&mut self, above: u8) -> Option<(Binary, u8)> {
        let token = self.peek();
        let is_here = |text| token.kind == TokenKind::Symbol(text) || self.sees_keyword(text);
        let operators = self.grammar.operators();
        let &(text, operator, level) =
            operators.iter().find(|(text, _, level)| *level > above && is_here(*text))?;
        if text == "<-" {
            // `a<-1` compares with -1: take the `<` and leave the `-`.
            let span = Span { start: token.span.start + 1, ..token.span };
            self.tokens[self.at] =
                Token { kind: TokenKind::Symbol("-"), text: "-", span, indent: None };
        } else if !self.eat_keyword(text) {
            self.advance();
        }
        Some((operator, level))
    }

    /// An operand, after any signs and `NOT`s.
    fn signed(&mut self) -> Expression<'a> {
        while self.eat("+") {}
        let start = self.peek().span;
        // `Not` is a name unless an operand follows it.
        let next = self.ahead(1);
        let has_operand =
            matches!(next.kind, TokenKind::Word | TokenKind::Number(_) | TokenKind::Symbol("("))
                && !words::is_keyword(next.text);
        let operator = if self.eat("-") {
            Unary::Negate
        } else if (has_operand || self.peek().text == "NOT") && self.eat_keyword("NOT") {
            Unary::Not
        } else {
            return self.power();
        };
        let operand = self.inner_signed();
        self.since(start, ExpressionKind::Unary(operator, Box::new(operand)))
    }

    fn inner_signed(&mut self) -> Expression<'a> {
        self.nested(Self::signed).unwrap_or_else(|| self.missing())
    }

    /// An operand, with its exponent where `^` binds tighter than a sign.
    fn power(&mut self) -> Expression<'a> {
        let base = self.operand();
        if !self.grammar.has_tight_power() || !self.eat("^") {
            return base;
        }
        let exponent = vec![(Binary::Power, self.inner_signed())];
        self.since(base.span, ExpressionKind::Chain(Box::new(base), exponent))
    }

    fn operand(&mut self) -> Expression<'a> {
        let token = self.peek();
        let kind = match token.kind {
            TokenKind::Number(number) => ExpressionKind::Number(number),
            TokenKind::Text(text) => ExpressionKind::Text(text),
            TokenKind::Symbol("(") => {
                self.advance();
                let inner = self.inner_expression();
                self.expect(")");
                return self.since(token.span, inner.kind);
            }
            TokenKind::Word if self.ahead(1).kind == TokenKind::Symbol("[") => {
                self.advance();
                let index = Box::new(self.index());
                return self.since(token.span, ExpressionKind::Indexed(token.into(), index));
            }
            TokenKind::Word if self.sees_name() => {
                let Some(path) = self.path() else { return self.missing() };
                let reference = self.reference(path);
                return self.since(token.span, ExpressionKind::Reference(reference));
            }
            _ => {
                self.expected("a value", &[]);
                return self.missing();
            }
        };
        self.advance();
        Expression { kind, span: token.span }
    }

    /// An expression that reaches from `start` to the last token that was taken.
    fn since(&self, start: Span, kind: ExpressionKind<'a>) -> Expression<'a> {
        Expression { kind, span: start.to(self.previous().span) }
    }
}
