//! Lets a step take the result of the step before from a register.

use super::step::{Kind, Step};

/// `step` as it is best run straight after `before`, with no jump landing between them.
pub fn chained(before: &Step, step: Step) -> Step {
    let Some(result) = kept_result(before) else { return step };
    let swapped = Step { b: step.c, c: step.b, ..step };
    let is_first = step.b == result;
    if !is_first && step.c != result {
        return step;
    }
    let kind = match step.kind {
        Kind::Add => Kind::LastAdd,
        Kind::Subtract if is_first => Kind::LastSubtract,
        Kind::Subtract => Kind::LastFrom,
        Kind::Multiply => Kind::LastMultiply,
        Kind::Divide if is_first => Kind::LastDivide,
        Kind::AddMultiply => Kind::LastAddMultiply,
        Kind::MultiplyAdd => Kind::LastMultiplyAdd,
        Kind::DivideAdd if is_first => Kind::LastDivideAdd,
        _ => return step,
    };
    if is_first { Step { kind, ..step } } else { Step { kind, ..swapped } }
}

/// The slot whose new value the evaluator still has at hand after the step.
fn kept_result(step: &Step) -> Option<u32> {
    match step.kind {
        Kind::Add
        | Kind::Subtract
        | Kind::Multiply
        | Kind::Divide
        | Kind::LastAdd
        | Kind::LastSubtract
        | Kind::LastFrom
        | Kind::LastMultiply
        | Kind::LastDivide
        | Kind::Binary(_)
        | Kind::Unary(_)
        | Kind::Serve => Some(step.a),
        Kind::AddAdd
        | Kind::AddMultiply
        | Kind::SubtractAdd
        | Kind::SubtractFrom
        | Kind::SubtractMultiply
        | Kind::SubtractDivide
        | Kind::MultiplyAdd
        | Kind::MultiplySubtract
        | Kind::MultiplyFrom
        | Kind::MultiplyMultiply
        | Kind::MultiplyDivide
        | Kind::DivideAdd
        | Kind::LastAddMultiply
        | Kind::LastMultiplyAdd
        | Kind::LastDivideAdd => Some(step.e),
        _ => None,
    }
}
