//! Collections and groups.

use plantroom_vm::Binary;

use super::Parser;
use crate::ultra::lexer::{Kind, Token};
use crate::ultra::syntax::*;

impl<'a> Parser<'a, '_> {
    pub(super) fn collection(&mut self, opening: Token) -> Collection<'a> {
        const FIELDS: [(&str, FieldKind); 3] = [
            ("INPUTS", FieldKind::Input),
            ("OUTPUTS", FieldKind::Output),
            ("PRIVATE", FieldKind::Private),
        ];
        let name = self.name().unwrap_or(Name { text: "", span: opening.span });
        self.expect_keyword("IS");
        let (mut fields, mut instances) = (Vec::new(), Vec::new());
        let typedef = self.peek();
        self.expect_keyword("TYPEDEF");
        while let Some(&(_, kind)) = FIELDS.iter().find(|(keyword, _)| self.eat_keyword(keyword)) {
            self.declarations(&["INPUTS", "OUTPUTS", "PRIVATE", "END"], |_, name| {
                fields.push((name, kind))
            });
        }
        self.end(typedef);
        while self.sees_keyword("INSTANCE") {
            instances.push(self.instance());
        }
        self.end(opening);
        Collection { name, fields, instances }
    }

    fn instance(&mut self) -> Instance<'a> {
        let opening = self.peek();
        self.eat_keyword("INSTANCE");
        let name = self.name().unwrap_or(Name { text: "", span: opening.span });
        self.expect_keyword("IS");
        let mut bindings = Vec::new();
        while self.sees_name() && !self.sees_any(&["END", "INSTANCE"]) {
            let field = self.name();
            if !self.expect("=") && matches!(self.peek().kind, Kind::Symbol(":=" | "<-")) {
                self.advance();
            }
            bindings.extend(field.zip(self.path()));
            self.semicolon();
        }
        self.end(opening);
        Instance { name, bindings }
    }

    pub(super) fn group(&mut self, opening: Token) -> Group<'a> {
        let name = self.name().unwrap_or(Name { text: "", span: opening.span });
        self.expect_keyword("OF");
        let most = self.eat_keyword("MAX").then(|| self.expression());
        let over = self.population();
        if self.is_wmpro && self.peek().text == "ONLINE" && self.ahead(1).text == "SELECT" {
            self.tokens.swap(self.at, self.at + 1);
        }
        self.expect_keyword("SELECT");
        let select = self.selection();
        let prefix = self.is_wmpro.then(|| {
            self.eat_keyword("PREFIX").then(|| self.quoted()).flatten().unwrap_or_default()
        });
        self.eat(";");
        let sort = self.eat_keyword("SORT").then(|| {
            self.expect_keyword("BY");
            self.expression()
        });
        self.eat(";");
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
        self.end(opening);
        Group { name, over, most, select, prefix, sort, iterators }
    }

    /// `ALL`, a condition, or `ONLINE` with either or neither after it.
    fn selection(&mut self) -> Option<Expression<'a>> {
        let is_bare_online = self.peek().text == "ONLINE"
            && !matches!(self.ahead(1).text, "AND" | "OR" | "XOR" | "=");
        let online = is_bare_online.then(|| {
            let Token { text, span, .. } = self.advance();
            let path = Path { first: Name { text, span }, rest: Vec::new() };
            Expression {
                kind: ExpressionKind::Reference(Reference { path, arguments: Vec::new(), span }),
                span,
            }
        });
        let is_over = is_bare_online
            && (self.sees(";") || self.sees_any(&["PREFIX", "SORT", "ITERATOR", "END"]));
        let condition = (!is_over && !self.eat_group_word("ALL")).then(|| self.expression());
        match (online, condition) {
            (Some(online), Some(condition)) => {
                let span = online.span.to(condition.span);
                Some(Expression {
                    kind: ExpressionKind::Chain(Box::new(online), vec![(Binary::And, condition)]),
                    span,
                })
            }
            (online, condition) => online.or(condition),
        }
    }

    /// A member's field may be called `All`, so only the capitals count.
    fn eat_group_word(&mut self, keyword: &str) -> bool {
        self.peek().text == keyword && self.eat_keyword(keyword)
    }

    fn population(&mut self) -> Option<Population<'a>> {
        if (self.is_wmpro && self.eat_keyword("DEVICE"))
            || self.eat_keyword("GFBI")
            || self.eat_keyword("AEACOM")
        {
            self.eat_keyword("TYPEID");
            let token = self.peek();
            let text = match token.kind {
                Kind::Text(title) => title,
                Kind::Number(_) => token.text,
                _ => return self.name().map(Population::Devices),
            };
            self.advance();
            return Some(Population::Devices(Name { text, span: token.span }));
        }
        self.expect_keyword("COLLECTION");
        self.name().map(Population::Collection)
    }
}
