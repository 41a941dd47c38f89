//! Tells the jumps that decided whether an instruction ran from those that made no difference to it.

use plantroom_vm::Instruction;

/// Is shown the instructions of one function that ran before a goal, latest first.
///
/// A jump decides if one of its two ways can miss the goal. That jump is then the goal for the jumps before it.
pub struct Deciders<'c> {
    code: &'c [Instruction],
    goal: usize,
    /// Whether every way from an instruction comes to the goal. It starts with the goal, and goes backwards.
    is_sure: Vec<bool>,
}

impl<'c> Deciders<'c> {
    pub fn new(code: &'c [Instruction], goal: usize) -> Self {
        Self { code, goal, is_sure: vec![true] }
    }

    pub fn decides(&mut self, index: usize) -> bool {
        // Jumps only go forwards, so each instruction is settled by those after it.
        while index + self.is_sure.len() <= self.goal {
            let next = self.goal - self.is_sure.len();
            self.is_sure.push(self.has_only_sure_ways(next));
        }
        if self.is_sure_from(index) {
            return false;
        }
        *self = Self::new(self.code, index);
        true
    }

    fn has_only_sure_ways(&self, index: usize) -> bool {
        match self.code[index] {
            Instruction::Jump { target } => self.is_sure_from(target as usize),
            Instruction::JumpIfZero { target, .. } | Instruction::JumpUnless { target, .. } => {
                self.is_sure_from(target as usize) && self.is_sure_from(index + 1)
            }
            _ => self.is_sure_from(index + 1),
        }
    }

    fn is_sure_from(&self, index: usize) -> bool {
        index <= self.goal && self.is_sure[self.goal - index]
    }
}
