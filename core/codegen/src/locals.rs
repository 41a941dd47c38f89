//! The locals of one part, and which of them hold their slot's value at the instruction in hand.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_vm::{Annotations, Reach, Slot};
use wasm_encoder::{InstructionSink, MemArg, MemArgTarget, ValType};

use crate::operators::Operand;

/// The first parameter of every function that works on slots: the address of slot 0.
pub const SLOTS: u32 = 0;
/// A part's second parameter: the instruction at which to start.
pub const START: u32 = 1;

pub struct Locals<'a> {
    annotations: &'a Annotations,
    /// Of those after the parameters.
    types: Vec<ValType>,
    /// The `f64` and the `i32` of each slot that has needed one.
    numbers: BTreeMap<Slot, u32>,
    flags: BTreeMap<Slot, u32>,
    pub current: Current,
}

/// The slots whose locals are up to date.
#[derive(Clone, Default)]
pub struct Current {
    numbers: BTreeSet<Slot>,
    flags: BTreeSet<Slot>,
}

/// Where a slot lies, from the address of slot 0.
pub fn place_of(slot: Slot) -> MemArg {
    MemArg {
        offset: 8 * u64::from(slot.0),
        align: 3,
        target: MemArgTarget::Memory(0),
        ordering: None,
    }
}

impl<'a> Locals<'a> {
    pub fn new(annotations: &'a Annotations) -> Self {
        Self {
            annotations,
            types: Vec::new(),
            numbers: BTreeMap::new(),
            flags: BTreeMap::new(),
            current: Current::default(),
        }
    }

    /// Loads the slot first, if its local is not up to date.
    pub fn read(&mut self, sink: &mut InstructionSink, slot: Slot) -> Operand {
        if let Some(value) = self.annotations.constant(slot) {
            return Operand::Constant(value);
        }
        let number = self.number_of(slot);
        if self.current.numbers.insert(slot) {
            sink.local_get(SLOTS).f64_load(place_of(slot)).local_set(number);
        }
        if self.current.flags.contains(&slot) {
            return Operand::Truth { number, flag: self.flag_of(slot) };
        }
        Operand::Local(number)
    }

    /// Takes an `f64` from the stack as the slot's value, and returns its local.
    pub fn write_number(&mut self, sink: &mut InstructionSink, slot: Slot) -> u32 {
        let number = self.number_of(slot);
        sink.local_set(number);
        self.current.numbers.insert(slot);
        self.current.flags.remove(&slot);
        number
    }

    /// The same for an `i32` that is 1 or 0. A test then uses that, and the browser drops the `f64` if it can.
    pub fn write_flag(&mut self, sink: &mut InstructionSink, slot: Slot) -> u32 {
        sink.local_tee(self.flag_of(slot)).f64_convert_i32_s();
        let number = self.write_number(sink, slot);
        self.current.flags.insert(slot);
        number
    }

    /// For slots that something else may have written. Nothing else writes a temporary.
    pub fn forget(&mut self, reach: &Reach) {
        let is_kept = |slot: &Slot| match reach {
            Reach::Only(slots) => !slots.contains(slot),
            Reach::Any => self.annotations.is_temporary(*slot),
        };
        self.current.numbers.retain(is_kept);
        self.current.flags.retain(is_kept);
    }

    /// One that belongs to no slot.
    pub fn add(&mut self, kind: ValType) -> u32 {
        self.types.push(kind);
        START + self.types.len() as u32
    }

    pub fn into_types(self) -> Vec<ValType> {
        self.types
    }

    fn number_of(&mut self, slot: Slot) -> u32 {
        if let Some(&local) = self.numbers.get(&slot) {
            return local;
        }
        let local = self.add(ValType::F64);
        self.numbers.insert(slot, local);
        local
    }

    fn flag_of(&mut self, slot: Slot) -> u32 {
        if let Some(&local) = self.flags.get(&slot) {
            return local;
        }
        let local = self.add(ValType::I32);
        self.flags.insert(slot, local);
        local
    }
}

impl Current {
    /// Where two ways meet, a local is up to date only if it is so on both.
    pub fn meet(&mut self, other: &Self) {
        self.numbers.retain(|slot| other.numbers.contains(slot));
        self.flags.retain(|slot| other.flags.contains(slot));
    }
}
