//! The evaluator that ordinary runs use. It runs the steps that `fused` makes.
//!
//! The loop is one long function with macros for its parts, so that all of it is compiled as one and no slot's index
//! is checked. [`Kind`] says what each step does with its operands.

use crate::callbacks::Services;
use crate::code::{FunctionId, IterationId, ServiceId};
use crate::fused::step::{Kind, Step};
use crate::machine::{Machine, Runnable};
use crate::maths::Binary::{self, Add, And, Divide, Max, Min, Multiply, Or, Subtract};
use crate::maths::{Unary, finite, truth};

impl Machine {
    pub(super) fn run_fast(
        &mut self,
        code: Runnable,
        function: FunctionId,
        slots: &mut [f64],
        services: &mut impl Services,
    ) {
        let steps = code.fused.steps(code.code, function);
        // The verifier has shown every index to be in range, so the mask changes none.
        // It lets the compiler see so too.
        let Some(mask) = slots.len().checked_sub(1) else { return };
        let slots = &mut slots[..mask + 1];
        macro_rules! slot {
            ($slot:expr) => {
                slots[$slot as usize & mask]
            };
        }
        // Writes a latch, as `code::put` does.
        macro_rules! put {
            ($latch:expr, $value:expr) => {{
                let value = $value;
                slot!($latch.wrapping_add(1)) = value;
                if slot!($latch.wrapping_add(2)) == 0.0 {
                    slot!($latch) = value;
                }
            }};
        }
        // The result of the step before, where `fused::chains` says so. A step that makes a call sets it too, so
        // that it need not be saved across the call.
        let mut last = 0.0;
        // The steps too are as many as a power of two, and end with a `Return`.
        let Some(step_mask) = steps.len().checked_sub(1) else { return };
        let mut next = 0;
        loop {
            let Step { kind, a, b, c, d, e } = &steps[next & step_mask];
            next += 1;
            // a = x ∘ y, and gives that result.
            macro_rules! first {
                ($x:expr, $operator:expr, $y:expr) => {{
                    last = arithmetic($operator, $x, $y);
                    slot!(*a) = last;
                    last
                }};
            }
            // a = x ∘ c, and then e = a ∘ d. Each second operator passes an overflow on, so one test does for both.
            macro_rules! both {
                ($x:expr, $first:expr, $second:expr) => {{
                    let x = $x;
                    let y = slot!(*c);
                    let between = raw($first, x, y);
                    slot!(*a) = between;
                    last = raw($second, between, slot!(*d));
                    if has_overflowed(last) {
                        std::hint::cold_path();
                        slot!(*a) = apply($first, x, y);
                        last = apply($second, slot!(*a), slot!(*d));
                    }
                    slot!(*e) = last;
                }};
            }
            // a = b ∘ c, and then e = d − a.
            macro_rules! taken_from {
                ($first:expr) => {{
                    let between = first!(slot!(*b), $first, slot!(*c));
                    last = arithmetic(Subtract, slot!(*d), between);
                    slot!(*e) = last;
                }};
            }
            // a = whether the condition holds, and gives that.
            macro_rules! flag {
                ($condition:expr) => {{
                    let holds = $condition;
                    slot!(*a) = truth(holds);
                    holds
                }};
            }
            macro_rules! jump_if {
                ($condition:expr) => {
                    if $condition {
                        next = *e as usize;
                    }
                };
            }
            match *kind {
                Kind::Move => slot!(*a) = slot!(*b),
                Kind::MoveMove => {
                    slot!(*a) = slot!(*b);
                    slot!(*c) = slot!(*d);
                }
                Kind::Put => put!(*a, slot!(*b)),
                Kind::PutPut => {
                    put!(*a, slot!(*b));
                    put!(*c, slot!(*d));
                }
                Kind::Add => _ = first!(slot!(*b), Add, slot!(*c)),
                Kind::Subtract => _ = first!(slot!(*b), Subtract, slot!(*c)),
                Kind::Multiply => _ = first!(slot!(*b), Multiply, slot!(*c)),
                Kind::Divide => _ = first!(slot!(*b), Divide, slot!(*c)),
                Kind::Min => slot!(*a) = Min.apply(slot!(*b), slot!(*c)),
                Kind::Max => slot!(*a) = Max.apply(slot!(*b), slot!(*c)),
                Kind::Less => slot!(*a) = truth(slot!(*b) < slot!(*c)),
                Kind::LessOrEqual => slot!(*a) = truth(slot!(*b) <= slot!(*c)),
                Kind::Equal => slot!(*a) = truth(slot!(*b) == slot!(*c)),
                Kind::NotEqual => slot!(*a) = truth(slot!(*b) != slot!(*c)),
                Kind::And => slot!(*a) = And.apply(slot!(*b), slot!(*c)),
                Kind::Or => slot!(*a) = Or.apply(slot!(*b), slot!(*c)),
                Kind::Not => slot!(*a) = truth(slot!(*b) == 0.0),
                Kind::Floor => slot!(*a) = floor(slot!(*b)),
                Kind::Binary(operator) => {
                    last = apply(operator, slot!(*b), slot!(*c));
                    slot!(*a) = last;
                }
                Kind::Unary(operator) => {
                    last = apply_unary(operator, slot!(*b));
                    slot!(*a) = last;
                }
                Kind::AddAdd => both!(slot!(*b), Add, Add),
                Kind::AddMultiply => both!(slot!(*b), Add, Multiply),
                Kind::SubtractAdd => both!(slot!(*b), Subtract, Add),
                Kind::SubtractMultiply => both!(slot!(*b), Subtract, Multiply),
                Kind::SubtractDivide => both!(slot!(*b), Subtract, Divide),
                Kind::MultiplyAdd => both!(slot!(*b), Multiply, Add),
                Kind::MultiplySubtract => both!(slot!(*b), Multiply, Subtract),
                Kind::MultiplyMultiply => both!(slot!(*b), Multiply, Multiply),
                Kind::MultiplyDivide => both!(slot!(*b), Multiply, Divide),
                Kind::DivideAdd => both!(slot!(*b), Divide, Add),
                Kind::LessAnd => {
                    slot!(*e) = truth(flag!(slot!(*b) < slot!(*c)) & (slot!(*d) != 0.0))
                }
                Kind::LessOrEqualAnd => {
                    slot!(*e) = truth(flag!(slot!(*b) <= slot!(*c)) & (slot!(*d) != 0.0));
                }
                Kind::AndOr => {
                    let both_hold = flag!((slot!(*b) != 0.0) & (slot!(*c) != 0.0));
                    slot!(*e) = truth(both_hold | (slot!(*d) != 0.0));
                }
                Kind::SubtractFrom => taken_from!(Subtract),
                Kind::MultiplyFrom => taken_from!(Multiply),
                Kind::DivideFloor => slot!(*e) = floor(first!(slot!(*b), Divide, slot!(*c))),
                Kind::OrNot => slot!(*e) = truth(!flag!((slot!(*b) != 0.0) | (slot!(*c) != 0.0))),
                Kind::LastAdd => _ = first!(last, Add, slot!(*c)),
                Kind::LastSubtract => _ = first!(last, Subtract, slot!(*c)),
                Kind::LastMultiply => _ = first!(last, Multiply, slot!(*c)),
                Kind::LastDivide => _ = first!(last, Divide, slot!(*c)),
                Kind::LastAddMultiply => both!(last, Add, Multiply),
                Kind::LastMultiplyAdd => both!(last, Multiply, Add),
                Kind::LastDivideAdd => both!(last, Divide, Add),
                Kind::LastFrom => _ = first!(slot!(*c), Subtract, last),
                Kind::AddPut => put!(*d, first!(slot!(*b), Add, slot!(*c))),
                Kind::SubtractPut => put!(*d, first!(slot!(*b), Subtract, slot!(*c))),
                Kind::MultiplyPut => put!(*d, first!(slot!(*b), Multiply, slot!(*c))),
                Kind::Jump => next = *e as usize,
                Kind::MoveJump => {
                    slot!(*a) = slot!(*b);
                    next = *e as usize;
                }
                Kind::JumpIfZero => jump_if!(slot!(*a) == 0.0),
                // No slot ever holds a NaN, so each comparison has a plain opposite.
                Kind::UnlessLess => jump_if!(slot!(*a) >= slot!(*b)),
                Kind::UnlessLessOrEqual => jump_if!(slot!(*a) > slot!(*b)),
                Kind::UnlessEqual => jump_if!(slot!(*a) != slot!(*b)),
                Kind::UnlessNotEqual => jump_if!(slot!(*a) == slot!(*b)),
                Kind::UnlessAnd => jump_if!(slot!(*a) == 0.0 || slot!(*b) == 0.0),
                Kind::UnlessOr => jump_if!(slot!(*a) == 0.0 && slot!(*b) == 0.0),
                Kind::Unless(operator) => {
                    last = apply(operator, slot!(*a), slot!(*b));
                    jump_if!(last == 0.0);
                }
                Kind::MoveIfLess if slot!(*a) < slot!(*b) => {
                    slot!(*c) = slot!(*d);
                    next = *e as usize;
                }
                Kind::PutIfLess if slot!(*a) < slot!(*b) => {
                    put!(*c, slot!(*d));
                    next = *e as usize;
                }
                Kind::MoveIfLess | Kind::PutIfLess => {}
                Kind::Return => return,
                Kind::Call => {
                    self.run_fast(code, FunctionId(*e), slots, services);
                    last = 0.0;
                }
                Kind::Iterate => {
                    self.iterate(code, IterationId(*e), slots, services);
                    last = 0.0;
                }
                Kind::Serve => {
                    last = serve(services, ServiceId(*e), slot!(*b), slots);
                    slot!(*a) = last;
                }
            }
        }
    }

    // This and the functions that are never inlined below stay out of the loop, so that it keeps its registers.
    #[inline(never)]
    fn iterate(
        &mut self,
        code: Runnable,
        id: IterationId,
        slots: &mut [f64],
        services: &mut impl Services,
    ) {
        let position = code.code.iterations[id.index()].position;
        let count = self.orders.arrange(code.code, id, slots).len();
        for turn in 0..count {
            slots[position.index()] = f64::from(turn as u32 + 1);
            let body = FunctionId(self.orders.body(id, turn));
            self.run_fast(code, body, slots, services);
        }
    }
}

/// The same as `operator.apply`, for the four operators that [`raw`] knows.
#[inline(always)]
fn arithmetic(operator: Binary, left: f64, right: f64) -> f64 {
    let result = raw(operator, left, right);
    if !has_overflowed(result) {
        return result;
    }
    std::hint::cold_path();
    apply(operator, left, right)
}

/// Whether it is infinite or undefined. This takes half the instructions of `is_finite`.
#[inline(always)]
fn has_overflowed(value: f64) -> bool {
    (value * 0.0).is_nan()
}

/// Wherever its result is finite, that is what `operator.apply` gives.
#[inline(always)]
fn raw(operator: Binary, left: f64, right: f64) -> f64 {
    match operator {
        Add => left + right,
        Subtract => left - right,
        Multiply => left * right,
        _ => left / right,
    }
}

/// The same as `f64::floor`, which is a call on processors that may lack the instruction.
#[inline(always)]
fn floor(value: f64) -> f64 {
    /// From here on every number is whole, so adding it rounds a smaller one to a whole number.
    const ALL_WHOLE: f64 = (1u64 << 52) as f64;
    if value.abs() >= ALL_WHOLE {
        return value;
    }
    let shift = ALL_WHOLE.copysign(value);
    let nearest = (value + shift) - shift;
    (nearest - truth(nearest > value)).copysign(value)
}

#[inline(never)]
fn apply_unary(operator: Unary, value: f64) -> f64 {
    operator.apply(value)
}

#[inline(never)]
fn apply(operator: Binary, left: f64, right: f64) -> f64 {
    operator.apply(left, right)
}

#[inline(never)]
fn serve(
    services: &mut impl Services,
    service: ServiceId,
    argument: f64,
    slots: &mut [f64],
) -> f64 {
    finite(services.serve(service, argument, slots))
}

#[cfg(test)]
mod tests {
    use super::floor;

    #[test]
    fn the_quick_floor_agrees_with_the_usual_one_bit_for_bit() {
        let edge = (1u64 << 52) as f64;
        for size in [0.0, 1e-300, 0.3, 0.5, 0.7, 1.0, 1.5, 2.5, edge - 0.5, edge, edge + 1.0, 1e300]
        {
            for value in [size, -size] {
                assert_eq!(floor(value).to_bits(), value.floor().to_bits(), "{value}");
            }
        }
    }
}
