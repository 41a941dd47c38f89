//! A `PROP_CTRL` ramps from whatever its output holds, so another statement that writes there moves the ramp too.

use std::collections::BTreeMap;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{File, Span};
use plantroom_frontend::ir::Builder;

use crate::comments;
use crate::syntax::{BlockKind, Program, StatementKind};

/// A statement whose comment has these words means to do that. Scripts hold them, so they cannot change.
const MEANT: &str = "restarts the ramp";

pub fn warn_of_second_writers(builder: &mut Builder, files: &[File], program: &Program) {
    let mut ramps = BTreeMap::new();
    for statement in &program.statements {
        if let StatementKind::Block(block) = &statement.kind
            && block.kind == BlockKind::Proportional
        {
            ramps.entry(block.target.object).or_insert(statement.span);
        }
    }
    for statement in &program.statements {
        for output in statement.kind.outputs() {
            let Some(&ramp) = ramps.get(&output.object) else { continue };
            if ramp == statement.span || is_meant(files, statement.span) {
                continue;
            }
            let message = format!(
                "`{}` is also the output of a `{}`, which ramps on from what is written here",
                output.object,
                program.language.spell("PROP_CTRL")
            );
            let help = format!(
                "give the block a `RES_FLT` of its own; or if this is meant, end the line with `// {MEANT}`"
            );
            let warning = Diagnostic::new(Code::SecondWriter, output.span, message);
            builder.report(warning.related(ramp, "the block").help(help));
        }
    }
}

fn is_meant(files: &[File], statement: Span) -> bool {
    let Some(file) = files.iter().find(|file| file.id == statement.file) else { return false };
    let comment = comments::at_end_of_line(&file.text[statement.range().end..]);
    comment.is_some_and(|comment| comment.to_lowercase().contains(MEANT))
}
