//! Reads conditions, actions and formulas.

use plantroom_base::diagnostic::Code;
use plantroom_base::project::Span;
use plantroom_vm::Binary;

use super::Parser;
use super::fault::{Allowed, Parsed, fault};
use super::filler::{ACTION_WORDS, ASSIGNMENTS};
use crate::lexer::TokenKind;
use crate::syntax::{Action, Comparison, Conditional, Formula, Join, Operand, Operator, Value};
use crate::vendor_error::VendorError;

impl Parser<'_, '_> {
    /// What follows `IF`.
    pub(super) fn conditional(&mut self) -> Parsed<Conditional> {
        let mut tests = Vec::new();
        let mut test_spans = Vec::new();
        let mut join = Join::And;
        loop {
            let first = self.position;
            tests.push(self.comparison(join)?);
            test_spans.push(self.span_from(first));
            join = match self.expect(&["THEN", "AND", "OR"], VendorError(22))? {
                "AND" => Join::And,
                "OR" => Join::Or,
                _ => break,
            };
        }
        let (then, then_spans) = self.actions()?;
        let (otherwise, otherwise_spans) =
            if self.eat("ELSE") { self.actions()? } else { Default::default() };
        if let Some(word) = self.eat_any(&["ELSE", "THEN"]) {
            let error = if word == "ELSE" { VendorError(72) } else { VendorError(73) };
            let message = format!("an `IF` has only one `{word}`");
            return fault(Code::Unexpected, self.previous(), message, error);
        }
        Ok(Conditional { tests, then, otherwise, test_spans, then_spans, otherwise_spans })
    }

    pub(super) fn action(&mut self) -> Parsed<Action> {
        match self.eat_any(&ACTION_WORDS) {
            Some("LOAD") => self.object_among(Allowed::TIMER, VendorError(71)).map(Action::Load),
            Some("RUN") => self.object_among(Allowed::TIMER, VendorError(71)).map(Action::Run),
            Some("JUMP") => self.label(VendorError(23)).map(Action::Jump),
            Some("CALL") => self.label(VendorError(24)).map(Action::Call),
            Some("END") => Ok(Action::End),
            Some("SET" | "START") => self.switch_to(1.0),
            Some(_) => self.switch_to(0.0),
            None => self.assign(),
        }
    }

    fn comparison(&mut self, join: Join) -> Parsed<Comparison> {
        let left = self.arithmetic()?;
        let has_is = self.eat("IS");
        let is_negated = self.eat("NOT");
        if has_is && let Some(is_good) = self.quality_of(&left) {
            let zero = Operand { value: Value::Number(0.0), span: self.previous().after() };
            let operator = if is_negated { Binary::Equal } else { Binary::NotEqual };
            return Ok(Comparison { join, left: is_good.into(), operator, right: zero.into() });
        }
        let (plain, opposite) = match self.eat_any(&["=", "==", "!=", "<", "<=", ">", ">="]) {
            Some("!=") => (Binary::NotEqual, Binary::Equal),
            Some("<") => (Binary::Less, Binary::GreaterOrEqual),
            Some("<=") => (Binary::LessOrEqual, Binary::Greater),
            Some(">") => (Binary::Greater, Binary::LessOrEqual),
            Some(">=") => (Binary::GreaterOrEqual, Binary::Less),
            None if !has_is && !is_negated => {
                // A value alone holds where it is not 0.
                let zero = Operand { value: Value::Number(0.0), span: self.previous().after() };
                return Ok(Comparison {
                    join,
                    left,
                    operator: Binary::NotEqual,
                    right: zero.into(),
                });
            }
            _ => (Binary::Equal, Binary::NotEqual),
        };
        let operator = if is_negated { opposite } else { plain };
        Ok(Comparison { join, left, operator, right: self.arithmetic()? })
    }

    /// Takes the `GOOD` after an object and its `IS`. The word is not reserved, so a name of the script's goes first.
    fn quality_of(&mut self, subject: &Formula) -> Option<Operand> {
        let target = subject.lone_operand()?.target()?;
        let token = self.peek()?;
        let is_word = token.kind == TokenKind::Name && token.text.eq_ignore_ascii_case("GOOD");
        if !is_word || self.definitions.contains_key("GOOD") {
            return None;
        }
        self.position += 1;
        Some(Operand { value: Value::IsGood(target.object), span: target.span })
    }

    fn actions(&mut self) -> Parsed<(Vec<Action>, Vec<Span>)> {
        let mut actions = Vec::new();
        let mut spans = Vec::new();
        while actions.is_empty() || self.eat("ALSO") || self.eat("WITH") {
            let first = self.position;
            actions.push(self.action()?);
            spans.push(self.span_from(first));
        }
        Ok((actions, spans))
    }

    /// What follows `SET` or `RESET`, as the assignment that it is short for.
    fn switch_to(&mut self, state: f64) -> Parsed<Action> {
        let state = Operand { value: Value::Number(state), span: self.previous() };
        Ok(Action::Assign(self.writable()?, None, state.into()))
    }

    fn assign(&mut self) -> Parsed<Action> {
        let target = self.writable()?;
        let operator = match self.expect(&ASSIGNMENTS, VendorError(27))? {
            "+=" => Binary::Add,
            "-=" => Binary::Subtract,
            "*=" => Binary::Multiply,
            "/=" => Binary::Divide,
            _ => return Ok(Action::Assign(target, None, self.formula()?)),
        };
        let formula = self.arithmetic()?;
        if formula.operands.len() > 4 {
            self.warn_of_limit(
                4,
                "operands here",
                target.span.to(self.previous()),
                VendorError(33),
            );
        }
        Ok(Action::Assign(target, Some(operator), formula))
    }

    /// All that may follow a plain `=`.
    fn formula(&mut self) -> Parsed<Formula> {
        let Some(operator) = self.operator_ahead() else { return self.arithmetic() };
        if is_numeric(operator) {
            return self.arithmetic();
        }
        self.position += 1;
        match operator {
            Operator::Invert => self.fixed_operands(operator, 1, VendorError(36)),
            Operator::Xor | Operator::Nxor => self.fixed_operands(operator, 2, VendorError(38)),
            Operator::AndOr | Operator::AndNor => self.fixed_operands(operator, 4, VendorError(40)),
            Operator::Inside | Operator::Outside => self.range_test(operator, VendorError(48)),
            Operator::Hysteresis => self.range_test(operator, VendorError(49)),
            Operator::Set => self.set_and_reset(),
            Operator::Start => self.start_and_stop(),
            _ => self.operand_list(operator, None),
        }
    }

    /// An operand, `a + b`, or an operator and its operands.
    fn arithmetic(&mut self) -> Parsed<Formula> {
        // The minus of `-5` is a sign.
        if self.constant_ahead().is_none()
            && let Some(operator) = self.operator_ahead()
            && is_numeric(operator)
        {
            self.position += 1;
            return self.operand_list(operator, None);
        }
        let first = self.operand(VendorError(32))?;
        match self.operator_ahead() {
            Some(operator) if operator.is_arithmetic() => {
                self.position += 1;
                self.operand_list(operator, Some(first))
            }
            _ => Ok(first.into()),
        }
    }

    fn fixed_operands(
        &mut self,
        operator: Operator,
        count: usize,
        error: VendorError,
    ) -> Parsed<Formula> {
        let start = self.previous();
        let mut operands = Vec::new();
        while self.sees_operand() {
            operands.push(self.operand(error)?);
        }
        if operands.len() != count {
            let message = format!("this takes {count} operands, and has {}", operands.len());
            return fault(Code::WrongArguments, start.to(self.previous()), message, error);
        }
        Ok(Formula::new(operator, operands))
    }

    fn range_test(&mut self, operator: Operator, error: VendorError) -> Parsed<Formula> {
        let mut formula = self.fixed_operands(operator, 3, error)?;
        formula.is_inverted = self.eat("INVERT");
        Ok(formula)
    }

    fn set_and_reset(&mut self) -> Parsed<Formula> {
        let set = self.operand(VendorError(44))?;
        self.expect(&["RESET"], VendorError(45))?;
        let reset = self.operand(VendorError(44))?;
        Ok(Formula::new(Operator::Set, vec![set, reset]))
    }

    fn start_and_stop(&mut self) -> Parsed<Formula> {
        let mut operands = vec![self.operand(VendorError(44))?];
        self.expect(&["STOP"], VendorError(43))?;
        operands.push(self.operand(VendorError(44))?);
        if self.eat("EMRG_STOP") {
            operands.push(self.operand(VendorError(44))?);
        }
        Ok(Formula::new(Operator::Start, operands))
    }

    /// The operands after `operator`. Where one stood before it too, it may be repeated between them.
    fn operand_list(&mut self, operator: Operator, first: Option<Operand>) -> Parsed<Formula> {
        let start = self.previous();
        let is_infix = first.is_some();
        let mut operands = Vec::from_iter(first);
        loop {
            operands.push(self.operand(VendorError(34))?);
            if is_infix && self.eat(operator.into()) {
                continue;
            }
            // After `a * b`, a minus is a second operator and not a sign.
            if (is_infix && self.sees_arithmetic_symbol()) || !self.sees_operand() {
                break;
            }
        }
        if self.sees_arithmetic_symbol() {
            let span = self.tokens[self.position].span;
            let message = "a formula has only one kind of operator";
            let mixed = VendorError(29).diagnostic(Code::Unexpected, span, message);
            return Err(mixed.help("work one part out into a `RES_FLT` first").into());
        }
        let most = if matches!(operator, Operator::Multiply | Operator::Divide) { 10 } else { 20 };
        if operands.len() > most {
            self.warn_of_limit(most, "operands here", start.to(self.previous()), VendorError(33));
        }
        Ok(Formula::new(operator, operands))
    }

    fn operator_ahead(&self) -> Option<Operator> {
        self.word().parse().ok()
    }

    fn sees_arithmetic_symbol(&self) -> bool {
        matches!(self.word(), "+" | "-" | "*" | "/")
    }
}

/// Only these may stand in a comparison, or after a `+=`.
fn is_numeric(operator: Operator) -> bool {
    operator.is_arithmetic()
        || matches!(operator, Operator::Min | Operator::Max | Operator::Average)
}
