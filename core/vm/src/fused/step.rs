//! The fast evaluator's own instruction set. It is never stored, so it may change freely.

use crate::code::Slot;
use crate::maths::{Binary, Unary};

/// One turn of the fast evaluator's loop.
///
/// The operands have letters, since each [`Kind`] gives them its own meaning. They are slots, but for a jump's
/// target, a function, an iteration or a service in `e`.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub kind: Kind,
    pub a: u32,
    pub b: u32,
    pub c: u32,
    pub d: u32,
    pub e: u32,
}

/// What a step does. A comment holds for the kinds after it too, and ∘ is the operator in the name.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(u8)]
pub enum Kind {
    /// a = b.
    Move,
    /// a = b, and then c = d.
    MoveMove,
    /// The latch a takes b.
    Put,
    /// The latch a takes b, and then the latch c takes d.
    PutPut,
    /// a = b ∘ c.
    Add,
    Subtract,
    Multiply,
    Divide,
    Min,
    Max,
    Less,
    LessOrEqual,
    Equal,
    NotEqual,
    And,
    Or,
    /// a = ∘ b.
    Not,
    Floor,
    /// a = b ∘ c, for an operator with no step of its own.
    Binary(Binary),
    /// a = ∘ b.
    Unary(Unary),
    /// a = b ∘ c, and then e = a ∘ d.
    AddAdd,
    AddMultiply,
    SubtractAdd,
    SubtractMultiply,
    SubtractDivide,
    MultiplyAdd,
    MultiplySubtract,
    MultiplyMultiply,
    MultiplyDivide,
    DivideAdd,
    LessAnd,
    LessOrEqualAnd,
    AndOr,
    /// a = b ∘ c, and then e = d − a.
    SubtractFrom,
    MultiplyFrom,
    /// a = b ∘ c, and then e = ∘ a.
    DivideFloor,
    OrNot,
    /// As the kinds without `Last`, where b is the result of the step before. That spares the wait for it to come
    /// back from memory.
    LastAdd,
    LastSubtract,
    LastMultiply,
    LastDivide,
    LastAddMultiply,
    LastMultiplyAdd,
    LastDivideAdd,
    /// The same, and a = c − b.
    LastFrom,
    /// a = b ∘ c, and then the latch d takes a.
    AddPut,
    SubtractPut,
    MultiplyPut,
    /// Goes to e.
    Jump,
    /// a = b, and then it goes to e.
    MoveJump,
    /// Goes to e where a is 0.
    JumpIfZero,
    /// Goes to e, unless a ∘ b.
    UnlessLess,
    UnlessLessOrEqual,
    UnlessEqual,
    UnlessNotEqual,
    UnlessAnd,
    UnlessOr,
    Unless(Binary),
    /// Where a < b, c = d, or the latch c takes d. Then it goes to e.
    MoveIfLess,
    PutIfLess,
    /// Ends the function.
    Return,
    /// Runs the function e.
    Call,
    /// Runs the iteration e.
    Iterate,
    /// a = the service e of b.
    Serve,
}

impl Step {
    /// `slots` become `a` to `d`, as far as they go.
    pub fn new(kind: Kind, slots: &[Slot], e: u32) -> Self {
        let [a, b, c, d] = std::array::from_fn(|index| slots.get(index).map_or(0, |slot| slot.0));
        Self { kind, a, b, c, d, e }
    }
}

impl Kind {
    /// Whether `e` is a place in the function.
    pub fn jumps(self) -> bool {
        matches!(
            self,
            Self::Jump
                | Self::MoveJump
                | Self::JumpIfZero
                | Self::UnlessLess
                | Self::UnlessLessOrEqual
                | Self::UnlessEqual
                | Self::UnlessNotEqual
                | Self::UnlessAnd
                | Self::UnlessOr
                | Self::Unless(_)
                | Self::MoveIfLess
                | Self::PutIfLess
        )
    }
}
