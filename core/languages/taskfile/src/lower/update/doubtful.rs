//! Values that may be unknown. A failed read makes one unknown, and so is all that is worked out from it.

use plantroom_frontend::ir::{Script, Term};
use plantroom_vm::{Binary, Slot, Unary};

/// The formula for a value, and the one for whether it is known.
pub struct Doubtful {
    pub value: Term,
    pub is_known: Term,
}

/// Where a [`Doubtful`] is stored. While it is unknown, `value` stays what it last was.
#[derive(Clone, Copy)]
pub struct Cell {
    pub value: Slot,
    pub is_known: Slot,
}

impl Doubtful {
    pub fn known(value: impl Into<Term>) -> Self {
        Self { value: value.into(), is_known: 1.0.into() }
    }

    /// The result wraps at 32 bits.
    pub fn with(self, operator: Binary, right: Self) -> Self {
        let value = self.value.clone().with(operator, right.value.clone()).map(Unary::Signed32);
        let both_known = self.is_known.clone() & right.is_known.clone();
        let is_known = match operator {
            // One known side can settle these. The other side's last value then does no harm.
            Binary::And => {
                both_known | (self.is_known & !self.value) | (right.is_known & !right.value)
            }
            Binary::Or => {
                both_known | (self.is_known & self.value) | (right.is_known & right.value)
            }
            // Dividing by 0 has no result.
            Binary::Divide | Binary::Modulo => both_known & right.value,
            _ => both_known,
        };
        Self { value, is_known }
    }
}

impl Cell {
    pub fn get(self) -> Doubtful {
        Doubtful { value: self.value.into(), is_known: self.is_known.into() }
    }

    pub fn set(self, script: &mut Script, new: Doubtful) {
        script.set(self.is_known, new.is_known);
        script.when(self.is_known, |script| script.set(self.value, new.value));
    }
}
