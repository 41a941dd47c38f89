//! The tree to IR. Every sub-application and group member is written out with slots of its own,
//! so that the VM needs no pointers.

mod adjust;
mod application;
mod builtin;
mod calls;
mod define;
mod device;
mod expression;
mod frame;
mod group;
mod names;
mod notes;
mod portal;
mod statement;
mod symbol;
mod wmpro;

use std::ops::Range;

pub use application::compile;
pub use builtin::{is_builtin, is_function};
use calls::Calls;
pub use device::{Member, check_unused_device_types, compile_device};
use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;
use plantroom_frontend::ir::{Body, Builder};
use plantroom_model::app::Buffer;
use plantroom_vm::FunctionId;
use symbol::{Scope, Symbol};
pub use wmpro::compile as compile_wmpro;

use super::syntax::{Expression, ExpressionKind, Name, Routine, RoutineKind};

/// What all the code of one instance of an application shares.
struct Unit<'u, 'm> {
    builder: &'u mut Builder<'m>,
    /// The instance's full name; empty for a lone file's application.
    path: &'u str,
    /// Its alarms and those of its sub-applications, as indexes.
    alarms: Range<usize>,
    calls: Calls,
    /// The kind of a WMPro's routine, while one is being lowered.
    wmpro: Option<RoutineKind>,
}

/// One function being lowered.
struct Function<'f, 'u, 'm, 'a> {
    unit: &'f mut Unit<'u, 'm>,
    /// Innermost first.
    scopes: &'f [&'f Scope<'a>],
    /// Whom this function's calls are charged to when recursion is sought.
    caller: FunctionId,
    frame: Frame,
    body: Body,
}

/// What a function may do to a telegram's frame.
#[derive(Clone, Copy, PartialEq)]
enum Frame {
    None,
    Building,
    Reading,
}

impl<'u, 'm> Unit<'u, 'm> {
    fn new(builder: &'u mut Builder<'m>, path: &'u str, first_alarm: usize) -> Self {
        let alarms = first_alarm..builder.app.alarms.len();
        Self { builder, path, alarms, calls: Calls::default(), wmpro: None }
    }

    fn qualify(&self, names: &[&str]) -> String {
        plantroom_frontend::ir::qualify(self.path, &names.join("."))
    }

    fn report<T>(&mut self, diagnostic: Diagnostic) -> Option<T> {
        self.builder.report(diagnostic);
        None
    }

    fn declare<'a>(&mut self, scope: &mut Scope<'a>, name: Name<'a>, symbol: Symbol<'a>) {
        self.builder.charge(1, name.span);
        match scope.get(name.text) {
            // A name that the parser could not read has been reported.
            _ if name.text.is_empty() => {}
            Some(&(_, other)) => {
                let (first, second) = (other.min(name.span), other.max(name.span));
                let twice = Diagnostic::new(
                    Code::DuplicateName,
                    second,
                    format!("`{}` is declared twice", name.text),
                );
                self.builder.report(
                    twice.related(first, "first declared here").help("rename or remove one"),
                );
            }
            None => {
                self.note_declaration(name, &symbol);
                scope.insert(name.text, (symbol, name.span));
            }
        }
    }

    /// A routine's aliases, variables and buffers. `owner` is the routine's name within the application.
    fn locals<'a>(&mut self, routine: &Routine<'a>, owner: &str, outer: &Scope<'a>) -> Scope<'a> {
        let mut locals = Scope::new();
        for &(name, target) in &routine.aliases.list {
            let mut function = Function {
                unit: self,
                scopes: &[outer],
                caller: FunctionId(0),
                frame: Frame::None,
                body: Body::default(),
            };
            let symbol = function.resolve(&super::syntax::Path { first: target, rest: Vec::new() });
            self.declare(&mut locals, name, symbol.unwrap_or(Symbol::Broken));
        }
        for &name in &routine.variables {
            let slot = self.builder.variable(self.qualify(&[owner, name.text]));
            self.declare(&mut locals, name, Symbol::Variable(slot));
        }
        for (name, size) in &routine.buffers {
            let capacity = self.whole_number(size, "a buffer's size", Buffer::CAPACITIES);
            let id = self.builder.buffer(self.qualify(&[owner, name.text]), capacity.unwrap_or(2));
            self.declare(&mut locals, *name, Symbol::Buffer(id));
        }
        locals
    }

    fn whole_number(
        &mut self,
        expression: &Expression,
        what: &str,
        range: std::ops::RangeInclusive<u32>,
    ) -> Option<u32> {
        match expression.kind {
            ExpressionKind::Number(x)
                if x == f64::from(x as u32) && range.contains(&(x as u32)) =>
            {
                Some(x as u32)
            }
            ExpressionKind::Missing => None,
            _ => {
                let help =
                    format!("write a whole number from {} to {}", range.start(), range.end());
                let wrong = Diagnostic::new(
                    Code::OutOfRange,
                    expression.span,
                    format!("this cannot be {what}"),
                );
                self.report(wrong.help(help))
            }
        }
    }

    /// Fills the function `id` with what `lower` emits.
    fn define<'a>(
        &mut self,
        id: FunctionId,
        caller: FunctionId,
        scopes: &[&Scope<'a>],
        lower: impl FnOnce(&mut Function<'_, 'u, 'm, 'a>),
    ) {
        let mut function =
            Function { unit: self, scopes, caller, frame: Frame::None, body: Body::default() };
        lower(&mut function);
        function.body.finish(self.builder, id);
    }
}

impl Function<'_, '_, '_, '_> {
    fn call(&mut self, callee: FunctionId, span: Span) {
        self.unit.calls.add(self.caller, callee, span);
        self.body.call(callee);
    }
}
