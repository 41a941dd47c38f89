//! Expressions, by precedence climbing.

use plantroom_base::project::Span;
use plantroom_vm::{Binary, Unary};

use super::Parser;
use crate::ultra::lexer::{Kind, Token};
use crate::ultra::syntax::*;

/// A higher level binds tighter. `^` and the unary operators bind tighter than all of these.
const OPERATORS: [(&str, Binary, u8); 17] = [
    ("OR", Binary::Or, 1),
    ("XOR", Binary::Xor, 2),
    ("AND", Binary::And, 3),
    ("=", Binary::Equal, 4),
    ("<>", Binary::NotEqual, 4),
    ("<", Binary::Less, 4),
    ("<-", Binary::Less, 4),
    ("<=", Binary::LessOrEqual, 4),
    (">", Binary::Greater, 4),
    (">=", Binary::GreaterOrEqual, 4),
    ("|", Binary::BitOr, 5),
    ("&", Binary::BitAnd, 6),
    ("+", Binary::Add, 7),
    ("-", Binary::Subtract, 7),
    ("*", Binary::Multiply, 8),
    ("/", Binary::Divide, 8),
    ("MOD", Binary::Modulo, 8),
];

/// A WMPro has a level for each operator. Its unary operators bind tighter than `^`.
const WMPRO_OPERATORS: [(&str, Binary, u8); 18] = [
    ("=", Binary::Equal, 1),
    (">", Binary::Greater, 2),
    ("<", Binary::Less, 3),
    ("<-", Binary::Less, 3),
    (">=", Binary::GreaterOrEqual, 4),
    ("<=", Binary::LessOrEqual, 5),
    ("<>", Binary::NotEqual, 6),
    ("+", Binary::Add, 7),
    ("-", Binary::Subtract, 8),
    ("MOD", Binary::Modulo, 9),
    ("/", Binary::Divide, 10),
    ("*", Binary::Multiply, 11),
    ("^", Binary::Power, 12),
    ("AND", Binary::And, 13),
    ("&", Binary::BitAnd, 13),
    ("OR", Binary::Or, 14),
    ("|", Binary::BitOr, 14),
    ("XOR", Binary::Xor, 15),
];

impl<'a> Parser<'a, '_> {
    pub(super) fn expression(&mut self) -> Expression<'a> {
        let (start, expression) = (self.at, self.chain(0));
        if self.is_wmpro {
            self.check_grouping(start, &expression);
        }
        expression
    }

    pub(super) fn path(&mut self) -> Option<Path<'a>> {
        let mut path = Path { first: self.name()?, rest: Vec::new() };
        while self.eat(".") {
            path.rest.push(self.name()?);
        }
        Some(path)
    }

    /// The arguments after a name, if it has any.
    pub(super) fn reference(&mut self, path: Path<'a>) -> Reference<'a> {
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
    pub(super) fn index(&mut self) -> Expression<'a> {
        self.expect("[");
        let index = self.inner_expression();
        self.expect("]");
        index
    }

    pub(super) fn missing(&self) -> Expression<'a> {
        Expression { kind: ExpressionKind::Missing, span: self.peek().span }
    }

    fn inner_expression(&mut self) -> Expression<'a> {
        self.nested(|parser| parser.chain(0)).unwrap_or_else(|| self.missing())
    }

    fn chain(&mut self, above: u8) -> Expression<'a> {
        let first = self.signed();
        let mut rest = Vec::new();
        while let Some((operator, level)) = self.operator(above) {
            rest.push((
                operator,
                self.nested(|parser| parser.chain(level)).unwrap_or_else(|| self.missing()),
            ));
        }
        if rest.is_empty() {
            return first;
        }
        self.since(first.span, ExpressionKind::Chain(Box::new(first), rest))
    }

    fn operator(&mut self, above: u8) -> Option<(Binary, u8)> {
        let token = self.peek();
        let is_here = |text| token.kind == Kind::Symbol(text) || self.sees_keyword(text);
        let operators: &[_] = if self.is_wmpro { &WMPRO_OPERATORS } else { &OPERATORS };
        let &(text, operator, level) =
            operators.iter().find(|(text, _, level)| *level > above && is_here(*text))?;
        if text == "<-" {
            // `a<-1` compares with -1: take the `<` and leave the `-`.
            let span = Span { start: token.span.start + 1, ..token.span };
            self.tokens[self.at] = Token { kind: Kind::Symbol("-"), text: "-", span, indent: None };
        } else if !self.eat_keyword(text) {
            self.advance();
        }
        Some((operator, level))
    }

    fn signed(&mut self) -> Expression<'a> {
        while self.eat("+") {}
        let start = self.peek().span;
        // `Not` is a name unless an operand follows it.
        let next = self.ahead(1);
        let has_operand = matches!(next.kind, Kind::Word | Kind::Number(_) | Kind::Symbol("("))
            && !crate::ultra::words::is_keyword(next.text);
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

    fn power(&mut self) -> Expression<'a> {
        let base = self.operand();
        if self.is_wmpro || !self.eat("^") {
            return base;
        }
        let exponent = vec![(Binary::Power, self.inner_signed())];
        self.since(base.span, ExpressionKind::Chain(Box::new(base), exponent))
    }

    fn operand(&mut self) -> Expression<'a> {
        let token = self.peek();
        let kind = match token.kind {
            Kind::Number(number) => ExpressionKind::Number(number),
            Kind::Text(text) => ExpressionKind::Text(text),
            Kind::Symbol("(") => {
                self.advance();
                let inner = self.inner_expression();
                self.expect(")");
                return self.since(token.span, inner.kind);
            }
            Kind::Word if self.ahead(1).kind == Kind::Symbol("[") => {
                self.advance();
                let index = Box::new(self.index());
                return self.since(
                    token.span,
                    ExpressionKind::Indexed(Name { text: token.text, span: token.span }, index),
                );
            }
            Kind::Word if self.sees_name() => {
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

    fn since(&self, start: Span, kind: ExpressionKind<'a>) -> Expression<'a> {
        Expression { kind, span: start.to(self.previous().span) }
    }
}
