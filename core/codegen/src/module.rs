//! Lays a module out: its imports, a function for each part of the code, and a table by the VM's function numbers.

use plantroom_vm::{Annotations, Batch, Code, FunctionId, Instruction};
use wasm_encoder::ValType::{F64, I32};
use wasm_encoder::{
    CodeSection, ConstExpr, ElementSection, Elements, EntityType, ExportKind, ExportSection,
    Function, FunctionSection, ImportSection, MemoryType, Module, RefType, TableSection, TableType,
    TypeSection,
};

use crate::bounds::{self, Start};
use crate::interface::{ENTRY, HOST, MEMORY, Signature, import};
use crate::part::{self, Surroundings};
use crate::{parts, repetition};

const IMPORTS: [(&str, Signature); 4] = [
    (import::UNARY, Signature::Unary),
    (import::BINARY, Signature::Binary),
    (import::SERVE, Signature::Serve),
    (import::ORDER, Signature::Question),
];

/// A module's own functions, while they are being written.
struct Draft<'a> {
    code: &'a Code,
    annotations: &'a Annotations,
    /// By function of the VM: the index of the module's function that runs it, once there is one.
    indexes: Vec<Option<u32>>,
    signatures: FunctionSection,
    bodies: CodeSection,
}

/// `functions` are flattened, and are none where nothing runs them.
pub fn of_functions(
    code: &Code,
    annotations: &Annotations,
    functions: &[Option<Vec<Instruction>>],
) -> Vec<u8> {
    let mut draft = Draft::new(code, annotations);
    let instructions_of = |id: FunctionId| functions[id.index()].as_deref().unwrap_or_default();
    for (index, function) in functions.iter().enumerate() {
        if function.is_some() {
            draft.add_with_callees(FunctionId::at(index), &instructions_of);
        }
    }
    let mut entry = Function::new([]);
    entry
        .instructions()
        .local_get(1)
        .i32_const(0)
        .local_get(0)
        .call_indirect(0, Signature::Part as u32)
        .drop()
        .end();
    draft.finish(&entry)
}

pub fn of_batch(batch: &Batch) -> Vec<u8> {
    let mut draft = Draft::new(&batch.code, &batch.annotations);
    let instructions_of = |id: FunctionId| batch.code.functions[id.index()].as_slice();
    let instructions = instructions_of(batch.repetition.function);
    draft.add_callees(instructions, &instructions_of);
    let findings = bounds::find(instructions, &batch.annotations, Start::Checked);
    let turn = draft.add(instructions, &findings.may_overflow);
    let checks = repetition::Checks::of(batch, &findings.relied_on);
    let before_first_turn = draft.add_checks(&checks.steady);
    let before_each_turn = draft.add_checks(&checks.changing);
    draft.finish(&repetition::write(batch.repetition, &before_first_turn, &before_each_turn, turn))
}

impl<'a> Draft<'a> {
    fn new(code: &'a Code, annotations: &'a Annotations) -> Self {
        Self {
            code,
            annotations,
            indexes: vec![None; code.functions.len()],
            signatures: FunctionSection::new(),
            bodies: CodeSection::new(),
        }
    }

    /// The verifier has bounded the depth of calls, and so of this recursion.
    fn add_with_callees<'i>(
        &mut self,
        id: FunctionId,
        instructions_of: &dyn Fn(FunctionId) -> &'i [Instruction],
    ) {
        if self.indexes[id.index()].is_some() {
            return;
        }
        let instructions = instructions_of(id);
        self.add_callees(instructions, instructions_of);
        let findings = bounds::find(instructions, self.annotations, Start::Unchecked);
        self.indexes[id.index()] = Some(self.add(instructions, &findings.may_overflow));
    }

    fn add_callees<'i>(
        &mut self,
        instructions: &[Instruction],
        instructions_of: &dyn Fn(FunctionId) -> &'i [Instruction],
    ) {
        for &instruction in instructions {
            if let Instruction::Call { function } = instruction {
                self.add_with_callees(function, instructions_of);
            } else if let Instruction::Iterate { iteration } = instruction {
                for member in &self.code.iterations[iteration.index()].members {
                    self.add_with_callees(member.body, instructions_of);
                }
            }
        }
    }

    /// Returns the index of the function that runs all of the instructions.
    fn add(&mut self, instructions: &[Instruction], may_overflow: &[bool]) -> u32 {
        let ranges = parts::split(instructions, self.annotations);
        let is_cut = |at| ranges.binary_search_by_key(&at, |range| range.start).is_ok();
        let is_passing = self.annotations.passing_results(instructions, is_cut);
        let first_jumps = plantroom_vm::first_jumps(instructions);
        let mut indexes = Vec::new();
        for range in ranges {
            let surroundings = Surroundings {
                code: self.code,
                annotations: self.annotations,
                indexes: &self.indexes,
                instructions,
                first_jumps: &first_jumps,
                may_overflow,
                is_passing: &is_passing,
            };
            let function = part::write(&surroundings, range);
            indexes.push(self.push(Signature::Part, &function));
        }
        match indexes[..] {
            [only] => only,
            _ => self.push(Signature::Part, &parts::chain(&indexes)),
        }
    }

    fn add_checks(&mut self, checks: &[Function]) -> Vec<u32> {
        checks.iter().map(|check| self.push(Signature::Question, check)).collect()
    }

    fn push(&mut self, signature: Signature, function: &Function) -> u32 {
        let index = IMPORTS.len() as u32 + self.signatures.len();
        self.signatures.function(signature as u32);
        self.bodies.function(function);
        index
    }

    fn finish(mut self, entry: &Function) -> Vec<u8> {
        let mut exports = ExportSection::new();
        exports.export(ENTRY, ExportKind::Func, self.push(Signature::Entry, entry));
        let mut tables = TableSection::new();
        let size = self.indexes.len() as u64;
        tables.table(TableType {
            element_type: RefType::FUNCREF,
            table64: false,
            minimum: size,
            maximum: Some(size),
            shared: false,
        });
        let mut elements = ElementSection::new();
        for (place, index) in self.indexes.iter().enumerate() {
            if let Some(index) = *index {
                let functions = Elements::Functions(vec![index].into());
                elements.active(None, &ConstExpr::i32_const(place as i32), functions);
            }
        }
        let mut module = Module::new();
        module
            .section(&types())
            .section(&imports())
            .section(&self.signatures)
            .section(&tables)
            .section(&exports)
            .section(&elements)
            .section(&self.bodies);
        module.finish()
    }
}

/// In the order of [`Signature`].
fn types() -> TypeSection {
    let mut types = TypeSection::new();
    types.ty().function([I32, F64], [F64]);
    types.ty().function([I32, F64, F64], [F64]);
    types.ty().function([I32, F64], [F64]);
    types.ty().function([I32], [I32]);
    types.ty().function([I32, I32], [I32]);
    types.ty().function([I32, I32], []);
    types
}

fn imports() -> ImportSection {
    let mut imports = ImportSection::new();
    for (name, signature) in IMPORTS {
        imports.import(HOST, name, EntityType::Function(signature as u32));
    }
    let memory = MemoryType {
        minimum: 0,
        maximum: None,
        memory64: false,
        shared: false,
        page_size_log2: None,
    };
    imports.import(HOST, MEMORY, memory);
    imports
}
