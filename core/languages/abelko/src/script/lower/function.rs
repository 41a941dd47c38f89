//! One function of an instance: the names that it sees, and the code that it has so far.

use plantroom_base::project::Span;
use plantroom_frontend::ir::Body;
use plantroom_model::app::Buffer;
use plantroom_vm::FunctionId;

use super::instance::InstanceLowering;
use crate::script::scope::symbol::{Scope, Symbol};
use crate::script::syntax::{Path, Routine, Statement};

/// One function being lowered.
pub struct FunctionLowering<'f, 'i, 'm, 'a> {
    pub instance: &'f mut InstanceLowering<'i, 'm>,
    /// Innermost first.
    pub scopes: &'f [&'f Scope<'a>],
    /// Whom this function's calls are charged to when recursion is sought.
    pub caller: FunctionId,
    pub frame: FrameAccess,
    pub body: Body,
}

/// What a function may do to a telegram's frame.
#[derive(Clone, Copy, PartialEq)]
pub enum FrameAccess {
    None,
    Building,
    Reading,
}

impl<'f, 'i, 'm, 'a> FunctionLowering<'f, 'i, 'm, 'a> {
    /// A function with no code yet, and no frame.
    pub fn new(
        instance: &'f mut InstanceLowering<'i, 'm>,
        scopes: &'f [&'f Scope<'a>],
        caller: FunctionId,
    ) -> Self {
        Self { instance, scopes, caller, frame: FrameAccess::None, body: Body::default() }
    }

    /// Emits a call, and notes it for the search for recursion.
    pub fn call(&mut self, callee: FunctionId, span: Span) {
        self.instance.calls.add(self.caller, callee, span);
        self.body.call(callee);
    }

    /// Makes the code so far that of the function `id`.
    pub fn finish(self, id: FunctionId) {
        self.body.finish(self.instance.builder, id);
    }
}

impl InstanceLowering<'_, '_> {
    /// Fills the function `id` with `statements`.
    pub fn define(&mut self, id: FunctionId, scopes: &[&Scope], statements: &[Statement]) {
        let mut function = FunctionLowering::new(self, scopes, id);
        function.statements(statements);
        function.finish(id);
    }

    /// Resolves a name that stands in a declaration, outside any function.
    pub fn resolve_in<'a>(&mut self, scope: &Scope<'a>, path: &Path) -> Option<Symbol<'a>> {
        // Resolving emits no call, so it does not matter who the caller is.
        FunctionLowering::new(self, &[scope], FunctionId(0)).resolve(path)
    }

    /// A routine's aliases, variables and buffers. `owner` is the routine's name within the application.
    pub fn locals<'a>(
        &mut self,
        routine: &Routine<'a>,
        owner: &str,
        outer: &Scope<'a>,
    ) -> Scope<'a> {
        let mut locals = Scope::new();
        for &(name, target) in &routine.aliases.list {
            let symbol = self.resolve_in(outer, &Path::of(target));
            self.declare(&mut locals, name, symbol.unwrap_or(Symbol::Broken));
        }
        for &name in &routine.variables {
            let slot = self.builder.variable(self.qualify(&[owner, name.text]));
            self.declare(&mut locals, name, Symbol::Variable(slot));
        }
        for (name, size) in &routine.buffers {
            // A buffer of the wrong size is still declared, so that its uses can be checked.
            let capacity =
                self.whole_number(size, "a buffer's size", Buffer::CAPACITIES).unwrap_or(2);
            let id = self.builder.buffer(self.qualify(&[owner, name.text]), capacity);
            self.declare(&mut locals, *name, Symbol::Buffer(id));
        }
        locals
    }
}
