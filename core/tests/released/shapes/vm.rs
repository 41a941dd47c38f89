//! The shapes of `plantroom_core::vm`.

use super::*;

fn fused_new(code: &vm::Code) -> vm::Fused {
    vm::Fused::new(code)
}

fn fused_traits(this: vm::Fused) -> impl Send + std::fmt::Debug {
    this
}

fn binary_variants() -> Vec<vm::Binary> {
    vec![
        vm::Binary::Add,
        vm::Binary::Subtract,
        vm::Binary::Multiply,
        vm::Binary::Divide,
        vm::Binary::Modulo,
        vm::Binary::Power,
        vm::Binary::BitAnd,
        vm::Binary::BitOr,
        vm::Binary::And,
        vm::Binary::Or,
        vm::Binary::Xor,
        vm::Binary::Equal,
        vm::Binary::NotEqual,
        vm::Binary::Less,
        vm::Binary::LessOrEqual,
        vm::Binary::Greater,
        vm::Binary::GreaterOrEqual,
        vm::Binary::BitXor,
        vm::Binary::Multiply32,
        vm::Binary::Min,
        vm::Binary::Max,
    ]
}

fn binary_apply(this: vm::Binary, x: f64, y: f64) -> f64 {
    vm::Binary::apply(this, x, y)
}

fn binary_traits(
    this: vm::Binary,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ Eq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

const _: f64 = vm::HUGE;

fn unary_variants() -> Vec<vm::Unary> {
    vec![
        vm::Unary::Negate,
        vm::Unary::Not,
        vm::Unary::Abs,
        vm::Unary::Sign,
        vm::Unary::Sqrt,
        vm::Unary::Sin,
        vm::Unary::Cos,
        vm::Unary::Tan,
        vm::Unary::Asin,
        vm::Unary::Acos,
        vm::Unary::Atan,
        vm::Unary::Exp,
        vm::Unary::Ln,
        vm::Unary::Log10,
        vm::Unary::Floor,
        vm::Unary::Ceil,
        vm::Unary::Round,
        vm::Unary::Signed32,
        vm::Unary::Unsigned32,
        vm::Unary::Float32,
        vm::Unary::FloatOfBits,
        vm::Unary::BitsOfFloat,
    ]
}

fn unary_apply(this: vm::Unary, x: f64) -> f64 {
    vm::Unary::apply(this, x)
}

fn unary_traits(
    this: vm::Unary,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ Eq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn call_finite(value: f64) -> f64 {
    vm::finite(value)
}

fn call_truth(holds: bool) -> f64 {
    vm::truth(holds)
}

fn flaw_variants() -> Vec<vm::Flaw> {
    vec![
        vm::Flaw::Dangling(any::<&'static str>()),
        vm::Flaw::Wrong(any::<&'static str>()),
        vm::Flaw::CallsTooDeep,
        vm::Flaw::TooSlow(any::<u64>()),
    ]
}

fn flaw_traits(
    this: vm::Flaw,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + std::error::Error + std::fmt::Display {
    this
}

const _: u32 = vm::MAX_CALL_DEPTH;

fn call_sorting_cost(count: usize) -> u64 {
    vm::sorting_cost(count)
}

fn call_verify(code: &vm::Code, service_costs: &[u64]) -> Result<Vec<u64>, vm::Flaw> {
    vm::verify(code, service_costs)
}

fn runnable_fields<'c>(this: vm::Runnable<'c>) {
    let _: &'c vm::Code = this.code;
    let _: &'c vm::Fused = this.fused;
}

fn runnable_first_slots<'own>(this: vm::Runnable<'own>) -> Vec<f64> {
    vm::Runnable::first_slots(this)
}

fn machine_fields(this: vm::Machine) {
    let _: Option<vm::SharedObserver> = this.observer;
}

fn machine_run(
    this: &mut vm::Machine,
    code: vm::Runnable<'_>,
    function: vm::FunctionId,
    slots: &mut [f64],
    services: &mut impl vm::Services,
) {
    vm::Machine::run(this, code, function, slots, services)
}

fn machine_traits(this: vm::Machine) -> impl Send + Clone + std::fmt::Debug + Default {
    this
}

fn call_put(slots: &mut [f64], latch: vm::Slot, value: f64) {
    vm::put(slots, latch, value)
}

fn slot_fields(this: vm::Slot) {
    let _: u32 = this.0;
}

fn slot_at(index: usize) -> vm::Slot {
    vm::Slot::at(index)
}

fn slot_index(this: vm::Slot) -> usize {
    vm::Slot::index(this)
}

fn slot_push<T>(table: &mut Vec<T>, item: T) -> vm::Slot {
    vm::Slot::push(table, item)
}

fn slot_plus(this: vm::Slot, offset: u32) -> vm::Slot {
    vm::Slot::plus(this, offset)
}

fn slot_written(this: vm::Slot) -> vm::Slot {
    vm::Slot::written(this)
}

fn slot_held(this: vm::Slot) -> vm::Slot {
    vm::Slot::held(this)
}

fn slot_traits(
    this: vm::Slot,
) -> impl Send
+ serde::Serialize
+ serde::de::DeserializeOwned
+ Clone
+ Copy
+ std::fmt::Debug
+ Default
+ PartialEq
+ Eq
+ Ord {
    this
}

fn function_id_fields(this: vm::FunctionId) {
    let _: u32 = this.0;
}

fn function_id_at(index: usize) -> vm::FunctionId {
    vm::FunctionId::at(index)
}

fn function_id_index(this: vm::FunctionId) -> usize {
    vm::FunctionId::index(this)
}

fn function_id_push<T>(table: &mut Vec<T>, item: T) -> vm::FunctionId {
    vm::FunctionId::push(table, item)
}

fn function_id_traits(
    this: vm::FunctionId,
) -> impl Send
+ serde::Serialize
+ serde::de::DeserializeOwned
+ Clone
+ Copy
+ std::fmt::Debug
+ Default
+ PartialEq
+ Eq
+ Ord {
    this
}

fn iteration_id_fields(this: vm::IterationId) {
    let _: u32 = this.0;
}

fn iteration_id_at(index: usize) -> vm::IterationId {
    vm::IterationId::at(index)
}

fn iteration_id_index(this: vm::IterationId) -> usize {
    vm::IterationId::index(this)
}

fn iteration_id_push<T>(table: &mut Vec<T>, item: T) -> vm::IterationId {
    vm::IterationId::push(table, item)
}

fn iteration_id_traits(
    this: vm::IterationId,
) -> impl Send
+ serde::Serialize
+ serde::de::DeserializeOwned
+ Clone
+ Copy
+ std::fmt::Debug
+ Default
+ PartialEq
+ Eq
+ Ord {
    this
}

fn service_id_fields(this: vm::ServiceId) {
    let _: u32 = this.0;
}

fn service_id_at(index: usize) -> vm::ServiceId {
    vm::ServiceId::at(index)
}

fn service_id_index(this: vm::ServiceId) -> usize {
    vm::ServiceId::index(this)
}

fn service_id_push<T>(table: &mut Vec<T>, item: T) -> vm::ServiceId {
    vm::ServiceId::push(table, item)
}

fn service_id_traits(
    this: vm::ServiceId,
) -> impl Send
+ serde::Serialize
+ serde::de::DeserializeOwned
+ Clone
+ Copy
+ std::fmt::Debug
+ Default
+ PartialEq
+ Eq
+ Ord {
    this
}

fn code_fields(this: vm::Code) {
    let _: Vec<f64> = this.slots;
    let _: Vec<Vec<vm::Instruction>> = this.functions;
    let _: Vec<vm::Iteration> = this.iterations;
}

fn code_check_slots(
    this: &vm::Code,
    slots: impl IntoIterator<Item = vm::Slot>,
) -> Result<(), vm::Flaw> {
    vm::Code::check_slots(this, slots)
}

fn code_traits(
    this: vm::Code,
) -> impl Send
+ Clone
+ std::fmt::Debug
+ Default
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn instruction_variants() -> Vec<vm::Instruction> {
    vec![
        vm::Instruction::Move { to: any::<vm::Slot>(), from: any::<vm::Slot>() },
        vm::Instruction::Put { latch: any::<vm::Slot>(), from: any::<vm::Slot>() },
        vm::Instruction::Unary {
            operator: any::<vm::Unary>(),
            to: any::<vm::Slot>(),
            from: any::<vm::Slot>(),
        },
        vm::Instruction::Binary {
            operator: any::<vm::Binary>(),
            to: any::<vm::Slot>(),
            left: any::<vm::Slot>(),
            right: any::<vm::Slot>(),
        },
        vm::Instruction::Jump { target: any::<u32>() },
        vm::Instruction::JumpIfZero { value: any::<vm::Slot>(), target: any::<u32>() },
        vm::Instruction::JumpUnless {
            operator: any::<vm::Binary>(),
            left: any::<vm::Slot>(),
            right: any::<vm::Slot>(),
            target: any::<u32>(),
        },
        vm::Instruction::Call { function: any::<vm::FunctionId>() },
        vm::Instruction::Iterate { iteration: any::<vm::IterationId>() },
        vm::Instruction::Serve {
            service: any::<vm::ServiceId>(),
            to: any::<vm::Slot>(),
            argument: any::<vm::Slot>(),
        },
    ]
}

fn instruction_slots(this: vm::Instruction) -> (Option<vm::Slot>, [Option<vm::Slot>; 2]) {
    vm::Instruction::slots(this)
}

fn instruction_target<'this>(this: &'this mut vm::Instruction) -> Option<&'this mut u32> {
    vm::Instruction::target(this)
}

fn instruction_traits(
    this: vm::Instruction,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}

fn iteration_fields(this: vm::Iteration) {
    let _: Vec<vm::Member> = this.members;
    let _: vm::Slot = this.position;
    let _: vm::Slot = this.count;
}

fn iteration_traits(
    this: vm::Iteration,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned
{
    this
}

fn member_fields(this: vm::Member) {
    let _: vm::Slot = this.selected;
    let _: vm::Slot = this.key;
    let _: vm::FunctionId = this.body;
}

fn member_traits(
    this: vm::Member,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}
