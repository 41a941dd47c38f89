//! The correction of an input's value, which applies however that value arrives.

use plantroom_vm::finite;
use serde::{Deserialize, Serialize};

/// Nobody types a number with more decimals than this stands for.
const TYPED_PRECISION: f64 = 1e9;

/// shown = given × `factor` + `offset`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Calibration {
    pub factor: f64,
    pub offset: f64,
}

impl Calibration {
    pub fn apply(self, given: f64) -> f64 {
        finite(given * self.factor + self.offset)
    }

    /// The value that was given. It is free of rounding errors where that value had nine decimals or fewer.
    pub fn undo(self, shown: f64) -> f64 {
        let given = finite((shown - self.offset) / self.factor);
        let as_typed = (given * TYPED_PRECISION).round() / TYPED_PRECISION;
        if self.apply(as_typed) == shown { as_typed } else { given }
    }
}
