//! `!VARS` and `!CONDS`: each line is worked out into a cell of its own, from the lines above it.

use plantroom_frontend::ir::{Script, Term};
use plantroom_vm::Unary;

use super::doubtful::{Cell, Doubtful};
use super::{Condition, FileLowering};
use crate::syntax::{Fold, Operand, Section, Source, Step};

impl FileLowering<'_> {
    pub(super) fn step(&mut self, script: &mut Script, step: &Step) {
        script.body.span = step.span;
        let result = self.source(script, step.source);
        if step.section == Section::Vars {
            let cell = self.cell(&format!("V{}", self.variables.len()), script.builder);
            cell.set(script, result);
            self.variables.push(cell);
        } else {
            let cell = self.cell(&format!("C{}", self.conditions.len()), script.builder);
            let before = script.keep(cell.value);
            cell.set(script, result);
            self.conditions.push(Condition { cell, before });
        }
    }

    pub(super) fn operand(&self, operand: Operand) -> Doubtful {
        match operand {
            Operand::Variable(number) => self.variables[number].get(),
            Operand::Condition(number) => self.conditions[number].cell.get(),
            Operand::Number(number) => Doubtful::known(f64::from(number)),
        }
    }

    fn source(&self, script: &mut Script, source: Source) -> Doubtful {
        match source {
            Source::Copy(operand) => self.operand(operand),
            Source::Value(parameter) => self.readings[&parameter].cell.get(),
            Source::Bit { parameter, bit } => {
                let whole = self.readings[&parameter].cell.get();
                Doubtful { value: whole.value.bits(bit, 1), is_known: whole.is_known }
            }
            Source::ErrorCode(parameter) => Doubtful::known(self.readings[&parameter].error_code),
            Source::ErrorCount(parameter) => Doubtful::known(self.readings[&parameter].error_count),
            Source::Operation(operator, left, right) => {
                self.operand(left).with(operator, self.operand(right))
            }
            Source::Range { fold, first, last } => self.fold(script, fold, first, last),
            Source::Select { first_variable, first_condition } => {
                self.select(script, first_variable, first_condition)
            }
        }
    }

    /// Unknown where any of the variables is.
    fn fold(&self, script: &mut Script, fold: Fold, first: usize, last: usize) -> Doubtful {
        let so_far = script.keep(self.variables[first].value);
        let best_number = script.keep(first as f64);
        let is_known = script.keep(self.variables[first].is_known);
        for number in first + 1..=last {
            if script.builder.charge(4, script.body.span).is_none() {
                break;
            }
            let cell = self.variables[number];
            script.set(is_known, Term::from(is_known) & cell.is_known);
            match fold {
                Fold::Sum => {
                    script.set(so_far, (Term::from(so_far) + cell.value).map(Unary::Signed32))
                }
                Fold::Best(beats) | Fold::BestIndex(beats) => {
                    script.when(Term::from(cell.value).with(beats, so_far), |script| {
                        script.set(so_far, cell.value);
                        script.set(best_number, number as f64);
                    });
                }
            }
        }
        let value = if let Fold::BestIndex(_) = fold { best_number } else { so_far };
        Cell { value, is_known }.get()
    }

    /// Unknown where no condition holds, or one before the first that does is unknown.
    fn select(
        &self,
        script: &mut Script,
        first_variable: usize,
        first_condition: usize,
    ) -> Doubtful {
        let chosen = Cell { value: script.keep(0.0), is_known: script.keep(0.0) };
        let end = script.body.label();
        let candidates = &self.variables[first_variable..];
        for (candidate, condition) in candidates.iter().zip(&self.conditions[first_condition..]) {
            if script.builder.charge(6, script.body.span).is_none() {
                break;
            }
            script.when(!Term::from(condition.cell.is_known), |script| script.body.jump(end));
            script.when(condition.cell.value, |script| {
                chosen.set(script, candidate.get());
                script.body.jump(end);
            });
        }
        script.body.place(end);
        chosen.get()
    }
}
