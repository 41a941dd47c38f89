//! Arithmetic that always has a finite result, and the same one on every host.

use serde::{Deserialize, Serialize};
use strum::FromRepr;

/// What an infinite result becomes.
pub const HUGE: f64 = 9.999999394896025e29;

/// An operator with one operand. Angles are in radians.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, FromRepr)]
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
    /// Halves go away from zero.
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

/// An operator with two operands. Logic takes any value but 0 as true, and gives 1 or 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, FromRepr)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// The remainder, with the sign of the left operand.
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

/// 1 for true and 0 for false.
#[inline(always)]
pub fn truth(holds: bool) -> f64 {
    f64::from(u8::from(holds))
}

/// Takes whole turns off a large angle, like one that is made from the time. `libm` takes ten times as long
/// over that, to keep the last bit of a result near zero.
fn reduced(angle: f64) -> f64 {
    /// They add up to 2π. All but the last have 23 bits, so their products with 30 bits of turns are exact.
    const TURN: [f64; 4] =
        [6.283185005187988, 3.0199157663446385e-07, 2.156121011983106e-14, 1.3128014171494002e-21];
    if !(1e6..6e9).contains(&angle.abs()) {
        return angle;
    }
    let turns = (angle / std::f64::consts::TAU) as i64 as f64;
    TURN.iter().fold(angle, |rest, part| rest - turns * part)
}

/// Whole numbers take a quicker way to the same result.
fn remainder(x: f64, y: f64) -> f64 {
    let whole_x = x as u32;
    let whole_y = y as u32;
    match whole_x.checked_rem(whole_y) {
        Some(rest) if f64::from(whole_x) == x && f64::from(whole_y) == y => {
            f64::from(rest).copysign(x)
        }
        _ => libm::fmod(x, y),
    }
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
            Self::Sin => libm::sin(reduced(x)),
            Self::Cos => libm::cos(reduced(x)),
            Self::Tan => libm::tan(x),
            Self::Asin => libm::asin(x),
            Self::Acos => libm::acos(x),
            Self::Atan => libm::atan(x),
            Self::Exp => libm::exp(x),
            Self::Ln | Self::Log10 if x <= 0.0 => -HUGE,
            Self::Ln => libm::log(x),
            Self::Log10 => libm::log10(x),
            Self::Floor => x.floor(),
            Self::Ceil => x.ceil(),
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
    /// Whether its result can only be 0 or 1.
    pub fn gives_truth(self) -> bool {
        matches!(
            self,
            Self::And
                | Self::Or
                | Self::Xor
                | Self::Equal
                | Self::NotEqual
                | Self::Less
                | Self::LessOrEqual
                | Self::Greater
                | Self::GreaterOrEqual
        )
    }

    #[inline(always)]
    pub fn apply(self, x: f64, y: f64) -> f64 {
        match self {
            Self::Add => finite(x + y),
            Self::Subtract => finite(x - y),
            Self::Multiply => finite(x * y),
            // Adding 0 turns -0 into 0: programs see one zero, so its sign must not show here.
            Self::Divide => finite(x / (y + 0.0)),
            Self::Power => finite(libm::pow(x + 0.0, y)),
            Self::Modulo => finite(remainder(x, y)),
            Self::BitAnd => (x as i64 & y as i64) as f64,
            Self::BitOr => (x as i64 | y as i64) as f64,
            Self::BitXor => (x as i64 ^ y as i64) as f64,
            Self::Multiply32 => (x as i64 as i32).wrapping_mul(y as i64 as i32).into(),
            // `f64::min` and `max` may pick either of two zeros, and hosts differ in which.
            Self::Min if y < x => y,
            Self::Max if y > x => y,
            Self::Min | Self::Max => x,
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

#[cfg(test)]
mod tests {
    use super::*;

    /// Both signs, from 0 to past the largest angle that is reduced.
    fn large_numbers() -> impl Iterator<Item = f64> {
        (-10_000..10_000).map(|step| f64::from(step) * 612_345.678_9)
    }

    #[test]
    fn the_sine_and_cosine_of_a_large_angle_agree_with_libm() {
        for angle in large_numbers() {
            assert!((Unary::Sin.apply(angle) - libm::sin(angle)).abs() < 2e-15, "{angle}");
            assert!((Unary::Cos.apply(angle) - libm::cos(angle)).abs() < 2e-15, "{angle}");
        }
    }

    #[test]
    fn the_quick_remainder_agrees_with_libm_bit_for_bit() {
        for number in large_numbers() {
            let whole = number.floor();
            let cases =
                [(number, 60.0), (whole, 86_400.0), (whole, -7.0), (whole, 0.0), (-0.0, 3.0)];
            for (dividend, divisor) in cases {
                let found = Binary::Modulo.apply(dividend, divisor);
                let expected = finite(libm::fmod(dividend, divisor));
                assert_eq!(found.to_bits(), expected.to_bits(), "{dividend} MOD {divisor}");
            }
        }
    }
}
