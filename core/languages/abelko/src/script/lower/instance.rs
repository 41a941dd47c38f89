//! What all the code of one instance shares: its full name, its alarms and its calls. Names are declared here.

use std::ops::{Range, RangeInclusive};

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_frontend::ir::Builder;
use plantroom_vm::Slot;

use super::calls::CallGraph;
use crate::dialect::Dialect;
use crate::script::scope::symbol::{Scope, Symbol};
use crate::script::syntax::{Expression, ExpressionKind, Name};

/// One application, WMPro program or device being lowered.
pub struct InstanceLowering<'i, 'm> {
    pub builder: &'i mut Builder<'m>,
    /// The instance's full name; empty for a lone file's application.
    pub path: &'i str,
    /// Its alarms and those of its sub-applications, as indexes.
    pub alarms: Range<usize>,
    pub calls: CallGraph,
    /// What the routine in hand may do to settings like a channel's `.SCALE`.
    pub settings: SettingAccess,
    /// Where the dialects give one statement different meanings.
    pub dialect: Dialect,
}

/// Whether a script can reach the settings of channels and alarms that may change while it runs.
#[derive(Clone, Copy, PartialEq)]
pub enum SettingAccess {
    None,
    Read,
    Assign,
}

impl<'i, 'm> InstanceLowering<'i, 'm> {
    /// The alarms from `first_alarm` on that exist by now count as the instance's.
    pub fn new(builder: &'i mut Builder<'m>, path: &'i str, first_alarm: usize) -> Self {
        let alarms = first_alarm..builder.app.alarms.len();
        Self {
            builder,
            path,
            alarms,
            calls: CallGraph::default(),
            settings: SettingAccess::None,
            dialect: Dialect::Ultra,
        }
    }

    /// The full name of something that the instance calls by these names, with dots between them.
    pub fn qualify(&self, names: &[&str]) -> String {
        plantroom_frontend::ir::qualify(self.path, &names.join("."))
    }

    /// A hidden slot. Stored state is matched by its label, which is the instance's full name and then `what`.
    pub fn memory(&mut self, what: &str) -> Slot {
        if self.path.is_empty() {
            return self.builder.memory(what, 0.0);
        }
        self.builder.memory(&format!("{} {what}", self.path), 0.0)
    }

    /// Always returns none, to end a step that has failed.
    pub fn report<T>(&mut self, diagnostic: Diagnostic) -> Option<T> {
        self.builder.report(diagnostic);
        None
    }

    /// Adds a name to `scope`. Of two that are alike, the one that is declared first stays.
    pub fn declare<'a>(&mut self, scope: &mut Scope<'a>, name: Name<'a>, symbol: Symbol<'a>) {
        self.builder.charge(1, name.span);
        // A name that the parser could not read has been reported.
        if name.text.is_empty() {
            return;
        }
        if let Some(&(_, other)) = scope.get(name.text) {
            let first = other.min(name.span);
            let second = other.max(name.span);
            let message = format!("`{}` is declared twice", name.text);
            let twice = Diagnostic::new(Code::DuplicateName, second, message);
            self.builder
                .report(twice.related(first, "first declared here").help("rename or remove one"));
            return;
        }
        self.note_declaration(name, &symbol);
        scope.insert(name.text, (symbol, name.span));
    }

    /// A size, which must be written as a number since it is fixed when the script is compiled.
    pub fn whole_number(
        &mut self,
        expression: &Expression,
        what: &str,
        range: RangeInclusive<u32>,
    ) -> Option<u32> {
        if let ExpressionKind::Missing = expression.kind {
            return None;
        }
        if let ExpressionKind::Number(number) = expression.kind {
            let whole = number as u32;
            if number == f64::from(whole) && range.contains(&whole) {
                return Some(whole);
            }
        }
        let message = format!("this cannot be {what}");
        let help = format!("write a whole number from {} to {}", range.start(), range.end());
        self.report(Diagnostic::new(Code::OutOfRange, expression.span, message).help(help))
    }

    /// To be called once all of the instance's functions have been lowered.
    pub fn report_recursion(&mut self) {
        for span in self.calls.recursive() {
            let message = "this leads back to itself, so the tick would never end";
            let help = "recursion is not allowed; keep state in a variable and go on next tick";
            self.builder.report(Diagnostic::new(Code::Recursion, span, message).help(help));
        }
    }
}
