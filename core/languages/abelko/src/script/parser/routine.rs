//! Routines of every kind: their aliases, variables and buffers, and then their statements.

use super::Parser;
use crate::script::lexer::{Token, TokenKind};
use crate::script::syntax::{Aliases, Name, Routine, RoutineKind};

impl<'a> Parser<'a, '_> {
    /// A routine, a subroutine, a procedure or an iterator, after its keyword.
    pub fn routine(&mut self, opening: Token, kind: RoutineKind) -> Routine<'a> {
        let name = self.block_name(opening);
        self.eat(";");
        let aliases = self.aliases();
        let mut routine = Routine {
            name,
            kind,
            aliases,
            variables: Vec::new(),
            buffers: Vec::new(),
            body: Vec::new(),
        };
        while self.eat_keyword("VAR") || self.eat_keyword("BUFFER") {
            self.declarations(&["VAR", "BUFFER", "BEGIN"], |parser, name| {
                parser.local(name, &mut routine)
            });
        }
        self.expect_keyword("BEGIN");
        self.routine_kind = Some(kind);
        routine.body = self.block();
        self.routine_kind = None;
        self.end(opening);
        routine
    }

    /// A size makes a buffer of `name`, whichever of `VAR` and `BUFFER` it stands under.
    fn local(&mut self, name: Name<'a>, routine: &mut Routine<'a>) {
        let before_name = self.tokens[self.at.saturating_sub(2)];
        if self.eat("[") {
            routine.buffers.push((name, self.expression()));
            self.expect("]");
        } else if before_name.text == "BUFFER" {
            self.expected("the buffer's size, like `[60]`", &[]);
            routine.buffers.push((name, self.missing()));
        } else {
            routine.variables.push(name);
        }
    }

    fn aliases(&mut self) -> Aliases<'a> {
        let has_heading = self.grammar.has_aliases() && self.eat_keyword("ALIAS");
        let mut list = Vec::new();
        while has_heading && self.sees_name() && self.ahead(1).kind != TokenKind::Word {
            let name = self.name();
            if !self.eat(":=") {
                self.expect("=");
            }
            let target = self.name();
            if let (Some(name), Some(target)) = (name, target) {
                list.push((name, target));
            }
            self.semicolon();
        }
        Aliases { list, has_heading, end: self.previous().span.after() }
    }
}
