//! Random instructions, as no front end would write them: long enough to be split, with jumps that cross each other
//! and the cuts, and with values at the edge of overflow.

use std::collections::BTreeSet;

use plantroom_core::codegen;
use plantroom_core::vm::{
    Annotations, Batch, Binary, Code, Effect, FunctionId, Fused, Instruction, Machine, Reach,
    Repetition, Runnable, ServiceId, Services, Slot, SlotRoles, Unary, verify,
};
use plantroom_testbench::damage::seeded;
use proptest::prelude::*;

use super::engine::Wasmi;
use super::twins::onlooker;

/// The first slots hold these.
const CONSTANTS: [f64; 8] = [0.0, -0.0, 1.0, -2.5, 0.001, 7.0, 1e30, 1e200];
const VARIABLES: std::ops::Range<u32> = 8..20;
/// The second may be held.
const LATCHES: [Slot; 2] = [Slot(20), Slot(23)];
const TEMPORARY: Slot = Slot(26);
const OTHER_TEMPORARY: Slot = Slot(27);
const CLOCK: Slot = Slot(28);
const END: Slot = Slot(29);
const SLOT_COUNT: usize = 32;
const TURNS: u32 = 4;
const MAIN: FunctionId = FunctionId(0);

/// Its one service adds its argument to the first variable, and returns the second.
struct Adder;

impl Services for Adder {
    fn serve(&mut self, _: ServiceId, argument: f64, slots: &mut [f64]) -> f64 {
        slots[8] = Binary::Add.apply(slots[8], argument);
        slots[9]
    }
}

/// A jump's target counts the statements that it skips.
fn statement() -> impl Strategy<Value = Vec<Instruction>> {
    let from = || prop_oneof![6 => (0..VARIABLES.end).prop_map(Slot), 1 => prop::sample::select(&LATCHES[..])];
    let to = || VARIABLES.prop_map(Slot);
    let binary = || {
        prop_oneof![0..4usize, 0..=Binary::Max as usize]
            .prop_map(|number| Binary::from_repr(number).unwrap())
    };
    let unary =
        (0..=Unary::BitsOfFloat as usize).prop_map(|number| Unary::from_repr(number).unwrap());
    let logic = || {
        (Binary::And as usize..=Binary::GreaterOrEqual as usize)
            .prop_map(|number| Binary::from_repr(number).unwrap())
    };
    let skip = || prop_oneof![30 => 0..5u32, 1 => 0..300u32];
    let latch = prop::sample::select(&LATCHES[..]);
    prop_oneof![
        4 => (to(), from()).prop_map(|(to, from)| vec![Instruction::Move { to, from }]),
        3 => (unary, to(), from()).prop_map(|(operator, to, from)| vec![Instruction::Unary { operator, to, from }]),
        6 => (binary(), binary(), to(), [from(), from(), from()]).prop_map(chained),
        2 => (binary(), latch, from(), from()).prop_map(|(operator, latch, left, right)| {
            let calculation = Instruction::Binary { operator, to: TEMPORARY, left, right };
            vec![calculation, Instruction::Put { latch, from: TEMPORARY }]
        }),
        3 => (binary(), from(), from(), skip()).prop_map(|(operator, left, right, target)| {
            vec![Instruction::JumpUnless { operator, left, right, target }]
        }),
        2 => ([logic(), logic(), logic()], [from(), from(), from(), from()], skip()).prop_map(double_test),
        2 => (logic(), to(), from(), from()).prop_map(|(operator, to, left, right)| {
            let negation = Instruction::Unary { operator: Unary::Not, to, from: TEMPORARY };
            vec![Instruction::Binary { operator, to: TEMPORARY, left, right }, negation]
        }),
        1 => (from(), skip()).prop_map(|(value, target)| vec![Instruction::JumpIfZero { value, target }]),
        1 => (0..5u32).prop_map(|target| vec![Instruction::Jump { target }]),
        1 => (to(), from()).prop_map(|(to, argument)| {
            vec![Instruction::Serve { service: ServiceId(0), to, argument }]
        }),
    ]
}

fn chained(
    (first, second, to, [left, right, other]): (Binary, Binary, Slot, [Slot; 3]),
) -> Vec<Instruction> {
    let is_on_the_left = left < right;
    let [next_left, next_right] =
        if is_on_the_left { [TEMPORARY, other] } else { [other, TEMPORARY] };
    vec![
        Instruction::Binary { operator: first, to: TEMPORARY, left, right },
        Instruction::Binary { operator: second, to, left: next_left, right: next_right },
    ]
}

fn double_test(
    ([first, second, join], operands, target): ([Binary; 3], [Slot; 4], u32),
) -> Vec<Instruction> {
    vec![
        Instruction::Binary {
            operator: first,
            to: TEMPORARY,
            left: operands[0],
            right: operands[1],
        },
        Instruction::Binary {
            operator: second,
            to: OTHER_TEMPORARY,
            left: operands[2],
            right: operands[3],
        },
        Instruction::JumpUnless { operator: join, left: TEMPORARY, right: OTHER_TEMPORARY, target },
    ]
}

fn code() -> impl Strategy<Value = Code> {
    let length = prop_oneof![2 => 8..30usize, 1 => 300..500usize];
    let statements = length.prop_flat_map(|length| prop::collection::vec(statement(), length));
    let value = prop_oneof![30 => -4.0..4.0f64, 4 => Just(9e34), 1 => Just(-1.7e308)];
    (statements, prop::collection::vec(value, VARIABLES.len()), any::<bool>()).prop_map(
        |(statements, values, is_held)| {
            let mut slots = [&CONSTANTS[..], &values].concat();
            slots.resize(SLOT_COUNT, 0.0);
            slots[LATCHES[1].held().index()] = f64::from(is_held);
            slots[END.index()] = f64::from(TURNS);
            Code { slots, functions: vec![joined(&statements)], iterations: Vec::new() }
        },
    )
}

fn joined(statements: &[Vec<Instruction>]) -> Vec<Instruction> {
    let mut starts = vec![0];
    for statement in statements {
        starts.push(starts[starts.len() - 1] + statement.len() as u32);
    }
    let mut instructions = Vec::new();
    for (number, statement) in statements.iter().enumerate() {
        for mut instruction in statement.iter().copied() {
            if let Some(target) = instruction.target() {
                *target = starts[statements.len().min(number + 1 + *target as usize)];
            }
            instructions.push(instruction);
        }
    }
    instructions
}

fn annotations(code: &Code) -> Annotations {
    let constants = (0..CONSTANTS.len()).map(Slot::at).collect();
    let effect =
        Effect { reads: Reach::Only(vec![Slot(8), Slot(9)]), writes: Reach::Only(vec![Slot(8)]) };
    Annotations::new(
        &code.slots,
        &SlotRoles { temporaries: vec![TEMPORARY, OTHER_TEMPORARY], constants },
        vec![effect],
    )
}

fn lasting_bits(slots: &[f64]) -> Vec<u64> {
    slots[..TEMPORARY.index()].iter().map(|value| value.to_bits()).collect()
}

fn turn_by_turn(code: &Code, fused: &Fused, mut machine: Machine) -> Vec<u64> {
    let mut slots = code.slots.clone();
    for _ in 0..TURNS {
        machine.run(Runnable { code, fused }, MAIN, &mut slots, &mut Adder);
    }
    lasting_bits(&slots)
}

fn in_one_batch(code: &Code, batch: &Batch) -> Vec<u64> {
    assert!(batch.suits(&code.slots));
    let mut memory = batch.memory_with(&code.slots);
    batch.run(&mut Machine::default(), &mut memory, &mut Adder);
    lasting_bits(&memory)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn every_way_of_running_random_code_gives_the_bits_of_the_plain_evaluator(code in code()) {
        verify(&code, &[1]).unwrap();
        let fused = Fused::new(&code);
        let mut observed = Machine::default();
        observed.observer = Some(onlooker());
        let expected = turn_by_turn(&code, &fused, observed);
        prop_assert_eq!(&turn_by_turn(&code, &fused, Machine::default()), &expected, "fast");

        let engine = Wasmi::default();
        fused.generate_once(|| codegen::for_functions(&code, &annotations(&code), &engine));
        prop_assert_eq!(&turn_by_turn(&code, &fused, Machine::default()), &expected, "generated");

        let repetition = Repetition { function: MAIN, clock: CLOCK, end: END, step: 1.0 };
        let holdable = BTreeSet::from([LATCHES[1]]);
        let batch = Batch::new(code.clone(), annotations(&code), repetition, &holdable);
        prop_assert_eq!(&in_one_batch(&code, &batch), &expected, "batch");
        batch.fused.generate_once(|| codegen::for_batch(&batch, &engine));
        prop_assert_eq!(&in_one_batch(&code, &batch), &expected, "generated batch");
        prop_assert_eq!(engine.runs(), u64::from(TURNS) + 1);
    }
}
