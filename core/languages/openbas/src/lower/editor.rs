//! Tells the editor's index of labels and of what may be typed. Where no editor has asked, it does nothing.

use plantroom_base::project::{File, Span};
use plantroom_frontend::index::{CURSOR, Candidate, Meaning};
use plantroom_frontend::ir::Builder;

use crate::syntax::{Mention, Program, StatementKind};

pub const LABEL: &str = "a label";
pub const SUBROUTINE: &str = "a subroutine";
const CONSTANT: &str = "a constant";

/// Notes that the word at `span` is the label, the subroutine or the constant that is declared at `declaration`.
pub fn mention(builder: &mut Builder, span: Span, declaration: Span, what: &'static str) {
    if let Some(index) = &mut builder.index {
        index.mention(span, Meaning { what, declaration: Some(declaration), slot: None });
    }
}

pub fn mention_constants(builder: &mut Builder, program: &Program) {
    for constant in &program.constants {
        let declaration = constant.name.span;
        for &span in [declaration].iter().chain(&constant.uses) {
            mention(builder, span, declaration, CONSTANT);
        }
    }
}

/// Every name holds in the whole program, so it does not matter where in it the cursor is.
pub fn offer_completions(builder: &mut Builder, files: &[File], program: &Program) {
    let Some(index) = &mut builder.index else { return };
    if !files.iter().any(|file| file.text.contains(CURSOR)) {
        return;
    }
    let mut candidates = Vec::new();
    for definition in &program.definitions {
        candidates.push(Candidate::new(&definition.name.value, definition.object.class.describe()));
    }
    for constant in &program.constants {
        candidates.push(Candidate::new(&constant.name.value, CONSTANT));
    }
    for statement in &program.statements {
        match &statement.kind {
            StatementKind::Label(name) => candidates.push(Candidate::new(&name.value, LABEL)),
            StatementKind::Subroutine(name) => {
                candidates.push(Candidate::new(&name.value, SUBROUTINE));
            }
            _ => {}
        }
    }
    for Mention { object, .. } in &program.mentions {
        let spelling = object.spelt_in(program.language);
        candidates.push(Candidate::new(&spelling, object.class.describe()));
    }
    for keyword in program.language.keywords() {
        candidates.push(Candidate::new(keyword, "a keyword"));
    }
    index.offer(candidates);
}
