//! The limits of the vendor's controller. Plantroom does not have them, so each is only a warning, for someone who
//! means to load the script into that controller too.

use std::mem::discriminant;

use plantroom_base::diagnostic::Code;
use plantroom_base::project::{File, Span};

use super::Parser;
use super::fault::Parsed;
use crate::lexer;
use crate::objects::Class;
use crate::syntax::{BlockKind, Statement, StatementKind};
use crate::vendor_error::VendorError;

const MAX_INSTRUCTIONS: usize = 400;
const MAX_LINE: usize = 250;
/// How many statements back those of one kind are counted. It keeps a huge script from taking quadratic time.
const COUNTED_STATEMENTS: usize = 2000;

impl Parser<'_, '_> {
    pub(super) fn warn_of_limit(
        &mut self,
        most: usize,
        what: &str,
        span: Span,
        error: VendorError,
    ) {
        let message = format!("the controller takes at most {most} {what}");
        self.warn_of_refusal(&message, span, error);
    }

    pub(super) fn check_line_lengths(&mut self, file: File) {
        for line in lexer::lines(file) {
            let text = line.text.trim_end();
            if text.chars().count() > MAX_LINE {
                let span = line.span(0..text.len());
                self.warn_of_limit(MAX_LINE, "characters on a line", span, VendorError(5));
            }
        }
    }

    /// Warns at the first statement that is one too many, and not at those after it.
    pub(super) fn count_against_limits(&mut self, statement: &Statement) {
        if statement.kind.is_instruction() {
            self.instruction_count += 1;
            self.program.instruction_numbers.insert(statement.span, self.instruction_count);
            if self.instruction_count == MAX_INSTRUCTIONS + 1 {
                self.warn_of_limit(
                    MAX_INSTRUCTIONS,
                    "instructions",
                    statement.span,
                    VendorError(74),
                );
            }
        }
        self.check_outputs_of_block(&statement.kind);
        let (most, what, error) = match statement.kind {
            StatementKind::Trend(_) => (16, "trends", VendorError(131)),
            StatementKind::Mail(..) => (4, "mails", VendorError(9)),
            StatementKind::Sms(_) => (20, "texts", VendorError(9)),
            StatementKind::Schedule(_) => (400, "schedules", VendorError(51)),
            _ => return,
        };
        let earlier = self.recent_statements();
        let alike =
            earlier.filter(|other| discriminant(&other.kind) == discriminant(&statement.kind));
        if alike.count() == most {
            self.warn_of_limit(most, what, statement.span, error);
        }
    }

    /// From the latest back.
    pub(super) fn recent_statements(&self) -> impl Iterator<Item = &Statement> {
        self.program.statements.iter().rev().take(COUNTED_STATEMENTS)
    }

    pub(super) fn warn_of_refusal(&mut self, message: &str, span: Span, error: VendorError) {
        let warning = error.diagnostic(Code::RefusedByDevice, span, message);
        self.diagnostics.push(warning.help("it runs here all the same"));
    }

    /// The controller sends a value to a remote point only when a statement of its own assigns it.
    fn check_outputs_of_block(&mut self, statement: &StatementKind) {
        let error = match statement {
            StatementKind::Block(block) if block.kind == BlockKind::Proportional => 82,
            StatementKind::Block(block) if block.kind == BlockKind::Stage => 124,
            StatementKind::Block(_) => 102,
            StatementKind::Wave(_) => 67,
            StatementKind::Group(..) => 83,
            _ => return,
        };
        for output in statement.outputs() {
            if output.object.class == Class::Remote {
                let message = "the controller does not take a remote point here";
                self.warn_of_refusal(message, output.span, VendorError(error));
            }
        }
    }

    /// `PLC_COUNTER` says where the next instruction goes. It cannot go back over those that are placed already.
    pub(super) fn skip_to_instruction(&mut self) -> Parsed<()> {
        let first_free = (self.instruction_count + 1).min(MAX_INSTRUCTIONS);
        let free = first_free as u16..=MAX_INSTRUCTIONS as u16;
        let next = self.whole_number(free, "the next instruction's number", VendorError(86))?;
        self.instruction_count = usize::from(next.value) - 1;
        Ok(())
    }
}
