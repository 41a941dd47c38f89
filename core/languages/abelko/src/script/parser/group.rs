//! Groups, with their selections and their iterators.

use plantroom_vm::Binary;

use super::Parser;
use crate::script::lexer::{Token, TokenKind};
use crate::script::syntax::{
    Expression, ExpressionKind, Group, Name, Path, Population, Reference, Routine, RoutineKind,
};

impl<'a> Parser<'a, '_> {
    /// A group, after its keyword.
    pub fn group(&mut self, opening: Token) -> Group<'a> {
        let name = self.block_name(opening);
        self.expect_keyword("OF");
        let most = if self.eat_keyword("MAX") { Some(self.expression()) } else { None };
        let over = self.population();
        let select = self.selection();
        let prefix = self.prefix();
        self.eat(";");
        let sort = self.sort_key();
        self.eat(";");
        let iterators = self.iterators();
        self.end(opening);
        Group { name, over, most, select, prefix, sort, iterators }
    }

    fn population(&mut self) -> Option<Population<'a>> {
        let is_of_devices = (self.grammar.has_device_groups() && self.eat_keyword("DEVICE"))
            || self.eat_keyword("GFBI")
            || self.eat_keyword("AEACOM");
        if !is_of_devices {
            self.expect_keyword("COLLECTION");
            return self.name().map(Population::Collection);
        }
        self.eat_keyword("TYPEID");
        let token = self.peek();
        let text = match token.kind {
            TokenKind::Text(title) => title,
            TokenKind::Number(_) => token.text,
            _ => return self.name().map(Population::Devices),
        };
        self.advance();
        Some(Population::Devices(Name { text, span: token.span }))
    }

    /// `SELECT`, and then `ALL`, a condition, or `ONLINE` with either or neither after it. None selects all.
    fn selection(&mut self) -> Option<Expression<'a>> {
        let is_swapped = self.peek().text == "ONLINE" && self.ahead(1).text == "SELECT";
        if is_swapped && self.grammar.has_device_groups() {
            self.tokens.swap(self.at, self.at + 1);
        }
        self.expect_keyword("SELECT");
        let Some(online) = self.bare_online() else { return self.condition() };
        if self.sees(";") || self.sees_any(&["PREFIX", "SORT", "ITERATOR", "END"]) {
            return Some(online);
        }
        let Some(condition) = self.condition() else { return Some(online) };
        let span = online.span.to(condition.span);
        let kind = ExpressionKind::Chain(Box::new(online), vec![(Binary::And, condition)]);
        Some(Expression { kind, span })
    }

    /// An `ONLINE` that is not the start of a longer expression.
    fn bare_online(&mut self) -> Option<Expression<'a>> {
        if self.peek().text != "ONLINE" || matches!(self.ahead(1).text, "AND" | "OR" | "XOR" | "=")
        {
            return None;
        }
        let name = Name::from(self.advance());
        let reference = Reference { path: Path::of(name), arguments: Vec::new(), span: name.span };
        Some(Expression { kind: ExpressionKind::Reference(reference), span: name.span })
    }

    /// None for `ALL`. A member's field may be called `All`, so only the capitals count.
    fn condition(&mut self) -> Option<Expression<'a>> {
        if self.peek().text == "ALL" && self.eat_keyword("ALL") {
            return None;
        }
        Some(self.expression())
    }

    /// See [`Group::prefix`].
    fn prefix(&mut self) -> Option<&'a str> {
        if !self.grammar.has_device_groups() {
            return None;
        }
        if !self.eat_keyword("PREFIX") {
            return Some("");
        }
        Some(self.quoted().unwrap_or_default())
    }

    fn sort_key(&mut self) -> Option<Expression<'a>> {
        if !self.eat_keyword("SORT") {
            return None;
        }
        self.expect_keyword("BY");
        Some(self.expression())
    }

    fn iterators(&mut self) -> Vec<Routine<'a>> {
        if !self.sees_any(&["ITERATOR", "END", "GROUP", "ROUTINE", "SUBROUTINE"]) {
            self.expected("`ITERATOR` or `END`", &["ITERATOR", "SORT"]);
            self.skip_until(&["ITERATOR", "END"]);
        }
        let mut iterators = Vec::new();
        while self.sees_keyword("ITERATOR") {
            let opening = self.peek();
            self.eat_keyword("ITERATOR");
            iterators.push(self.routine(opening, RoutineKind::WhenCalled));
        }
        iterators
    }
}
