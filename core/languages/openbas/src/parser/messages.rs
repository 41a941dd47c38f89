//! Reads mails and text messages. The lexer has already taken their addresses and their words as free text.

use plantroom_base::diagnostic::Code;
use plantroom_model::app::{Letter, is_mail_address, is_phone_number};

use super::Parser;
use super::fault::{Parsed, fault};
use crate::syntax::{Sms, StatementKind};
use crate::vendor_error::VendorError;

/// Every mistake in a message is given the number of a plain syntax error.
const SYNTAX: VendorError = VendorError(10);

impl Parser<'_, '_> {
    /// What follows `E_MAIL`. A subject or a body belongs to the mail above it, and is no statement of its own.
    pub(super) fn mail(&mut self) -> Parsed<Option<StatementKind>> {
        if let Some(part) = self.eat_any(&["E_MAIL_SUBJECT", "E_MAIL_BODY"]) {
            self.add_to_last_mail(part)?;
            return Ok(None);
        }
        let trigger = self.object("what sends the mail", SYNTAX)?;
        let mut letter = Letter::default();
        while letter.to.is_empty() || self.peek().is_some() {
            let recipients = match self.expect(&["TO", "CC", "BCC"], SYNTAX)? {
                "TO" => &mut letter.to,
                "CC" => &mut letter.cc,
                _ => &mut letter.bcc,
            };
            recipients.push(self.address("a mail address", is_mail_address)?);
        }
        Ok(Some(StatementKind::Mail(trigger, letter)))
    }

    /// What follows the first `SMS_TEXT`. The second starts the text.
    pub(super) fn sms(&mut self) -> Parsed<Sms> {
        let trigger = self.object("what sends the text", SYNTAX)?;
        self.expect(&["TO"], SYNTAX)?;
        let number = self.address("a phone number like `+15555550100`", is_phone_number)?;
        let mut repeats = 0;
        let mut minutes_between = 1;
        loop {
            match self.expect(&["SMS_TEXT", "SMS_REPEAT", "SMS_RATE"], SYNTAX)? {
                "SMS_REPEAT" => {
                    repeats = self.whole_number(0..=10, "the number of repeats", SYNTAX)?.value;
                }
                "SMS_RATE" => {
                    minutes_between =
                        self.whole_number(1..=255, "the time between repeats", SYNTAX)?.value;
                }
                _ => break,
            }
        }
        Ok(Sms { trigger, number, repeats, minutes_between, text: self.rest_as_text() })
    }

    fn add_to_last_mail(&mut self, part: &str) -> Parsed<()> {
        let span = self.previous();
        let text = self.rest_as_text();
        for statement in self.program.statements.iter_mut().rev() {
            let StatementKind::Mail(_, letter) = &mut statement.kind else { continue };
            match part {
                "E_MAIL_BODY" => letter.body = text,
                _ => letter.subject = text,
            }
            return Ok(());
        }
        let message = "this needs a line like `E_MAIL RES_BIT_1 TO name@example.com` above it";
        fault(Code::Unexpected, span, message, SYNTAX)
    }

    fn address(&mut self, what: &str, is_valid: fn(&str) -> bool) -> Parsed<String> {
        self.eat("=");
        match self.peek() {
            Some(token) if is_valid(token.text) => {
                self.position += 1;
                Ok(token.text.to_owned())
            }
            _ => Err(self.expected(what, SYNTAX)),
        }
    }

    /// Lines that are joined with `\` are read as one, with a space between them.
    pub(super) fn rest_as_text(&mut self) -> String {
        let lines: Vec<_> = self.tokens[self.position..].iter().map(|token| token.text).collect();
        self.position = self.tokens.len();
        lines.join(" ")
    }
}
