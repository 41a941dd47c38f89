//! Finds the sums, products and quotients that cannot overflow, so that they need no test for it.
//!
//! It works out the greatest size that each value can have. Rounding never puts a smaller result above a larger one,
//! so the same operation on the bounds gives a bound on the result. A batch checks before each turn that the slots
//! which this relies on are of an ordinary size, and then most arithmetic is safe.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_base::number::larger;
use plantroom_vm::{Annotations, Binary, Instruction, Reach, Slot, Unary, first_jumps};

/// What a batch checks for. It leaves room for the value that an overflow becomes, and for a product of eight.
pub const ORDINARY_SIZE: f64 = 1e36;
/// Above any whole number of 64 bits.
const WHOLE_NUMBER_SIZE: f64 = 2e19;

/// What is known of the slots as a function starts.
#[derive(Clone, Copy, PartialEq)]
pub enum Start {
    /// Only that they are finite.
    Unchecked,
    /// That those in [`Findings::relied_on`] are within [`ORDINARY_SIZE`].
    Checked,
}

pub struct Findings {
    /// By instruction: whether its result may be infinite or undefined before it is mended.
    pub may_overflow: Vec<bool>,
    pub relied_on: BTreeSet<Slot>,
}

#[derive(Clone, Copy)]
struct Bound {
    size: f64,
    /// Whether the slot may still hold what it held at the start.
    is_from_start: bool,
}

/// What holds at one place in a function, whichever way has led there.
struct Bounds<'a> {
    annotations: &'a Annotations,
    /// That of each slot which is not in `written`.
    other: Bound,
    written: BTreeMap<Slot, Bound>,
    /// Each write so far: where it stands, its slot, and the bound that it replaced.
    log: Vec<(usize, Slot, Bound)>,
    relied_on: BTreeSet<Slot>,
}

pub fn find(instructions: &[Instruction], annotations: &Annotations, start: Start) -> Findings {
    let other = match start {
        Start::Unchecked => Bound::ANY,
        Start::Checked => Bound { size: ORDINARY_SIZE, is_from_start: true },
    };
    let mut bounds = Bounds {
        annotations,
        other,
        written: BTreeMap::new(),
        log: Vec::new(),
        relied_on: BTreeSet::new(),
    };
    let first_jumps = first_jumps(instructions);
    let mut may_overflow = Vec::with_capacity(instructions.len());
    for (at, &instruction) in instructions.iter().enumerate() {
        if let Some(jump) = first_jumps[at] {
            bounds.join_with(jump);
        }
        may_overflow.push(!bounds.follow(instruction, at).is_finite());
    }
    Findings { may_overflow, relied_on: bounds.relied_on }
}

impl Bound {
    const ANY: Self = Self { size: f64::MAX, is_from_start: false };

    fn or(self, other: Self) -> Self {
        Self {
            size: larger(self.size, other.size),
            is_from_start: self.is_from_start || other.is_from_start,
        }
    }
}

impl Bounds<'_> {
    /// Returns the greatest size of the instruction's result before that is mended.
    fn follow(&mut self, instruction: Instruction, at: usize) -> f64 {
        let (to, size) = match instruction {
            Instruction::Move { to, from } => (to, self.size_of(from)),
            Instruction::Put { latch, from } => {
                let size = self.size_of(from);
                self.write(latch.written(), size, at);
                (latch, larger(size, self.size_of(latch)))
            }
            Instruction::Unary { operator, to, from } => (to, self.of_unary(operator, from)),
            Instruction::Binary { operator, to, left, right } => {
                (to, self.of_binary(operator, left, right))
            }
            Instruction::Serve { service, to, .. } => {
                match &self.annotations.effect(service).writes {
                    Reach::Only(slots) => {
                        for &slot in slots {
                            self.write(slot, f64::MAX, at);
                        }
                    }
                    Reach::Any => self.forget_all(),
                }
                (to, f64::MAX)
            }
            Instruction::Call { .. } | Instruction::Iterate { .. } => {
                self.forget_all();
                return 0.0;
            }
            Instruction::Jump { .. }
            | Instruction::JumpIfZero { .. }
            | Instruction::JumpUnless { .. } => return 0.0,
        };
        self.write(to, if size.is_finite() { size } else { f64::MAX }, at);
        size
    }

    fn of_unary(&mut self, operator: Unary, from: Slot) -> f64 {
        match operator {
            Unary::Not | Unary::Sign | Unary::Sin | Unary::Cos => 1.0,
            Unary::Negate | Unary::Abs => self.size_of(from),
            Unary::Floor | Unary::Ceil | Unary::Round => self.size_of(from) + 1.0,
            Unary::Signed32 | Unary::Unsigned32 | Unary::BitsOfFloat => WHOLE_NUMBER_SIZE,
            _ => f64::INFINITY,
        }
    }

    fn of_binary(&mut self, operator: Binary, left: Slot, right: Slot) -> f64 {
        match operator {
            Binary::Add | Binary::Subtract => self.size_of(left) + self.size_of(right),
            Binary::Multiply => self.size_of(left) * self.size_of(right),
            Binary::Divide => match self.annotations.constant(right) {
                Some(divisor) if divisor != 0.0 => self.size_of(left) / divisor.abs(),
                _ => f64::INFINITY,
            },
            Binary::Min | Binary::Max => larger(self.size_of(left), self.size_of(right)),
            Binary::Modulo => self.size_of(left),
            Binary::BitAnd | Binary::BitOr | Binary::BitXor | Binary::Multiply32 => {
                WHOLE_NUMBER_SIZE
            }
            _ if operator.gives_truth() => 1.0,
            _ => f64::INFINITY,
        }
    }

    /// Notes where the answer relies on the check at the start.
    fn size_of(&mut self, slot: Slot) -> f64 {
        if let Some(value) = self.annotations.constant(slot) {
            return value.abs();
        }
        let bound = self.bound_of(slot);
        if bound.is_from_start {
            self.relied_on.insert(slot);
        }
        bound.size
    }

    fn bound_of(&self, slot: Slot) -> Bound {
        self.written.get(&slot).copied().unwrap_or(self.other)
    }

    fn write(&mut self, slot: Slot, size: f64, at: usize) {
        self.log.push((at, slot, self.bound_of(slot)));
        self.written.insert(slot, Bound { size, is_from_start: false });
    }

    fn forget_all(&mut self) {
        self.written.clear();
        self.other = Bound::ANY;
    }

    /// For a place where the jump at `jump` lands: a slot may hold any value that it has held since.
    fn join_with(&mut self, jump: usize) {
        let first = self.log.partition_point(|&(at, ..)| at < jump);
        for place in first..self.log.len() {
            let (_, slot, replaced) = self.log[place];
            self.written.insert(slot, self.bound_of(slot).or(replaced));
        }
    }
}
