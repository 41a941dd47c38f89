//! The evaluator that ordinary runs use. It runs the steps that `fused` makes.
//!
//! The loop is one long function with macros for its parts, so that all of it is compiled as one and no slot's index
//! is checked. [`Kind`] says what each step does with its operands.

use crate::code::{FunctionId, ServiceId};
use crate::fused::step::{Kind, Step};
use crate::machine::{Machine, Runnable, Services};
use crate::maths::Binary::{self, Add, And, Divide, Max, Min, Multiply, Or, Subtract};
use crate::maths::{finite, truth};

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
        // Writes a latch, as `machine::put` does.
        macro_rules! put {
            ($latch:expr, $value:expr) => {{
                let value = $value;
                slot!($latch.wrapping_add(1)) = value;
                if slot!($latch.wrapping_add(2)) == 0.0 {
                    slot!($latch) = value;
                }
            }};
        }
        let mut rest = steps.iter();
        while let Some(step) = rest.next() {
            let Step { kind, a, b, c, d, e } = step;
            // a = b ∘ c, and gives that result.
            macro_rules! first {
                ($operator:expr) => {{
                    let result = $operator.apply(slot!(*b), slot!(*c));
                    slot!(*a) = result;
                    result
                }};
            }
            // a = b ∘ c, and then e = a ∘ d.
            macro_rules! both {
                ($first:expr, $second:expr) => {{
                    let result = first!($first);
                    slot!(*e) = $second.apply(result, slot!(*d));
                }};
            }
            macro_rules! jump_if {
                ($condition:expr) => {
                    if $condition {
                        rest = steps[*e as usize..].iter();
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
                Kind::Add => slot!(*a) = Add.apply(slot!(*b), slot!(*c)),
                Kind::Subtract => slot!(*a) = Subtract.apply(slot!(*b), slot!(*c)),
                Kind::Multiply => slot!(*a) = Multiply.apply(slot!(*b), slot!(*c)),
                Kind::Divide => slot!(*a) = Divide.apply(slot!(*b), slot!(*c)),
                Kind::Min => slot!(*a) = Min.apply(slot!(*b), slot!(*c)),
                Kind::Max => slot!(*a) = Max.apply(slot!(*b), slot!(*c)),
                Kind::Less => slot!(*a) = truth(slot!(*b) < slot!(*c)),
                Kind::LessOrEqual => slot!(*a) = truth(slot!(*b) <= slot!(*c)),
                Kind::Equal => slot!(*a) = truth(slot!(*b) == slot!(*c)),
                Kind::NotEqual => slot!(*a) = truth(slot!(*b) != slot!(*c)),
                Kind::And => slot!(*a) = And.apply(slot!(*b), slot!(*c)),
                Kind::Or => slot!(*a) = Or.apply(slot!(*b), slot!(*c)),
                Kind::Not => slot!(*a) = truth(slot!(*b) == 0.0),
                Kind::Binary(operator) => slot!(*a) = apply(operator, slot!(*b), slot!(*c)),
                Kind::Unary(operator) => slot!(*a) = operator.apply(slot!(*b)),
                Kind::AddAdd => both!(Add, Add),
                Kind::AddMultiply => both!(Add, Multiply),
                Kind::SubtractAdd => both!(Subtract, Add),
                Kind::SubtractMultiply => both!(Subtract, Multiply),
                Kind::SubtractDivide => both!(Subtract, Divide),
                Kind::MultiplyAdd => both!(Multiply, Add),
                Kind::MultiplySubtract => both!(Multiply, Subtract),
                Kind::MultiplyFrom => {
                    let product = first!(Multiply);
                    slot!(*e) = Subtract.apply(slot!(*d), product);
                }
                Kind::MultiplyMultiply => both!(Multiply, Multiply),
                Kind::MultiplyDivide => both!(Multiply, Divide),
                Kind::DivideAdd => both!(Divide, Add),
                Kind::AddPut => put!(*d, first!(Add)),
                Kind::SubtractPut => put!(*d, first!(Subtract)),
                Kind::MultiplyPut => put!(*d, first!(Multiply)),
                Kind::Jump => rest = steps[*e as usize..].iter(),
                Kind::JumpIfZero => jump_if!(slot!(*a) == 0.0),
                // No slot ever holds a NaN, so each comparison has a plain opposite.
                Kind::UnlessLess => jump_if!(slot!(*a) >= slot!(*b)),
                Kind::UnlessLessOrEqual => jump_if!(slot!(*a) > slot!(*b)),
                Kind::UnlessEqual => jump_if!(slot!(*a) != slot!(*b)),
                Kind::UnlessNotEqual => jump_if!(slot!(*a) == slot!(*b)),
                Kind::UnlessAnd => jump_if!(slot!(*a) == 0.0 || slot!(*b) == 0.0),
                Kind::UnlessOr => jump_if!(slot!(*a) == 0.0 && slot!(*b) == 0.0),
                Kind::Unless(operator) => jump_if!(apply(operator, slot!(*a), slot!(*b)) == 0.0),
                Kind::MoveIfLess if slot!(*a) < slot!(*b) => {
                    slot!(*c) = slot!(*d);
                    rest = steps[*e as usize..].iter();
                }
                Kind::PutIfLess if slot!(*a) < slot!(*b) => {
                    put!(*c, slot!(*d));
                    rest = steps[*e as usize..].iter();
                }
                Kind::MoveIfLess | Kind::PutIfLess => {}
                Kind::Call => self.run_fast(code, FunctionId(*e), slots, services),
                Kind::Iterate => self.iterate_fast(code, *e, slots, services),
                Kind::Serve => slot!(*a) = finite(serve(services, ServiceId(*e), slot!(*b), slots)),
            }
        }
    }

    // These three stay out of the loop, so that it keeps its registers.
    #[inline(never)]
    fn iterate_fast(
        &mut self,
        code: Runnable,
        iteration: u32,
        slots: &mut [f64],
        services: &mut impl Services,
    ) {
        self.iterate(&code.code.iterations[iteration as usize], slots, |machine, body, slots| {
            machine.run_fast(code, body, slots, services)
        });
    }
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
    services.serve(service, argument, slots)
}
