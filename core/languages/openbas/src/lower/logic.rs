//! Conditions, actions and formulas.

use plantroom_base::diagnostic::Code;
use plantroom_base::project::Spanned;
use plantroom_frontend::ir::{Script, Term};
use plantroom_vm::Binary;

use super::{Unit, note};
use crate::syntax::*;
use crate::wrong;

impl Formula {
    /// `before` is what its result was, which a latch holds on to.
    pub fn term(&self, before: Term, mut read: impl FnMut(Operand) -> Term) -> Term {
        let terms: Vec<_> = self.operands.iter().map(|&operand| read(operand)).collect();
        let at = |index: usize| terms.get(index).cloned().unwrap_or(0.0.into());
        let all = |operator| {
            terms.iter().skip(1).cloned().fold(at(0), |sum, next| sum.with(operator, next))
        };
        let truth = |operator| if terms.len() == 1 { !!at(0) } else { all(operator) };
        let result = match self.operator {
            "+" => all(Binary::Add),
            "-" if terms.len() == 1 => Term::from(0.0) - at(0),
            "-" => all(Binary::Subtract),
            "*" => all(Binary::Multiply),
            "/" => all(Binary::Divide),
            "MIN" => all(Binary::Min),
            "MAX" => all(Binary::Max),
            "AVG" => all(Binary::Add) / terms.len() as f64,
            "AND" => truth(Binary::And),
            "NAND" => !truth(Binary::And),
            "OR" => truth(Binary::Or),
            "NOR" => !truth(Binary::Or),
            "XOR" => all(Binary::Xor),
            "NXOR" => !all(Binary::Xor),
            "INVERT" => !at(0),
            "AND_OR" => at(0) & at(1) | at(2) & at(3),
            "AND_NOR" => !(at(0) & at(1) | at(2) & at(3)),
            "SET" | "START" => (before | at(0)) & !(at(1) | at(2)),
            "INSIDE" => at(2).above(at(0)) & at(2).below(at(1)),
            "OUTSIDE" => at(2).below(at(0)) | at(2).above(at(1)),
            "HYSTERESIS" => {
                at(2).above(at(1))
                    | (if self.is_inverted { !before } else { before }) & !at(2).below(at(0))
            }
            _ => at(0),
        };
        if self.is_inverted { !result } else { result }
    }
}

impl Comparison {
    pub fn term(&self, mut read: impl FnMut(Operand) -> Term) -> Term {
        self.left.term(0.0.into(), &mut read).with(self.operator, self.right.term(0.0.into(), read))
    }
}

impl Unit<'_> {
    pub(super) fn conditional(
        &mut self,
        script: &mut Script,
        tests: &[Comparison],
        then: &[Action],
        otherwise: &[Action],
    ) {
        let (other, end) = (script.body.label(), script.body.label());
        // The `AND`s after the last `OR` can each leave at once.
        let (joined, last) = tests.split_at(
            tests.iter().rposition(|test| test.is_alternative).map_or(0, |place| place + 1),
        );
        let mut conditions: Vec<Term> = Vec::new();
        for (index, test) in joined.iter().chain(last).enumerate() {
            let term = test.term(|operand| self.read(script, operand));
            let before = conditions.pop_if(|_| index < joined.len());
            conditions.push(before.into_iter().fold(term, |term, before| {
                if test.is_alternative { before | term } else { before & term }
            }));
        }
        for condition in conditions {
            let value = script.value(condition);
            script.body.jump_unless(script.builder, value, other);
        }
        then.iter().for_each(|action| self.action(script, action));
        if !otherwise.is_empty() {
            script.body.jump(end);
        }
        script.body.place(other);
        otherwise.iter().for_each(|action| self.action(script, action));
        script.body.place(end);
    }

    pub(super) fn action(&mut self, script: &mut Script, action: &Action) {
        match action {
            Action::Assign(target, operator, formula) => {
                let before = self.read(script, (*target).into());
                let value = formula.term(before.clone(), |operand| self.read(script, operand));
                self.database.write(
                    script,
                    target.object,
                    operator
                        .iter()
                        .fold(value, |value, &operator| before.clone().with(operator, value)),
                );
            }
            Action::Load(timer) => {
                self.timer(script, *timer, 71).into_iter().for_each(|timer| timer.load(script))
            }
            Action::Run(timer) => {
                self.timer(script, *timer, 71).into_iter().for_each(|timer| timer.run(script))
            }
            Action::Jump(name) => self.jump(script, name),
            Action::Call(name) => self.call(script, name),
            Action::End => script.leave(),
        }
    }

    fn jump(&mut self, script: &mut Script, name: &Spanned<String>) {
        let Some(&(label, span)) = self.labels.get(&name.value.to_uppercase()) else {
            let missing = wrong(
                Code::UnknownName,
                name.span,
                format!("there is no label `[{}]` further down", name.value),
                75,
            );
            return self.report(
                script,
                missing
                    .help("a jump goes forwards, within the main program or one subroutine")
                    .suggest(&name.value, self.labels.keys().map(String::as_str)),
            );
        };
        note(script.builder, name.span, span, "a label");
        script.body.jump(label);
    }

    fn call(&mut self, script: &mut Script, name: &Spanned<String>) {
        let refusal = match self.subroutines.get(&name.value.to_uppercase()) {
            Some(_) if self.is_in_subroutine => {
                wrong(Code::NotCallable, name.span, "a subroutine cannot call another", 24)
                    .help("call both from the main program")
            }
            Some(&(function, span)) => {
                note(script.builder, name.span, span, "a subroutine");
                return script.body.call(function);
            }
            None => {
                let missing = wrong(
                    Code::UnknownName,
                    name.span,
                    format!("there is no subroutine `{}`", name.value),
                    75,
                );
                missing
                    .help(format!("start one with `SUB_BEGIN [{}]`", name.value))
                    .suggest(&name.value, self.subroutines.keys().map(String::as_str))
            }
        };
        self.report(script, refusal);
    }
}
