//! `CONTROLLER_NAME`: the app's name, which the IDE, mails and the BACnet device show.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_frontend::ir::Builder;

use crate::syntax::{Program, StatementKind};

/// The project file's name goes first, and then the first that a script gives.
pub fn name_app(builder: &mut Builder, program: &Program) {
    for statement in &program.statements {
        let StatementKind::ControllerName(name) = &statement.kind else { continue };
        if builder.app.name.is_empty() {
            builder.app.name.clone_from(name);
        }
        if builder.app.name != *name {
            let message = format!(
                "the gateway is already called `{}`, so this has no effect",
                builder.app.name
            );
            let help = "it has one name, and the `name` in plantroom.toml goes before a script's";
            builder.report(Diagnostic::new(Code::NoEffect, statement.span, message).help(help));
        }
    }
}
