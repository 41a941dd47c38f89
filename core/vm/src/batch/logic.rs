//! Spares conditions their intermediate results. No slot ever holds a NaN, so each comparison has a plain opposite.

use super::pruning::close_gaps;
use crate::annotations::Annotations;
use crate::code::{Instruction, Slot};
use crate::maths::{Binary, Unary};

/// A comparison whose result only the instructions straight after it use.
#[derive(Clone, Copy)]
struct Comparison {
    operator: Binary,
    opposite: Binary,
    result: Slot,
    left: Slot,
    right: Slot,
}

/// A negated comparison becomes its opposite, and a jump on two comparisons becomes two jumps.
pub fn simplify(instructions: &[Instruction], annotations: &Annotations) -> Vec<Instruction> {
    let is_passing = annotations.passing_results(instructions, |_| false);
    let mut kept: Vec<_> = instructions.iter().copied().map(Some).collect();
    for at in 0..instructions.len() {
        let comparison_back = |distance: usize| {
            let place = at.checked_sub(distance)?;
            if is_passing[place] { Comparison::of(kept[place]?) } else { None }
        };
        let Some(last) = comparison_back(1) else { continue };
        match instructions[at] {
            Instruction::Unary { operator: Unary::Not, to, from } if from == last.result => {
                let Comparison { opposite, left, right, .. } = last;
                kept[at - 1] = None;
                kept[at] = Some(Instruction::Binary { operator: opposite, to, left, right });
            }
            Instruction::JumpUnless { operator, left, right, target } if right == last.result => {
                let Some(first) = comparison_back(2) else { continue };
                if left != first.result || [last.left, last.right, right].contains(&left) {
                    continue;
                }
                kept[at - 2] = Some(match operator {
                    Binary::And => first.jump_unless(first.operator, target),
                    Binary::Or => first.jump_unless(first.opposite, at as u32 + 1),
                    _ => continue,
                });
                kept[at - 1] = Some(last.jump_unless(last.operator, target));
                kept[at] = None;
            }
            _ => {}
        }
    }
    close_gaps(&kept)
}

impl Comparison {
    fn of(instruction: Instruction) -> Option<Self> {
        let Instruction::Binary { operator, to, left, right } = instruction else { return None };
        let opposite = match operator {
            Binary::Equal => Binary::NotEqual,
            Binary::NotEqual => Binary::Equal,
            Binary::Less => Binary::GreaterOrEqual,
            Binary::GreaterOrEqual => Binary::Less,
            Binary::Greater => Binary::LessOrEqual,
            Binary::LessOrEqual => Binary::Greater,
            _ => return None,
        };
        Some(Self { operator, opposite, result: to, left, right })
    }

    fn jump_unless(self, operator: Binary, target: u32) -> Instruction {
        Instruction::JumpUnless { operator, left: self.left, right: self.right, target }
    }
}
