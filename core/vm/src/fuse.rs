//! Turns a function into steps for the fast evaluator, when it is first run.
//!
//! Calls are written out where that costs little room. Each common operator has a step of its own, and
//! common pairs of instructions share one. A step still writes every slot that its instructions would.

use std::sync::OnceLock;

use super::{Binary, Code, FunctionId, Instruction, Slot, Unary};

/// A function this short is written out wherever it is called.
const SHORT: usize = 6;

#[derive(Debug)]
pub struct Fused {
    steps: Vec<OnceLock<Box<[Step]>>>,
    /// How many instructions call each function.
    calls: OnceLock<Vec<u32>>,
}

/// The fields are slots, but for a jump's target, a function, an iteration or a service in `e`.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub kind: Kind,
    pub a: u32,
    pub b: u32,
    pub c: u32,
    pub d: u32,
    pub e: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(u8)]
pub enum Kind {
    /// a = b, and then c = d.
    Move,
    MoveMove,
    /// The latch a takes b, and then the latch c takes d.
    Put,
    PutPut,
    /// a = b ∘ c.
    Add,
    Subtract,
    Multiply,
    Divide,
    Min,
    Max,
    Less,
    LessOrEqual,
    Equal,
    NotEqual,
    And,
    Or,
    Not,
    Binary(Binary),
    Unary(Unary),
    /// a = b ∘ c, and then e = a ∘ d. With `From`, e = d − a.
    AddAdd,
    AddMultiply,
    SubtractAdd,
    SubtractMultiply,
    SubtractDivide,
    MultiplyAdd,
    MultiplySubtract,
    MultiplyFrom,
    MultiplyMultiply,
    MultiplyDivide,
    DivideAdd,
    /// a = b ∘ c, and then the latch d takes a.
    AddPut,
    SubtractPut,
    MultiplyPut,
    /// Goes to e, unless a ∘ b.
    Jump,
    JumpIfZero,
    UnlessLess,
    UnlessLessOrEqual,
    UnlessEqual,
    UnlessNotEqual,
    UnlessAnd,
    UnlessOr,
    Unless(Binary),
    /// Where a < b, c = d, or the latch c takes d. Then it goes to e.
    MoveIfLess,
    PutIfLess,
    Call,
    Iterate,
    /// a = the service e of b.
    Serve,
}

impl Fused {
    pub fn new(code: &Code) -> Self {
        Self {
            steps: code.functions.iter().map(|_| OnceLock::new()).collect(),
            calls: OnceLock::new(),
        }
    }

    #[inline]
    pub(super) fn steps(&self, code: &Code, function: FunctionId) -> &[Step] {
        self.steps[function.index()].get_or_init(|| {
            let mut flat = Vec::new();
            write_out(code, self.calls.get_or_init(|| count_calls(code)), function, &mut flat);
            fuse(flat)
        })
    }
}

fn count_calls(code: &Code) -> Vec<u32> {
    let mut calls = vec![0; code.functions.len()];
    for instruction in code.functions.iter().flatten() {
        if let Instruction::Call { function } = instruction {
            calls[function.index()] += 1;
        }
    }
    calls
}

fn write_out(code: &Code, calls: &[u32], function: FunctionId, flat: &mut Vec<Instruction>) {
    let is_short_leaf = |callee: &[Instruction]| {
        callee.len() <= SHORT && !callee.iter().any(|own| matches!(own, Instruction::Call { .. }))
    };
    let (mut places, mut own) = (Vec::new(), Vec::new());
    for &instruction in &code.functions[function.index()] {
        places.push(flat.len() as u32);
        match instruction {
            Instruction::Call { function }
                if calls[function.index()] == 1
                    || is_short_leaf(&code.functions[function.index()]) =>
            {
                write_out(code, calls, function, flat)
            }
            _ => {
                own.push(flat.len());
                flat.push(instruction);
            }
        }
    }
    places.push(flat.len() as u32);
    for at in own {
        flat[at].target().into_iter().for_each(|target| *target = places[*target as usize]);
    }
}

fn fuse(mut flat: Vec<Instruction>) -> Box<[Step]> {
    // How many jumps land at each place. Nothing may be fused across one.
    let mut landings = vec![0u32; flat.len() + 1];
    for at in (0..flat.len()).rev() {
        if let Some(&mut target) = flat[at].target() {
            // A jump to a jump goes straight on.
            let last = if let Some(&Instruction::Jump { target }) = flat.get(target as usize) {
                target
            } else {
                target
            };
            flat[at].target().into_iter().for_each(|target| *target = last);
            landings[last as usize] += 1;
        }
    }
    let (mut steps, mut places) = (Vec::new(), Vec::new());
    while let Some(&first) = flat.get(places.len()) {
        let at = places.len();
        let free = (at + 1..flat.len().min(at + 3)).take_while(|&next| landings[next] == 0).count();
        let (step, length) = conditional(&flat[at..=at + free], at)
            .or_else(|| Some((pair(first, *flat[at..=at + free].get(1)?)?, 2)))
            .unwrap_or((single(first), 1));
        places.resize(at + length, steps.len() as u32);
        steps.push(step);
    }
    places.push(steps.len() as u32);
    use Kind::*;
    for step in steps.iter_mut().filter(|step| {
        matches!(
            step.kind,
            Jump | JumpIfZero
                | UnlessLess
                | UnlessLessOrEqual
                | UnlessEqual
                | UnlessNotEqual
                | UnlessAnd
                | UnlessOr
                | Unless(_)
                | MoveIfLess
                | PutIfLess
        )
    }) {
        step.e = places[step.e as usize];
    }
    steps.into()
}

fn step(kind: Kind, slots: &[Slot], e: u32) -> Step {
    let [a, b, c, d] = std::array::from_fn(|index| slots.get(index).map_or(0, |slot| slot.0));
    Step { kind, a, b, c, d, e }
}

/// With `>` and `>=` turned round.
fn ordered(operator: Binary, left: Slot, right: Slot) -> (Binary, Slot, Slot) {
    match operator {
        Binary::Greater => (Binary::Less, right, left),
        Binary::GreaterOrEqual => (Binary::LessOrEqual, right, left),
        _ => (operator, left, right),
    }
}

fn single(instruction: Instruction) -> Step {
    match instruction {
        Instruction::Move { to, from } => step(Kind::Move, &[to, from], 0),
        Instruction::Put { latch, from } => step(Kind::Put, &[latch, from], 0),
        Instruction::Unary { operator, to, from } => step(
            if operator == Unary::Not { Kind::Not } else { Kind::Unary(operator) },
            &[to, from],
            0,
        ),
        Instruction::Binary { operator, to, left, right } => {
            let (operator, left, right) = ordered(operator, left, right);
            let own = [
                (Binary::Add, Kind::Add),
                (Binary::Subtract, Kind::Subtract),
                (Binary::Multiply, Kind::Multiply),
                (Binary::Divide, Kind::Divide),
                (Binary::Min, Kind::Min),
                (Binary::Max, Kind::Max),
                (Binary::Less, Kind::Less),
                (Binary::LessOrEqual, Kind::LessOrEqual),
                (Binary::Equal, Kind::Equal),
                (Binary::NotEqual, Kind::NotEqual),
                (Binary::And, Kind::And),
                (Binary::Or, Kind::Or),
            ];
            step(
                own.into_iter()
                    .find(|(known, _)| *known == operator)
                    .map_or(Kind::Binary(operator), |(_, kind)| kind),
                &[to, left, right],
                0,
            )
        }
        Instruction::Jump { target } => step(Kind::Jump, &[], target),
        Instruction::JumpIfZero { value, target } => step(Kind::JumpIfZero, &[value], target),
        Instruction::JumpUnless { operator, left, right, target } => {
            let (operator, left, right) = ordered(operator, left, right);
            let own = [
                (Binary::Less, Kind::UnlessLess),
                (Binary::LessOrEqual, Kind::UnlessLessOrEqual),
                (Binary::Equal, Kind::UnlessEqual),
                (Binary::NotEqual, Kind::UnlessNotEqual),
                (Binary::And, Kind::UnlessAnd),
                (Binary::Or, Kind::UnlessOr),
            ];
            step(
                own.into_iter()
                    .find(|(known, _)| *known == operator)
                    .map_or(Kind::Unless(operator), |(_, kind)| kind),
                &[left, right],
                target,
            )
        }
        Instruction::Call { function } => step(Kind::Call, &[], function.0),
        Instruction::Iterate { iteration } => step(Kind::Iterate, &[], iteration.0),
        Instruction::Serve { service, to, argument } => {
            step(Kind::Serve, &[to, argument], service.0)
        }
    }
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
    let (end, length) = match (*target as usize - at, rest) {
        (2, _) => (*target, 2),
        (3, &[Instruction::Jump { target }]) => (target, 3),
        _ => return None,
    };
    Some((step(kind, &[left, right, to, from], end), length))
}

fn pair(first: Instruction, second: Instruction) -> Option<Step> {
    use Binary::{Add, Divide, Multiply, Subtract};
    Some(match (first, second) {
        (Instruction::Move { to, from }, Instruction::Move { to: next, from: source }) => {
            step(Kind::MoveMove, &[to, from, next, source], 0)
        }
        (Instruction::Put { latch, from }, Instruction::Put { latch: next, from: source }) => {
            step(Kind::PutPut, &[latch, from, next, source], 0)
        }
        (Instruction::Binary { operator, to, left, right }, Instruction::Put { latch, from })
            if from == to =>
        {
            let (_, kind) =
                [(Add, Kind::AddPut), (Subtract, Kind::SubtractPut), (Multiply, Kind::MultiplyPut)]
                    .into_iter()
                    .find(|(known, _)| *known == operator)?;
            step(kind, &[to, left, right, latch], 0)
        }
        (
            Instruction::Binary { operator, to, left, right },
            Instruction::Binary { operator: then, to: result, left: x, right: y },
        ) if x == to || y == to => {
            let kind = match (operator, then, x == to) {
                (Add, Add, _) => Kind::AddAdd,
                (Add, Multiply, _) => Kind::AddMultiply,
                (Subtract, Add, _) => Kind::SubtractAdd,
                (Subtract, Multiply, _) => Kind::SubtractMultiply,
                (Subtract, Divide, true) => Kind::SubtractDivide,
                (Multiply, Add, _) => Kind::MultiplyAdd,
                (Multiply, Subtract, true) => Kind::MultiplySubtract,
                (Multiply, Subtract, false) => Kind::MultiplyFrom,
                (Multiply, Multiply, _) => Kind::MultiplyMultiply,
                (Multiply, Divide, true) => Kind::MultiplyDivide,
                (Divide, Add, _) => Kind::DivideAdd,
                _ => return None,
            };
            step(kind, &[to, left, right, if x == to { y } else { x }], result.0)
        }
        _ => return None,
    })
}
