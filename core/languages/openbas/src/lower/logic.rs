//! Lowers conditions and actions.

use plantroom_base::diagnostic::Code;
use plantroom_base::project::Spanned;
use plantroom_frontend::ir::{Script, Term};

use super::{Lowerer, editor};
use crate::syntax::{Action, Comparison, Conditional, Join};
use crate::vendor_error::VendorError;

impl Lowerer<'_> {
    pub(super) fn conditional(&mut self, script: &mut Script, conditional: &Conditional) {
        let otherwise = script.body.label();
        let end = script.body.label();
        for condition in self.conditions(script, &conditional.tests) {
            let value = script.value(condition);
            script.body.test(script.builder, value, otherwise);
        }
        for action in &conditional.then {
            self.action(script, action);
        }
        if !conditional.otherwise.is_empty() {
            script.body.jump(end);
        }
        script.body.place(otherwise);
        for action in &conditional.otherwise {
            self.action(script, action);
        }
        script.body.place(end);
    }

    pub(super) fn action(&mut self, script: &mut Script, action: &Action) {
        match action {
            Action::Assign(target, operator, formula) => {
                let before = self.read(script, *target);
                let mut value = formula.term(before.clone(), |operand| self.read(script, operand));
                if let Some(operator) = *operator {
                    value = before.with(operator, value);
                }
                self.database.write(script, target.object, value);
            }
            Action::Load(target) => {
                if let Some(timer) = self.timer(script, *target, VendorError(71)) {
                    timer.load(script);
                }
            }
            Action::Run(target) => {
                if let Some(timer) = self.timer(script, *target, VendorError(71)) {
                    timer.run(script);
                }
            }
            Action::Jump(name) => self.jump(script, name),
            Action::Call(name) => self.call(script, name),
            Action::End => {
                if let Some(end) = self.end {
                    script.body.jump(end);
                }
            }
        }
    }

    /// Terms that must all hold.
    ///
    /// All up to the last `OR` is one term. Each `AND` after it is a term of its own, so that it can leave at once.
    fn conditions(&mut self, script: &mut Script, tests: &[Comparison]) -> Vec<Term> {
        let last_or = tests.iter().rposition(|test| test.join == Join::Or);
        let mut conditions: Vec<Term> = Vec::new();
        for (place, test) in tests.iter().enumerate() {
            let mut term = test.term(|operand| self.read(script, operand));
            if last_or.is_some_and(|last_or| place <= last_or)
                && let Some(before) = conditions.pop()
            {
                term = match test.join {
                    Join::And => before & term,
                    Join::Or => before | term,
                };
            }
            conditions.push(term);
        }
        conditions
    }

    fn jump(&mut self, script: &mut Script, name: &Spanned<String>) {
        let Some(&(label, declaration)) = self.labels.get(&name.value.to_uppercase()) else {
            let message = format!("there is no label `[{}]` further down", name.value);
            let missing = VendorError(75)
                .diagnostic(Code::UnknownName, name.span, message)
                .help("a jump goes forwards, within the main program or one subroutine")
                .suggest(&name.value, self.labels.keys().map(String::as_str));
            script.builder.report(missing);
            return;
        };
        editor::mention(script.builder, name.span, declaration, editor::LABEL);
        script.body.jump(label);
    }

    fn call(&mut self, script: &mut Script, name: &Spanned<String>) {
        let Some(&(function, declaration)) = self.subroutines.get(&name.value.to_uppercase())
        else {
            let message = format!("there is no subroutine `{}`", name.value);
            let missing = VendorError(75)
                .diagnostic(Code::UnknownName, name.span, message)
                .help(format!("start one with `SUB_BEGIN [{}]`", name.value))
                .suggest(&name.value, self.subroutines.keys().map(String::as_str));
            script.builder.report(missing);
            return;
        };
        if self.is_in_subroutine {
            let message = "a subroutine cannot call another";
            let nested = VendorError(24).diagnostic(Code::NotCallable, name.span, message);
            script.builder.report(nested.help("call both from the main program"));
            return;
        }
        editor::mention(script.builder, name.span, declaration, editor::SUBROUTINE);
        script.body.call(function);
    }
}
