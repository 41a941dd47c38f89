//! Leaves out what stands after an `END`, so that neither the lowering nor the ladder sees it.

use std::collections::BTreeSet;

use plantroom_base::diagnostic::{Code, Diagnostic, Diagnostics};

use crate::syntax::{Action, Statement, StatementKind};

/// After an `END`, only a subroutine or a label that is jumped to starts code again.
///
/// Each stretch that is left out gets one warning.
pub fn drop_unreachable(statements: &mut Vec<Statement>, diagnostics: &mut Diagnostics) {
    // Jumps only go forwards, so one pass sees every jump before its label.
    let mut jumped_to = BTreeSet::new();
    let mut has_ended = false;
    let mut has_warned = false;
    for statement in std::mem::take(statements) {
        match &statement.kind {
            StatementKind::Subroutine(_) => has_ended = false,
            StatementKind::Label(name) if jumped_to.contains(&name.value.to_uppercase()) => {
                has_ended = false;
            }
            StatementKind::SubroutineEnd => {
                has_ended = true;
                statements.push(statement);
                continue;
            }
            // A second `END` is harmless.
            StatementKind::Act(Action::End) if has_ended => continue,
            _ => {}
        }
        if has_ended {
            if !has_warned {
                let message = "this stands after the end, and is left out";
                let warning = Diagnostic::new(Code::NoEffect, statement.span, message);
                diagnostics.push(warning.help("move it above the `END`, or into a subroutine"));
                has_warned = true;
            }
            continue;
        }
        for action in statement.kind.actions() {
            if let Action::Jump(name) = action {
                jumped_to.insert(name.value.to_uppercase());
            }
        }
        has_ended = matches!(statement.kind, StatementKind::Act(Action::End));
        has_warned = false;
        statements.push(statement);
    }
}
