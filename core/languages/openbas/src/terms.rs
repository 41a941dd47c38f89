//! What formulas and comparisons mean, as terms of the IR.
//!
//! The lowering compiles these terms and the ladder evaluates them, so a rung cannot disagree with the program.

use plantroom_frontend::ir::Term;
use plantroom_vm::Binary;

use crate::syntax::{Comparison, Formula, Operand, Operator};

impl Formula {
    /// `before` is what its result was, which a latch holds on to. `read` gives each operand's term.
    pub fn term(&self, before: Term, read: impl FnMut(Operand) -> Term) -> Term {
        let operands = Operands(self.operands.iter().copied().map(read).collect());
        let Some(operator) = self.operator else { return operands.at(0) };
        if !self.is_inverted {
            return operands.combined(operator, before);
        }
        // The target holds the inverse, so that is undone before a hysteresis holds on to it.
        !operands.combined(operator, !before)
    }
}

impl Comparison {
    pub fn term(&self, mut read: impl FnMut(Operand) -> Term) -> Term {
        // No latch can stand in a comparison, so neither side has a result from before.
        let left = self.left.term(0.0.into(), &mut read);
        let right = self.right.term(0.0.into(), &mut read);
        left.with(self.operator, right)
    }
}

/// The terms of a formula's operands.
struct Operands(Vec<Term>);

impl Operands {
    fn combined(&self, operator: Operator, before: Term) -> Term {
        match operator {
            Operator::Add => self.folded(Binary::Add),
            Operator::Subtract if self.0.len() == 1 => Term::from(0.0) - self.at(0),
            Operator::Subtract => self.folded(Binary::Subtract),
            Operator::Multiply => self.folded(Binary::Multiply),
            Operator::Divide => self.folded(Binary::Divide),
            Operator::Min => self.folded(Binary::Min),
            Operator::Max => self.folded(Binary::Max),
            Operator::Average => self.folded(Binary::Add) / self.0.len() as f64,
            Operator::And => self.truth(Binary::And),
            Operator::Nand => !self.truth(Binary::And),
            Operator::Or => self.truth(Binary::Or),
            Operator::Nor => !self.truth(Binary::Or),
            Operator::Xor => self.folded(Binary::Xor),
            Operator::Nxor => !self.folded(Binary::Xor),
            Operator::Invert => !self.at(0),
            Operator::AndOr => self.either_pair(),
            Operator::AndNor => !self.either_pair(),
            // Stopping wins over starting.
            Operator::Set | Operator::Start => (before | self.at(0)) & !(self.at(1) | self.at(2)),
            Operator::Inside => {
                let [low, high, value] = self.limits_and_value();
                value.clone().above(low) & value.below(high)
            }
            Operator::Outside => {
                let [low, high, value] = self.limits_and_value();
                value.clone().below(low) | value.above(high)
            }
            Operator::Hysteresis => {
                let [low, high, value] = self.limits_and_value();
                value.clone().above(high) | (before & !value.below(low))
            }
        }
    }

    /// One that is left out, like a latch's emergency stop, is off.
    fn at(&self, place: usize) -> Term {
        self.0.get(place).cloned().unwrap_or(0.0.into())
    }

    /// With `operator` between them all, from the left.
    fn folded(&self, operator: Binary) -> Term {
        self.0.iter().skip(1).fold(self.at(0), |left, right| left.with(operator, right.clone()))
    }

    /// The same, but 0 or 1 even where there is only one operand.
    fn truth(&self, operator: Binary) -> Term {
        if self.0.len() == 1 { !!self.at(0) } else { self.folded(operator) }
    }

    fn either_pair(&self) -> Term {
        (self.at(0) & self.at(1)) | (self.at(2) & self.at(3))
    }

    fn limits_and_value(&self) -> [Term; 3] {
        [self.at(0), self.at(1), self.at(2)]
    }
}
