//! Conditions, actions and formulas.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_vm::Binary;

use super::Parser;
use super::cursor::{Parsed, fault};
use crate::syntax::*;

const ARITHMETIC: [&str; 4] = ["+", "-", "*", "/"];
const SPELT_OUT: [&str; 4] = ["ADD", "SUBSTRACT", "MULTIPLY", "DIVIDE"];
/// Each with its opposite.
const COMPARISONS: [(&str, Binary, Binary); 7] = [
    ("=", Binary::Equal, Binary::NotEqual),
    ("==", Binary::Equal, Binary::NotEqual),
    ("!=", Binary::NotEqual, Binary::Equal),
    ("<", Binary::Less, Binary::GreaterOrEqual),
    ("<=", Binary::LessOrEqual, Binary::Greater),
    (">", Binary::Greater, Binary::LessOrEqual),
    (">=", Binary::GreaterOrEqual, Binary::Less),
];
/// The keywords that take a fixed number of operands, each with the vendor's error for another number.
const FIXED: [(&str, usize, u16); 8] = [
    ("XOR", 2, 38),
    ("NXOR", 2, 38),
    ("INVERT", 1, 36),
    ("AND_OR", 4, 40),
    ("AND_NOR", 4, 40),
    ("INSIDE", 3, 48),
    ("OUTSIDE", 3, 48),
    ("HYSTERESIS", 3, 49),
];

impl Parser<'_, '_> {
    pub(super) fn conditional(&mut self) -> Parsed<StatementKind> {
        let mut tests = vec![self.comparison(false)?];
        while let word @ ("AND" | "OR") = self.expect(&["THEN", "AND", "OR"], 22)? {
            tests.push(self.comparison(word == "OR")?);
        }
        let then = self.actions()?;
        let otherwise = if self.eat("ELSE") { self.actions()? } else { Vec::new() };
        match self.eat_any(&["ELSE", "THEN"]) {
            Some(word) => fault(
                Code::Unexpected,
                self.previous(),
                format!("an `IF` has only one `{word}`"),
                if word == "ELSE" { 72 } else { 73 },
            ),
            None => Ok(StatementKind::If { tests, then, otherwise }),
        }
    }

    fn comparison(&mut self, is_alternative: bool) -> Parsed<Comparison> {
        let left = self.arithmetic()?;
        let (has_is, is_negated) = (self.eat("IS"), self.eat("NOT"));
        let found = COMPARISONS.into_iter().find(|(symbol, ..)| self.eat(symbol));
        if found.is_none() && !has_is && !is_negated {
            let zero = Operand { value: Value::Number(0.0), span: self.previous().after() };
            return Ok(Comparison {
                is_alternative,
                left,
                operator: Binary::NotEqual,
                right: zero.into(),
            });
        }
        let (_, plain, opposite) = found.unwrap_or(COMPARISONS[0]);
        Ok(Comparison {
            is_alternative,
            left,
            operator: if is_negated { opposite } else { plain },
            right: self.arithmetic()?,
        })
    }

    fn actions(&mut self) -> Parsed<Vec<Action>> {
        let mut actions = vec![self.action()?];
        while self.eat("ALSO") {
            actions.push(self.action()?);
        }
        Ok(actions)
    }

    pub(super) fn action(&mut self) -> Parsed<Action> {
        Ok(
            match self
                .eat_any(&["LOAD", "RUN", "JUMP", "CALL", "END", "SET", "START", "RESET", "STOP"])
            {
                Some("LOAD") => Action::Load(self.timer(71)?),
                Some("RUN") => Action::Run(self.timer(71)?),
                Some("JUMP") => Action::Jump(self.label(23)?),
                Some("CALL") => Action::Call(self.label(24)?),
                Some("END") => Action::End,
                Some(word) => {
                    let state = Operand {
                        value: Value::Number(plantroom_vm::truth(matches!(word, "SET" | "START"))),
                        span: self.previous(),
                    };
                    Action::Assign(self.writable()?, None, state.into())
                }
                None => {
                    let target = self.writable()?;
                    let operator = match self.expect(&["=", "+=", "-=", "*=", "/="], 27)? {
                        "+=" => Some(Binary::Add),
                        "-=" => Some(Binary::Subtract),
                        "*=" => Some(Binary::Multiply),
                        "/=" => Some(Binary::Divide),
                        _ => None,
                    };
                    let formula =
                        if operator.is_some() { self.arithmetic()? } else { self.formula()? };
                    if operator.is_some() {
                        self.limit(
                            formula.operands.len(),
                            4,
                            target.span.to(self.previous()),
                            "operands here",
                            33,
                        );
                    }
                    Action::Assign(target, operator, formula)
                }
            },
        )
    }

    pub(super) fn writable(&mut self) -> Parsed<Target> {
        let target = self.object("an object or a name to assign", 25)?;
        if target.object.class.is_input() {
            return fault(
                Code::ReadOnly,
                target.span,
                format!("`{}` is an input, and cannot be assigned", target.object),
                26,
            );
        }
        Ok(target)
    }

    fn formula(&mut self) -> Parsed<Formula> {
        let formula = |operator, operands| Formula { operator, operands, is_inverted: false };
        if let Some((operator, count, error)) = FIXED.into_iter().find(|(word, ..)| self.eat(word))
        {
            let (start, operands) = (self.previous(), self.operands(error)?);
            if operands.len() != count {
                return fault(
                    Code::WrongArguments,
                    start.to(self.previous()),
                    format!("this takes {count} operands, and has {}", operands.len()),
                    error,
                );
            }
            return Ok(Formula {
                operator,
                operands,
                is_inverted: count == 3 && self.eat("INVERT"),
            });
        }
        match self.eat_any(&["AND", "NAND", "OR", "NOR", "SET", "START"]) {
            Some("SET") => Ok(formula(
                "SET",
                vec![
                    self.operand(44)?,
                    self.expect(&["RESET"], 45).and_then(|_| self.operand(44))?,
                ],
            )),
            Some("START") => {
                let mut operands = vec![
                    self.operand(44)?,
                    self.expect(&["STOP"], 43).and_then(|_| self.operand(44))?,
                ];
                if self.eat("EMRG_STOP") {
                    operands.push(self.operand(44)?);
                }
                Ok(formula("START", operands))
            }
            Some(operator) => self.list(operator, Vec::new()),
            None => self.arithmetic(),
        }
    }

    /// An operand, `a + b`, or an operator and its operands.
    fn arithmetic(&mut self) -> Parsed<Formula> {
        let symbol = |word| {
            SPELT_OUT
                .iter()
                .position(|known| *known == word)
                .map_or(word, |index| ARITHMETIC[index])
        };
        if self.constant().is_none()
            && let Some(operator) =
                self.eat_any(&[&ARITHMETIC[..], &SPELT_OUT, &["MIN", "MAX", "AVG"]].concat())
        {
            return self.list(symbol(operator), Vec::new());
        }
        let first = self.operand(32)?;
        match self.eat_any(&[ARITHMETIC, SPELT_OUT].concat()) {
            Some(operator) => self.list(symbol(operator), vec![first]),
            None => Ok(first.into()),
        }
    }

    fn list(&mut self, operator: &'static str, mut operands: Vec<Operand>) -> Parsed<Formula> {
        let (start, is_infix) = (self.previous(), !operands.is_empty());
        loop {
            operands.push(self.operand(34)?);
            // After `a * b`, a minus is a second operator and not a sign.
            let is_operator = is_infix && ARITHMETIC.contains(&self.word(0));
            if !(is_infix && self.eat(operator)) && (is_operator || !self.sees_operand()) {
                break;
            }
        }
        if let Some(token) = self.peek().filter(|_| ARITHMETIC.contains(&self.word(0))) {
            let mixed = Diagnostic::new(
                Code::Unexpected,
                token.span,
                "a formula has only one kind of operator (ERR_029)",
            );
            return Err(mixed.help("work one part out into a `RES_FLT` first").into());
        }
        self.limit(
            operands.len(),
            if matches!(operator, "*" | "/") { 10 } else { 20 },
            start.to(self.previous()),
            "operands here",
            33,
        );
        Ok(Formula { operator, operands, is_inverted: false })
    }

    pub(super) fn operands(&mut self, error: u16) -> Parsed<Vec<Operand>> {
        let mut operands = Vec::new();
        while self.sees_operand() {
            operands.push(self.operand(error)?);
        }
        Ok(operands)
    }
}
