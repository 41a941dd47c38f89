//! The evaluator that ordinary runs use. It runs the steps that `fuse` makes.

use super::Binary::{Add, And, Divide, Max, Min, Multiply, Or, Subtract};
use super::fuse::{Kind, Step};
use super::{FunctionId, Machine, Runnable, ServiceId, Services, finite, truth};

impl Machine {
    pub(super) fn run_fast(
        &mut self,
        code: Runnable,
        function: FunctionId,
        slots: &mut [f64],
        services: &mut impl Services,
    ) {
        let steps = code.fused.steps(code.code, function);
        // The verifier has shown every index to be in range, so the mask changes none. It lets the compiler see so too.
        let Some(mask) = slots.len().checked_sub(1) else { return };
        let slots = &mut slots[..mask + 1];
        macro_rules! at {
            ($slot:expr) => {
                slots[$slot as usize & mask]
            };
        }
        macro_rules! put {
            ($latch:expr, $value:expr) => {{
                let value = $value;
                at!($latch.wrapping_add(1)) = value;
                if at!($latch.wrapping_add(2)) == 0.0 {
                    at!($latch) = value;
                }
            }};
        }
        let mut rest = steps.iter();
        while let Some(step) = rest.next() {
            let Step { kind, a, b, c, d, e } = step;
            macro_rules! first {
                ($operator:expr) => {{
                    let result = $operator.apply(at!(*b), at!(*c));
                    at!(*a) = result;
                    result
                }};
            }
            macro_rules! both {
                ($first:expr, $second:expr) => {{
                    let result = first!($first);
                    at!(*e) = $second.apply(result, at!(*d));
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
                Kind::Move => at!(*a) = at!(*b),
                Kind::MoveMove => {
                    at!(*a) = at!(*b);
                    at!(*c) = at!(*d);
                }
                Kind::Put => put!(*a, at!(*b)),
                Kind::PutPut => {
                    put!(*a, at!(*b));
                    put!(*c, at!(*d));
                }
                Kind::Add => _ = first!(Add),
                Kind::Subtract => _ = first!(Subtract),
                Kind::Multiply => _ = first!(Multiply),
                Kind::Divide => _ = first!(Divide),
                Kind::Min => _ = first!(Min),
                Kind::Max => _ = first!(Max),
                Kind::Less => at!(*a) = truth(at!(*b) < at!(*c)),
                Kind::LessOrEqual => at!(*a) = truth(at!(*b) <= at!(*c)),
                Kind::Equal => at!(*a) = truth(at!(*b) == at!(*c)),
                Kind::NotEqual => at!(*a) = truth(at!(*b) != at!(*c)),
                Kind::And => _ = first!(And),
                Kind::Or => _ = first!(Or),
                Kind::Not => at!(*a) = truth(at!(*b) == 0.0),
                Kind::Binary(operator) => at!(*a) = apply(operator, at!(*b), at!(*c)),
                Kind::Unary(operator) => at!(*a) = operator.apply(at!(*b)),
                Kind::AddAdd => both!(Add, Add),
                Kind::AddMultiply => both!(Add, Multiply),
                Kind::SubtractAdd => both!(Subtract, Add),
                Kind::SubtractMultiply => both!(Subtract, Multiply),
                Kind::SubtractDivide => both!(Subtract, Divide),
                Kind::MultiplyAdd => both!(Multiply, Add),
                Kind::MultiplySubtract => both!(Multiply, Subtract),
                Kind::MultiplyFrom => {
                    let product = first!(Multiply);
                    at!(*e) = Subtract.apply(at!(*d), product);
                }
                Kind::MultiplyMultiply => both!(Multiply, Multiply),
                Kind::MultiplyDivide => both!(Multiply, Divide),
                Kind::DivideAdd => both!(Divide, Add),
                Kind::AddPut => put!(*d, first!(Add)),
                Kind::SubtractPut => put!(*d, first!(Subtract)),
                Kind::MultiplyPut => put!(*d, first!(Multiply)),
                Kind::Jump => rest = steps[*e as usize..].iter(),
                Kind::JumpIfZero => jump_if!(at!(*a) == 0.0),
                // No slot ever holds a NaN, so each comparison has a plain opposite.
                Kind::UnlessLess => jump_if!(at!(*a) >= at!(*b)),
                Kind::UnlessLessOrEqual => jump_if!(at!(*a) > at!(*b)),
                Kind::UnlessEqual => jump_if!(at!(*a) != at!(*b)),
                Kind::UnlessNotEqual => jump_if!(at!(*a) == at!(*b)),
                Kind::UnlessAnd => jump_if!(at!(*a) == 0.0 || at!(*b) == 0.0),
                Kind::UnlessOr => jump_if!(at!(*a) == 0.0 && at!(*b) == 0.0),
                Kind::Unless(operator) => jump_if!(apply(operator, at!(*a), at!(*b)) == 0.0),
                Kind::MoveIfLess if at!(*a) < at!(*b) => {
                    at!(*c) = at!(*d);
                    rest = steps[*e as usize..].iter();
                }
                Kind::PutIfLess if at!(*a) < at!(*b) => {
                    put!(*c, at!(*d));
                    rest = steps[*e as usize..].iter();
                }
                Kind::MoveIfLess | Kind::PutIfLess => {}
                Kind::Call => self.run_fast(code, FunctionId(*e), slots, services),
                Kind::Iterate => self.iterate_fast(code, *e, slots, services),
                Kind::Serve => at!(*a) = finite(serve(services, ServiceId(*e), at!(*b), slots)),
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
fn apply(operator: super::Binary, x: f64, y: f64) -> f64 {
    operator.apply(x, y)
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
