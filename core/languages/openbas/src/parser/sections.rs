//! Reads the words that name a program and divide it into scripts and PLCs. The manual lists them with no syntax, so
//! words that follow one are passed over with a warning, and are never an error.

use plantroom_base::project::Span;

use super::Parser;
use crate::lexer::TokenKind;
use crate::syntax::StatementKind;
use crate::vendor_error::VendorError;

/// A controller with a dual core has so many.
const MOST_PLCS: usize = 3;
const MOST_SCRIPTS: u8 = 10;

impl Parser<'_, '_> {
    /// What follows `CONTROLLER_NAME`, with or without a `=` and quotes.
    pub(super) fn controller_name(&mut self, span: Span) -> Option<StatementKind> {
        let text = self.rest_as_text().replace(char::is_control, " ");
        let name = text.trim_start_matches('=').trim().trim_matches(['"', '“', '”']).trim();
        if name.is_empty() {
            self.warn_of_no_effect(span, "this gives no name", "put the name after the keyword");
            return None;
        }
        Some(StatementKind::ControllerName(name.to_owned()))
    }

    /// What follows `START_PLC`. The PLCs run in the order of the text, so a number only names one.
    pub(super) fn start_of_plc(&mut self, span: Span) -> Option<StatementKind> {
        self.eat("=");
        if matches!(self.peek().map(|token| token.kind), Some(TokenKind::Number(_))) {
            self.position += 1;
        }
        self.pass_over_rest();
        if self.is_in_subroutine {
            let message = "a PLC cannot start within a subroutine, so this has no effect";
            self.warn_of_no_effect(span, message, "end the subroutine first");
            return None;
        }
        // One that stands above all instructions starts the first.
        if self.instruction_count > 0 {
            self.instruction_count = 0;
            self.plc_count += 1;
            if self.plc_count == MOST_PLCS {
                self.warn_of_limit(MOST_PLCS, "PLCs", span, VendorError(74));
            }
        }
        Some(StatementKind::Plc)
    }

    pub(super) fn end_of_script(&mut self) -> StatementKind {
        self.pass_over_rest();
        StatementKind::ScriptEnd
    }

    /// Whether the statement is a word like `SCRIPT_2` alone. Those are not reserved, since scripts use them as names.
    pub(super) fn is_start_of_script(&self) -> bool {
        let [only] = self.tokens[..] else { return false };
        (1..=MOST_SCRIPTS).any(|number| only.text.eq_ignore_ascii_case(&format!("SCRIPT_{number}")))
    }

    fn pass_over_rest(&mut self) {
        let first = self.position;
        if first < self.tokens.len() {
            self.position = self.tokens.len();
            let help = "a comment starts with `//`";
            self.warn_of_no_effect(self.span_from(first), "these words have no effect", help);
        }
    }
}
