//! Arithmetic that always has a finite result, and the same one on every host.

use serde::{Deserialize, Serialize};

/// What an infinite result becomes.
pub const HUGE: f64 = 9.999999394896025e29;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Unary {
    Negate,
    Not,
    Abs,
    Sign,
    Sqrt,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Exp,
    Ln,
    Log10,
    Floor,
    Ceil,
    Round,
    /// The whole part, wrapped to 32 bits.
    Signed32,
    Unsigned32,
    /// The nearest 32-bit float.
    Float32,
    /// Between a 32-bit float and its bits as a whole number.
    FloatOfBits,
    BitsOfFloat,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Power,
    BitAnd,
    BitOr,
    And,
    Or,
    Xor,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    BitXor,
    /// The product of the whole parts, wrapped to 32 signed bits.
    Multiply32,
    Min,
    Max,
}

/// Saturates infinity, and turns an undefined result into 0.
#[inline(always)]
pub fn finite(value: f64) -> f64 {
    #[cold]
    fn mend(value: f64) -> f64 {
        if value.is_nan() { 0.0 } else { HUGE.copysign(value) }
    }
    if value.is_finite() { value } else { mend(value) }
}

#[inline(always)]
pub fn truth(holds: bool) -> f64 {
    f64::from(u8::from(holds))
}

impl Unary {
    #[inline]
    pub fn apply(self, x: f64) -> f64 {
        finite(match self {
            Self::Negate => -x,
            Self::Not => truth(x == 0.0),
            Self::Abs => x.abs(),
            Self::Sign => truth(x > 0.0) - truth(x < 0.0),
            Self::Sqrt => x.sqrt(),
            Self::Sin => libm::sin(x),
            Self::Cos => libm::cos(x),
            Self::Tan => libm::tan(x),
            Self::Asin => libm::asin(x),
            Self::Acos => libm::acos(x),
            Self::Atan => libm::atan(x),
            Self::Exp => libm::exp(x),
            Self::Ln | Self::Log10 if x <= 0.0 => -HUGE,
            Self::Ln => libm::log(x),
            Self::Log10 => libm::log10(x),
            Self::Floor => libm::floor(x),
            Self::Ceil => libm::ceil(x),
            Self::Round => libm::round(x),
            Self::Signed32 => (x as i64 as i32).into(),
            Self::Unsigned32 => (x as i64 as u32).into(),
            Self::Float32 => (x as f32).into(),
            Self::FloatOfBits => f32::from_bits(x as i64 as u32).into(),
            Self::BitsOfFloat => ((x + 0.0) as f32).to_bits().into(),
        })
    }
}

impl Binary {
    #[inline(always)]
    pub fn apply(self, x: f64, y: f64) -> f64 {
        match self {
            Self::Add => finite(x + y),
            Self::Subtract => finite(x - y),
            Self::Multiply => finite(x * y),
            // Adding 0 turns -0 into 0: programs see one zero, so its sign must not show here.
            Self::Divide => finite(x / (y + 0.0)),
            Self::Power => finite(libm::pow(x + 0.0, y)),
            Self::Modulo => finite(libm::fmod(x, y)),
            Self::BitAnd => (x as i64 & y as i64) as f64,
            Self::BitOr => (x as i64 | y as i64) as f64,
            Self::BitXor => (x as i64 ^ y as i64) as f64,
            Self::Multiply32 => (x as i64 as i32).wrapping_mul(y as i64 as i32).into(),
            Self::Min => {
                if y < x {
                    y
                } else {
                    x
                }
            }
            Self::Max => {
                if y > x {
                    y
                } else {
                    x
                }
            }
            Self::And => truth(x != 0.0 && y != 0.0),
            Self::Or => truth(x != 0.0 || y != 0.0),
            Self::Xor => truth((x != 0.0) != (y != 0.0)),
            Self::Equal => truth(x == y),
            Self::NotEqual => truth(x != y),
            Self::Less => truth(x < y),
            Self::LessOrEqual => truth(x <= y),
            Self::Greater => truth(x > y),
            Self::GreaterOrEqual => truth(x >= y),
        }
    }
}
