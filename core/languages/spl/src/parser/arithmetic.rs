//! Working out the literals and operators of constant expressions.

use jiff::civil::{DateTime, Time, date};
use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::time::local_seconds;

use super::constants::Constant;
use super::cursor::Parsed;
use crate::lexer::Token;

/// In bytes. A few lines that each double a text would otherwise fill the memory.
const MAX_TEXT: usize = 1000;

/// None where it is malformed, or does not fit 32 bits.
pub fn number(text: &str) -> Option<Constant> {
    if let Some(digits) = text.to_lowercase().strip_prefix("0x") {
        return Some(Constant::Whole(u32::from_str_radix(digits, 16).ok()?.into()));
    }
    if text.contains(['.', 'e', 'E']) {
        return real(text.parse().ok()?);
    }
    Some(Constant::Whole(text.parse::<u32>().ok()?.into()))
}

/// Of a date, a time or both. A time alone gives the seconds since midnight.
pub fn seconds_since_2000(text: &str) -> Option<u32> {
    let moment = match text.parse::<DateTime>() {
        Ok(moment) => moment,
        Err(_) => date(2000, 1, 1).to_datetime(text.parse::<Time>().ok()?),
    };
    u32::try_from(local_seconds(moment)).ok()
}

pub fn apply(operator: Token, left: &Constant, right: &Constant) -> Parsed<Constant> {
    let result = match (left, right) {
        (Constant::Text(left), Constant::Text(right)) => apply_to_texts(operator.text, left, right),
        (&Constant::Whole(left), &Constant::Whole(right)) => {
            apply_to_wholes(operator.text, left, right)
        }
        _ => apply_to_reals(operator.text, left, right),
    };
    result.ok_or_else(|| {
        let message = format!("`{}` has no result for these values", operator.text);
        let help = "bits need whole numbers, text can only be joined with `+`, and nothing is divided by 0";
        Diagnostic::new(Code::WrongArguments, operator.span, message).help(help).into()
    })
}

fn apply_to_texts(operator: &str, left: &str, right: &str) -> Option<Constant> {
    if operator != "+" || left.len() + right.len() > MAX_TEXT {
        return None;
    }
    Some(Constant::Text(format!("{left}{right}")))
}

fn apply_to_wholes(operator: &str, left: i64, right: i64) -> Option<Constant> {
    let exact = match operator {
        "+" => left + right,
        "-" => left - right,
        "*" => left.wrapping_mul(right),
        "/" => left.checked_div(right)?,
        "%" => left.checked_rem(right)?,
        "&" => unsigned_32(left & right),
        "|" => unsigned_32(left | right),
        "^" => unsigned_32(left ^ right),
        "<<" if (0..32).contains(&right) => left << right,
        ">>" if (0..32).contains(&right) => left >> right,
        _ => return None,
    };
    // A negative result wraps as an `INT`, and any other as a `UINT`.
    let wrapped = if exact < 0 { i64::from(exact as i32) } else { unsigned_32(exact) };
    Some(Constant::Whole(wrapped))
}

fn apply_to_reals(operator: &str, left: &Constant, right: &Constant) -> Option<Constant> {
    let left = f64::from(left.as_number()? as f32);
    let right = f64::from(right.as_number()? as f32);
    real(match operator {
        "+" => left + right,
        "-" => left - right,
        "*" => left * right,
        "/" => left / right,
        "%" => libm::fmod(left, right),
        _ => return None,
    })
}

/// The nearest `FLOAT`, as the device's compiler has it. None for what one cannot hold.
fn real(number: f64) -> Option<Constant> {
    let float = number as f32;
    if float.is_finite() { Some(Constant::Real(float.into())) } else { None }
}

fn unsigned_32(number: i64) -> i64 {
    i64::from(number as u32)
}
