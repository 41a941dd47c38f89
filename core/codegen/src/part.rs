//! Writes the WebAssembly function for one part of a flattened function.

use std::collections::BTreeMap;
use std::ops::Range;

use plantroom_vm::{Annotations, Code, Instruction, IterationId, Member, Reach, Slot};
use wasm_encoder::{BlockType, Function, InstructionSink, MemArg, ValType};

use crate::blocks::Blocks;
use crate::interface::{Imported, Signature};
use crate::locals::{Current, Locals, SLOTS, START, place_of};
use crate::operators::{self, Outcome};

/// An iteration whose bodies' numbers lie this close together gets a direct call for each.
const MOST_DIRECT_CALLS: u32 = 64;

/// What is known of the whole function that a part belongs to.
pub struct Surroundings<'a> {
    pub code: &'a Code,
    pub annotations: &'a Annotations,
    /// By function of the VM. Each one that the instructions call has its index in the module.
    pub indexes: &'a [Option<u32>],
    pub instructions: &'a [Instruction],
    /// This and the next two are by instruction.
    pub first_jumps: &'a [Option<usize>],
    pub may_overflow: &'a [bool],
    pub is_passing: &'a [bool],
}

struct Writer<'a> {
    surroundings: &'a Surroundings<'a>,
    sink: InstructionSink<'a>,
    locals: Locals<'a>,
    blocks: Blocks,
    /// By landing: the locals that are up to date at all the jumps to it so far.
    at_landings: BTreeMap<usize, Current>,
    /// Whether the instruction in hand can be reached from the one before it.
    falls_through: bool,
}

/// The function takes the instruction to start at, and returns the one to go on at.
pub fn write(surroundings: &Surroundings, range: Range<usize>) -> Function {
    // By landing inside the part: the first jump to it, which may stand in an earlier part.
    let inside = (range.start + 1)..range.end;
    let spans: Vec<_> = inside.filter_map(|at| Some(surroundings.first_jumps[at]?..at)).collect();
    let mut bytes = Vec::new();
    let mut writer = Writer {
        surroundings,
        sink: InstructionSink::new(&mut bytes),
        locals: Locals::new(surroundings.annotations),
        blocks: Blocks::new(spans.iter().map(|span| span.start.max(range.start)..span.end)),
        at_landings: BTreeMap::new(),
        falls_through: true,
    };
    writer.open_blocks(range.start);
    if range.start > 0 {
        let from_before = spans.iter().filter(|span| span.start < range.start);
        writer.go_to_start(range.end, from_before.map(|span| span.end));
    }
    for at in range.clone() {
        writer.land(at);
        writer.open_blocks(at);
        writer.instruction(at);
    }
    writer.sink.i32_const(range.end as i32).end();
    let mut function = Function::new_with_locals_types(writer.locals.into_types());
    function.raw(bytes);
    function
}

impl Writer<'_> {
    fn open_blocks(&mut self, at: usize) {
        while self.blocks.open_at(at) {
            self.sink.block(BlockType::Empty);
        }
    }

    /// Follows a jump from an earlier part: past this one, or to one of `landings`.
    fn go_to_start(&mut self, end: usize, landings: impl Iterator<Item = usize>) {
        self.sink.local_get(START).i32_const(end as i32).i32_ge_u();
        self.sink.if_(BlockType::Empty).local_get(START).return_().end();
        for landing in landings {
            self.sink.local_get(START).i32_const(landing as i32).i32_eq();
            self.jump_if(landing);
        }
    }

    fn land(&mut self, at: usize) {
        if !self.blocks.close_at(at) {
            return;
        }
        self.sink.end();
        let mut current = self.at_landings.remove(&at).unwrap_or_default();
        if self.falls_through {
            current.meet(&self.locals.current);
        }
        self.locals.current = current;
        self.falls_through = true;
    }

    fn instruction(&mut self, at: usize) {
        let Self { sink, locals, surroundings, .. } = self;
        match surroundings.instructions[at] {
            Instruction::Move { to, from } => {
                locals.read(sink, from).push(sink);
                self.finish(at, to, Outcome::Finite);
            }
            Instruction::Put { latch, from } => self.put(latch, from),
            Instruction::Unary { operator, to, from } => {
                let x = locals.read(sink, from);
                let outcome = operators::unary(sink, operator, x);
                self.finish(at, to, outcome);
            }
            Instruction::Binary { operator, to, left, right } => {
                let x = locals.read(sink, left);
                let y = locals.read(sink, right);
                let outcome = operators::binary(sink, operator, x, y);
                self.finish(at, to, outcome);
            }
            Instruction::Jump { target } => self.jump(target as usize),
            Instruction::JumpIfZero { value, target } => {
                locals.read(sink, value).push_flag(sink);
                sink.i32_eqz();
                self.jump_if(target as usize);
            }
            Instruction::JumpUnless { operator, left, right, target } => {
                let x = locals.read(sink, left);
                let y = locals.read(sink, right);
                match operators::binary(sink, operator, x, y) {
                    Outcome::Flag => sink.i32_eqz(),
                    // An undefined result counts as 0, and is not above it either.
                    Outcome::Finite | Outcome::Raw => {
                        sink.f64_abs().f64_const(0.0.into()).f64_gt().i32_eqz()
                    }
                };
                self.jump_if(target as usize);
            }
            Instruction::Call { function } => {
                let index = surroundings.indexes[function.index()].unwrap_or_default();
                sink.local_get(SLOTS).i32_const(0).call(index).drop();
                locals.forget(&Reach::Any);
            }
            Instruction::Iterate { iteration } => self.iterate(iteration),
            Instruction::Serve { service, to, argument } => {
                let argument = locals.read(sink, argument);
                sink.i32_const(service.0 as i32);
                argument.push(sink);
                sink.call(Imported::Serve as u32);
                locals.forget(&surroundings.annotations.effect(service).writes);
                self.finish(at, to, Outcome::Finite);
            }
        }
    }

    /// Takes the instruction's result from the stack.
    fn finish(&mut self, at: usize, to: Slot, outcome: Outcome) {
        let local = match outcome {
            Outcome::Flag => self.locals.write_flag(&mut self.sink, to),
            Outcome::Finite | Outcome::Raw => self.locals.write_number(&mut self.sink, to),
        };
        if outcome == Outcome::Raw && self.surroundings.may_overflow[at] {
            operators::mend(&mut self.sink, local);
        }
        if !self.surroundings.is_passing[at] {
            self.store(to, local);
        }
    }

    fn store(&mut self, slot: Slot, local: u32) {
        self.sink.local_get(SLOTS).local_get(local).f64_store(place_of(slot));
    }

    fn put(&mut self, latch: Slot, from: Slot) {
        let Self { sink, locals, .. } = self;
        let value = locals.read(sink, from);
        sink.local_get(SLOTS);
        value.push(sink);
        sink.f64_store(place_of(latch.written()));
        sink.local_get(SLOTS).f64_load(place_of(latch.held())).f64_const(0.0.into()).f64_eq();
        sink.if_(BlockType::Empty).local_get(SLOTS);
        value.push(sink);
        sink.f64_store(place_of(latch)).end();
        locals.forget(&Reach::Only(vec![latch, latch.written()]));
    }

    /// The host gives a list of the numbers of the functions to run.
    fn iterate(&mut self, id: IterationId) {
        let iteration = &self.surroundings.code.iterations[id.index()];
        let list = self.locals.add(ValType::I32);
        let count = self.locals.add(ValType::I32);
        let turn = self.locals.add(ValType::I32);
        let body = self.locals.add(ValType::I32);
        let sink = &mut self.sink;
        sink.i32_const(id.0 as i32).call(Imported::Order as u32).local_set(list);
        sink.local_get(SLOTS).f64_load(place_of(iteration.count));
        sink.i32_trunc_sat_f64_s().local_set(count);

        sink.block(BlockType::Empty).loop_(BlockType::Empty);
        sink.local_get(turn).local_get(count).i32_ge_s().br_if(1);
        sink.local_get(SLOTS).local_get(turn).i32_const(1).i32_add().local_tee(turn);
        sink.f64_convert_i32_s().f64_store(place_of(iteration.position));
        sink.local_get(list).i32_load(MemArg { align: 2, ..place_of(Slot(0)) }).local_set(body);
        call_one_of(sink, &iteration.members, body, self.surroundings.indexes);
        sink.local_get(list).i32_const(4).i32_add().local_set(list);
        sink.br(0).end().end();
        self.locals.forget(&Reach::Any);
    }

    fn jump(&mut self, landing: usize) {
        match self.blocks.depth_of(landing) {
            Some(depth) => {
                self.sink.br(depth);
                self.note_jump(landing);
            }
            None => _ = self.sink.i32_const(landing as i32).return_(),
        }
        self.falls_through = false;
    }

    /// Jumps where the `i32` on the stack is not 0.
    fn jump_if(&mut self, landing: usize) {
        match self.blocks.depth_of(landing) {
            Some(depth) => {
                self.sink.br_if(depth);
                self.note_jump(landing);
            }
            None => _ = self.sink.if_(BlockType::Empty).i32_const(landing as i32).return_().end(),
        }
    }

    fn note_jump(&mut self, landing: usize) {
        let current = &self.locals.current;
        self.at_landings.entry(landing).or_insert_with(|| current.clone()).meet(current);
    }
}

/// Calls the member's body whose number is in the local `body`. A browser writes a small function out where it is
/// called directly, which it cannot do for a call through the module's table.
fn call_one_of(sink: &mut InstructionSink, members: &[Member], body: u32, indexes: &[Option<u32>]) {
    let numbers = || members.iter().map(|member| member.body.0);
    let Some(first) = numbers().min() else { return };
    let span = numbers().max().unwrap_or(first) - first + 1;
    if span > MOST_DIRECT_CALLS {
        sink.local_get(SLOTS).i32_const(0).local_get(body);
        sink.call_indirect(0, Signature::Part as u32).drop();
        return;
    }
    // Each call follows the end of a block of its own, and then leaves the outermost one.
    for _ in 0..=span {
        sink.block(BlockType::Empty);
    }
    sink.local_get(body).i32_const(first as i32).i32_sub().br_table(0..span, span);
    for offset in 0..span {
        sink.end();
        if let Some(index) = indexes[(first + offset) as usize] {
            sink.local_get(SLOTS).i32_const(0).call(index).drop();
        }
        sink.br(span - offset - 1);
    }
    sink.end();
}
