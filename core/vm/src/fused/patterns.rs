//! Chooses the step for the next one, two or three instructions.

use super::step::{Kind, Step};
use crate::code::{Instruction, Slot};
use crate::maths::{Binary, Unary};

/// The most instructions that share a step.
pub const LONGEST: usize = 3;

/// The step for the start of `window`, and how many instructions it stands for.
///
/// `window` is not empty, and `at` is its place in the function. A jump's target still counts instructions.
pub fn first_step(window: &[Instruction], at: usize) -> (Step, usize) {
    if let Some(found) = conditional(window, at) {
        return found;
    }
    if let [first, second, ..] = *window
        && let Some(step) = pair(first, second)
    {
        return (step, 2);
    }
    (single(window[0]), 1)
}

/// `IF a < b THEN c := d`, alone or as a branch that ends with a jump. `at` is where `window` starts.
fn conditional(window: &[Instruction], at: usize) -> Option<(Step, usize)> {
    let [Instruction::JumpUnless { operator, left, right, target }, then, rest @ ..] = window
    else {
        return None;
    };
    let (Binary::Less, left, right) = ordered(*operator, *left, *right) else { return None };
    let (kind, to, from) = match *then {
        Instruction::Move { to, from } => (Kind::MoveIfLess, to, from),
        Instruction::Put { latch, from } => (Kind::PutIfLess, latch, from),
        _ => return None,
    };
    // The test must skip just the assignment, or that and a jump.
    let (end, length) = match (*target as usize - at, rest) {
        (2, _) => (*target, 2),
        (3, &[Instruction::Jump { target }]) => (target, 3),
        _ => return None,
    };
    Some((Step::new(kind, &[left, right, to, from], end), length))
}

fn pair(first: Instruction, second: Instruction) -> Option<Step> {
    match (first, second) {
        (Instruction::Move { to, from }, Instruction::Move { to: next, from: source }) => {
            Some(Step::new(Kind::MoveMove, &[to, from, next, source], 0))
        }
        (Instruction::Move { to, from }, Instruction::Jump { target }) => {
            Some(Step::new(Kind::MoveJump, &[to, from], target))
        }
        (
            Instruction::Binary { operator, to, left, right },
            Instruction::Unary { operator: next_operator, to: result, from },
        ) if from == to => {
            let kind = match (operator, next_operator) {
                (Binary::Divide, Unary::Floor) => Kind::DivideFloor,
                (Binary::Or, Unary::Not) => Kind::OrNot,
                _ => return None,
            };
            Some(Step::new(kind, &[to, left, right], result.0))
        }
        (Instruction::Put { latch, from }, Instruction::Put { latch: next, from: source }) => {
            Some(Step::new(Kind::PutPut, &[latch, from, next, source], 0))
        }
        (Instruction::Binary { operator, to, left, right }, Instruction::Put { latch, from })
            if from == to =>
        {
            let kind = match operator {
                Binary::Add => Kind::AddPut,
                Binary::Subtract => Kind::SubtractPut,
                Binary::Multiply => Kind::MultiplyPut,
                _ => return None,
            };
            Some(Step::new(kind, &[to, left, right, latch], 0))
        }
        _ => calculation(first, second),
    }
}

/// Two operations, of which the second takes the first's result.
fn calculation(first: Instruction, second: Instruction) -> Option<Step> {
    use Binary::{Add, And, Divide, Less, LessOrEqual, Multiply, Or, Subtract};

    let Instruction::Binary { operator, to, left, right } = first else { return None };
    let Instruction::Binary {
        operator: next_operator,
        to: result,
        left: next_left,
        right: next_right,
    } = second
    else {
        return None;
    };
    if next_left != to && next_right != to {
        return None;
    }
    // The side matters only where the second operation does not commute.
    let is_on_the_left = next_left == to;
    let (operator, left, right) = ordered(operator, left, right);
    let kind = match (operator, next_operator) {
        (Add, Add) => Kind::AddAdd,
        (Add, Multiply) => Kind::AddMultiply,
        (Subtract, Add) => Kind::SubtractAdd,
        (Subtract, Subtract) if !is_on_the_left => Kind::SubtractFrom,
        (Subtract, Multiply) => Kind::SubtractMultiply,
        (Subtract, Divide) if is_on_the_left => Kind::SubtractDivide,
        (Multiply, Add) => Kind::MultiplyAdd,
        (Multiply, Subtract) if is_on_the_left => Kind::MultiplySubtract,
        (Multiply, Subtract) => Kind::MultiplyFrom,
        (Multiply, Multiply) => Kind::MultiplyMultiply,
        (Multiply, Divide) if is_on_the_left => Kind::MultiplyDivide,
        (Divide, Add) => Kind::DivideAdd,
        (Less, And) => Kind::LessAnd,
        (LessOrEqual, And) => Kind::LessOrEqualAnd,
        (And, Or) => Kind::AndOr,
        _ => return None,
    };
    let other = if is_on_the_left { next_right } else { next_left };
    Some(Step::new(kind, &[to, left, right, other], result.0))
}

fn single(instruction: Instruction) -> Step {
    match instruction {
        Instruction::Move { to, from } => Step::new(Kind::Move, &[to, from], 0),
        Instruction::Put { latch, from } => Step::new(Kind::Put, &[latch, from], 0),
        Instruction::Unary { operator: Unary::Not, to, from } => {
            Step::new(Kind::Not, &[to, from], 0)
        }
        Instruction::Unary { operator: Unary::Floor, to, from } => {
            Step::new(Kind::Floor, &[to, from], 0)
        }
        Instruction::Unary { operator, to, from } => {
            Step::new(Kind::Unary(operator), &[to, from], 0)
        }
        Instruction::Binary { operator, to, left, right } => {
            let (operator, left, right) = ordered(operator, left, right);
            Step::new(operation_kind(operator), &[to, left, right], 0)
        }
        Instruction::Jump { target } => Step::new(Kind::Jump, &[], target),
        Instruction::JumpIfZero { value, target } => Step::new(Kind::JumpIfZero, &[value], target),
        Instruction::JumpUnless { operator, left, right, target } => {
            let (operator, left, right) = ordered(operator, left, right);
            Step::new(test_kind(operator), &[left, right], target)
        }
        Instruction::Call { function } => Step::new(Kind::Call, &[], function.0),
        Instruction::Iterate { iteration } => Step::new(Kind::Iterate, &[], iteration.0),
        Instruction::Serve { service, to, argument } => {
            Step::new(Kind::Serve, &[to, argument], service.0)
        }
    }
}

fn operation_kind(operator: Binary) -> Kind {
    match operator {
        Binary::Add => Kind::Add,
        Binary::Subtract => Kind::Subtract,
        Binary::Multiply => Kind::Multiply,
        Binary::Divide => Kind::Divide,
        Binary::Min => Kind::Min,
        Binary::Max => Kind::Max,
        Binary::Less => Kind::Less,
        Binary::LessOrEqual => Kind::LessOrEqual,
        Binary::Equal => Kind::Equal,
        Binary::NotEqual => Kind::NotEqual,
        Binary::And => Kind::And,
        Binary::Or => Kind::Or,
        _ => Kind::Binary(operator),
    }
}

fn test_kind(operator: Binary) -> Kind {
    match operator {
        Binary::Less => Kind::UnlessLess,
        Binary::LessOrEqual => Kind::UnlessLessOrEqual,
        Binary::Equal => Kind::UnlessEqual,
        Binary::NotEqual => Kind::UnlessNotEqual,
        Binary::And => Kind::UnlessAnd,
        Binary::Or => Kind::UnlessOr,
        _ => Kind::Unless(operator),
    }
}

/// Turns `>` and `>=` round, so that they need no steps of their own.
fn ordered(operator: Binary, left: Slot, right: Slot) -> (Binary, Slot, Slot) {
    match operator {
        Binary::Greater => (Binary::Less, right, left),
        Binary::GreaterOrEqual => (Binary::LessOrEqual, right, left),
        _ => (operator, left, right),
    }
}
