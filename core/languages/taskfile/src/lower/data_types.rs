//! The formulas between a parameter's value and its 16-bit registers.

use plantroom_fieldbus::Order;
use plantroom_frontend::ir::Term;
use plantroom_vm::{Binary, Unary};

use crate::syntax::DataType;

/// What a value is multiplied by to move it up by one register.
const ONE_REGISTER: f64 = 65_536.0;

/// A parameter's value from its registers, and whether that is a number that fits 32 bits.
pub fn decode(data_type: DataType, words: &[Term]) -> (Term, Term) {
    let value = match data_type {
        DataType::Unsigned16 => join(words, Order::Abcd),
        DataType::Bit => join(words, Order::Abcd).with(Binary::NotEqual, 0.0),
        // Moved up, its sign is a 32-bit number's.
        DataType::Signed16(order) => {
            (join(words, order) * ONE_REGISTER).map(Unary::Signed32) / ONE_REGISTER
        }
        DataType::Signed32(order) => join(words, order).map(Unary::Signed32),
        DataType::Float(order, power) => return decode_float(join(words, order), power),
    };
    (value, 1.0.into())
}

/// The registers for a value.
pub fn encode(data_type: DataType, value: Term) -> Vec<Term> {
    match data_type {
        DataType::Bit => vec![value.with(Binary::NotEqual, 0.0)],
        DataType::Signed16(Order::Dcba) => vec![swap_bytes(&value)],
        DataType::Unsigned16 | DataType::Signed16(_) => vec![value.bits(0, 16)],
        DataType::Signed32(order) => split(value, order),
        DataType::Float(order, power) => {
            let float = value / f64::from(10u32.pow(power));
            split(float.map(Unary::BitsOfFloat), order)
        }
    }
}

fn decode_float(bits: Term, power: u32) -> (Term, Term) {
    let float = bits.clone().map(Unary::FloatOfBits);
    // The device multiplies in 32 bits, where 2.35 × 10 is 23.5 and not a little less.
    let value = (float * f64::from(10u32.pow(power))).map(Unary::Float32).map(Unary::Round);
    let fits = value.clone().map(Unary::Signed32).equals(value.clone());
    // An exponent of all ones marks an infinity or a NaN.
    let is_finite = !bits.bits(23, 8).equals(255.0);
    (value, fits & is_finite)
}

/// One or two registers as an unsigned number.
fn join(words: &[Term], order: Order) -> Term {
    match (order, words) {
        (Order::Dcba, [low, high]) => swap_bytes(high) * ONE_REGISTER + swap_bytes(low),
        (Order::Cdab, [low, high]) | (_, [high, low]) => high.clone() * ONE_REGISTER + low.clone(),
        (Order::Dcba, _) => swap_bytes(&words[0]),
        _ => words[0].clone(),
    }
}

/// 32 bits as two registers.
fn split(bits: Term, order: Order) -> Vec<Term> {
    let high = bits.clone().bits(16, 16);
    let low = bits.bits(0, 16);
    match order {
        Order::Dcba => vec![swap_bytes(&low), swap_bytes(&high)],
        Order::Cdab => vec![low, high],
        _ => vec![high, low],
    }
}

fn swap_bytes(word: &Term) -> Term {
    word.clone().bits(0, 8) * 256.0 + word.clone().bits(8, 8)
}
