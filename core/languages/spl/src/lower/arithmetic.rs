//! The formulas of comparisons and computations, in the device's three types of 32 bits.

use plantroom_frontend::ir::{Script, Term};
use plantroom_vm::{Binary, Unary};

use crate::syntax::{Operation, Type};

/// From here on, a `FLOAT` does not hold every whole number.
const FLOAT_PRECISION: f64 = 16_777_216.0;

/// With no type, each operand counts as what it is: a fraction is not cut off, and a large whole number stays exact.
pub fn comparison(operator: Binary, operand_type: Option<Type>, left: Term, right: Term) -> Term {
    match operand_type {
        Some(named) => converted(left, named).with(operator, converted(right, named)),
        // Rounding cannot take a large number past a small one, so this shorter way gives the same.
        None if is_small_constant(&left) || is_small_constant(&right) => {
            comparison(operator, Some(Type::Float), left, right)
        }
        None => narrowed(left).with(operator, narrowed(right)),
    }
}

/// What an instruction stores as `result_type`.
pub fn result(
    script: &mut Script,
    operation: Operation,
    result_type: Type,
    left: Term,
    right: Term,
) -> Term {
    let operand_type = if operation.is_bitwise() { Type::Unsigned } else { result_type };
    match operation {
        Operation::Move => converted(left, result_type),
        Operation::Compare(..) => exact(operation, left, right),
        _ if operation.is_bitwise() || result_type == Type::Float => {
            let left = converted(left, operand_type);
            let right = converted(right, operand_type);
            exact(operation, left, right).map(result_type.conversion())
        }
        _ => whole_result(script, operation, result_type, left, right),
    }
}

/// What an instruction of the type `FLOAT` stores in a timer or an alarm. A float has too few digits for a time.
pub fn in_whole_seconds(operation: Operation, mut left: Term, mut right: Term) -> Term {
    if operation.is_bitwise() {
        left = left.map(Unary::Unsigned32);
        right = right.map(Unary::Unsigned32);
    }
    exact(operation, left, right).map(Unary::Round)
}

/// Whole operands wrap at 32 bits. Where one has a fraction, only the result is cut.
fn whole_result(
    script: &mut Script,
    operation: Operation,
    result_type: Type,
    left: Term,
    right: Term,
) -> Term {
    let conversion = result_type.conversion();
    let whole_left = left.clone().map(conversion);
    let whole_right = right.clone().map(conversion);
    let of_wholes = match operation {
        // The exact product may have more digits than a slot holds.
        Operation::Binary(Binary::Multiply) => whole_left.with(Binary::Multiply32, whole_right),
        _ => zero_if_divided_by_zero(operation, whole_left, whole_right),
    };
    let result = script.keep(of_wholes.map(conversion));
    script.when(has_fraction(&left) | has_fraction(&right), |script| {
        let uncut =
            script.keep(zero_if_divided_by_zero(operation, narrowed(left), narrowed(right)));
        script.set(result, converted(uncut.into(), result_type));
    });
    result.into()
}

fn zero_if_divided_by_zero(operation: Operation, left: Term, right: Term) -> Term {
    if operation == Operation::Binary(Binary::Divide) {
        return left / right.clone() * right.with(Binary::NotEqual, 0.0);
    }
    exact(operation, left, right)
}

fn exact(operation: Operation, left: Term, right: Term) -> Term {
    match operation {
        Operation::Move => left,
        Operation::Distance => (left - right).map(Unary::Abs),
        Operation::Binary(operator) => left.with(operator, right),
        Operation::Compare(operator, operand_type) => {
            comparison(operator, operand_type, left, right)
        }
    }
}

/// A value is rounded to a `FLOAT` before it is cut, so that 229.99999999999997 from a wire gives 230.
fn converted(value: Term, to: Type) -> Term {
    let uncut = if to == Type::Float { value } else { narrowed(value) };
    uncut.map(to.conversion())
}

/// The nearest `FLOAT`, except for a number so large that it would lose whole digits.
fn narrowed(value: Term) -> Term {
    let is_small = value.clone().map(Unary::Abs).below(FLOAT_PRECISION);
    let rounding = value.clone().map(Unary::Float32) - value.clone();
    value + rounding * is_small
}

fn has_fraction(value: &Term) -> Term {
    value.clone().map(Unary::Floor).with(Binary::NotEqual, value.clone())
}

fn is_small_constant(value: &Term) -> bool {
    matches!(value, Term::Constant(number) if number.abs() < FLOAT_PRECISION)
}
