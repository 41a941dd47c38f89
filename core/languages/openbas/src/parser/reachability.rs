//! Leaves out what stands after an `END` or a `SCRIPT_END`, so that neither the lowering nor the ladder sees it.

use std::collections::BTreeSet;

use plantroom_base::diagnostic::{Code, Diagnostic, Diagnostics};
use plantroom_base::project::FileId;

use crate::syntax::{Action, Statement, StatementKind};

/// After either, only a subroutine, a PLC or a label that is jumped to starts code again. A `SCRIPT_END` reaches no
/// further than its file, and spares what only sets something up.
///
/// Each stretch that is left out gets one warning.
pub fn drop_unreachable(statements: &mut Vec<Statement>, diagnostics: &mut Diagnostics) {
    let mut reach = Reach::default();
    let mut has_warned = false;
    for statement in std::mem::take(statements) {
        match reach.fate_of(&statement) {
            Fate::Kept => {
                has_warned = false;
                statements.push(statement);
            }
            Fate::LeftOut { after } if !has_warned => {
                has_warned = true;
                let message = "this stands after the end, and is left out";
                let help = format!("move it above the `{after}`, or into a subroutine");
                diagnostics
                    .push(Diagnostic::new(Code::NoEffect, statement.span, message).help(help));
            }
            Fate::LeftOut { .. } | Fate::Needless => {}
        }
    }
}

/// What the statements so far mean for the next.
#[derive(Default)]
struct Reach {
    /// Jumps only go forwards, so one pass sees every jump before its label.
    jumped_to: BTreeSet<String>,
    has_ended: bool,
    /// The file that a `SCRIPT_END` has closed.
    closed_file: Option<FileId>,
}

enum Fate {
    Kept,
    /// With the keyword that it stands after.
    LeftOut {
        after: &'static str,
    },
    /// It is dropped, and nothing is lost.
    Needless,
}

impl Reach {
    fn fate_of(&mut self, statement: &Statement) -> Fate {
        let kind = &statement.kind;
        if self.starts_code(kind) {
            self.has_ended = false;
            self.closed_file = None;
        }
        let is_closed = self.closed_file == Some(statement.span.file);
        match kind {
            StatementKind::ScriptStart => self.closed_file = None,
            StatementKind::ScriptEnd => self.closed_file = Some(statement.span.file),
            StatementKind::SubroutineEnd => self.has_ended = true,
            // A second end is harmless.
            StatementKind::Act(Action::End) if self.has_ended => return Fate::Needless,
            StatementKind::Act(Action::End) => self.has_ended = true,
            _ if self.has_ended => return Fate::LeftOut { after: "END" },
            _ if is_closed && !kind.is_setup() => return Fate::LeftOut { after: "SCRIPT_END" },
            _ => self.note_jumps(kind),
        }
        Fate::Kept
    }

    fn starts_code(&self, statement: &StatementKind) -> bool {
        match statement {
            StatementKind::Subroutine(_) | StatementKind::Plc => true,
            StatementKind::Label(name) => self.jumped_to.contains(&name.value.to_uppercase()),
            _ => false,
        }
    }

    fn note_jumps(&mut self, statement: &StatementKind) {
        for action in statement.actions() {
            if let Action::Jump(name) = action {
                self.jumped_to.insert(name.value.to_uppercase());
            }
        }
    }
}
