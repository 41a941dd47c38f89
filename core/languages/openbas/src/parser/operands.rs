//! Reads operands: objects, names and numbers, alone or as a list of settings.

use std::ops::RangeInclusive;

use plantroom_base::diagnostic::Code;
use plantroom_base::project::Spanned;

use super::Parser;
use super::fault::{Allowed, Parsed, fault};
use crate::lexer::{Token, TokenKind};
use crate::objects::ObjectWord;
use crate::syntax::{Mention, Operand, Settings, Target, Value};
use crate::vendor_error::VendorError;

impl Parser<'_, '_> {
    pub(super) fn sees_operand(&self) -> bool {
        let kind = self.peek().map(|token| token.kind);
        matches!(kind, Some(TokenKind::Name | TokenKind::Object(_) | TokenKind::Number(_)))
            || self.constant_ahead().is_some()
    }

    /// A word that stands for a number, or a minus that touches one; with its count of tokens.
    pub(super) fn constant_ahead(&self) -> Option<(f64, usize)> {
        match self.word() {
            "ON" | "CLOSED" | "TRUE" => Some((1.0, 1)),
            "OFF" | "OPEN" | "FALSE" => Some((0.0, 1)),
            "-" => match self.tokens[self.position..] {
                [sign, Token { kind: TokenKind::Number(number), span, .. }, ..]
                    if sign.span.end == span.start =>
                {
                    Some((-number, 2))
                }
                _ => None,
            },
            _ => None,
        }
    }

    pub(super) fn operand(&mut self, error: VendorError) -> Parsed<Operand> {
        let token = match self.peek() {
            Some(token) if self.sees_operand() => token,
            _ => return Err(self.expected("an object, a name or a number", error)),
        };
        if let Some((number, token_count)) = self.constant_ahead() {
            self.position += token_count;
            return Ok(Operand {
                value: Value::Number(number),
                span: token.span.to(self.previous()),
            });
        }
        let value = self.value_of(token)?;
        self.position += 1;
        Ok(Operand { value, span: token.span })
    }

    /// An object of any class. `what` is what a message calls it.
    pub(super) fn object(&mut self, what: &str, error: VendorError) -> Parsed<Target> {
        self.operand_as(what, error, Operand::target)
    }

    pub(super) fn object_among(&mut self, allowed: Allowed, error: VendorError) -> Parsed<Target> {
        self.operand_as(allowed.description, error, |operand| {
            operand.target().filter(|target| allowed.classes.contains(&target.object.class))
        })
    }

    /// An object that a statement may assign.
    pub(super) fn writable(&mut self) -> Parsed<Target> {
        let target = self.object("an object or a name to assign", VendorError(25))?;
        if target.object.class.is_input() {
            let message = format!("`{}` is an input, and cannot be assigned", target.object);
            return fault(Code::ReadOnly, target.span, message, VendorError(26));
        }
        Ok(target)
    }

    /// With or without a `=` before it.
    pub(super) fn number(&mut self, what: &str, error: VendorError) -> Parsed<Spanned<f64>> {
        self.eat("=");
        self.operand_as(what, error, |operand| {
            Some(Spanned { value: operand.number()?, span: operand.span })
        })
    }

    pub(super) fn whole_number(
        &mut self,
        range: RangeInclusive<u16>,
        what: &str,
        error: VendorError,
    ) -> Parsed<Spanned<u16>> {
        let Spanned { value, span } = self.number(what, error)?;
        let whole = value as u16;
        if value != f64::from(whole) || !range.contains(&whole) {
            let message = format!("{what} is from {} to {}", range.start(), range.end());
            return fault(Code::OutOfRange, span, message, error);
        }
        Ok(Spanned { value: whole, span })
    }

    /// The rest of the line, in any order. Each of `keys` has an operand, and each of `flags` has none.
    pub(super) fn settings(
        &mut self,
        keys: &[&'static str],
        flags: &[&'static str],
        error: VendorError,
    ) -> Parsed<Settings> {
        let words = [keys, flags].concat();
        let mut settings = Settings::default();
        while self.peek().is_some() {
            let key = self.expect(&words, error)?;
            let span = self.previous();
            if settings.has(key) {
                let message = format!("`{}` is given twice", self.program.language.spell(key));
                return fault(Code::DuplicateName, span, message, error);
            }
            let operand = if flags.contains(&key) {
                Operand { value: Value::Number(1.0), span }
            } else {
                self.eat("=");
                self.operand(error)?
            };
            settings.0.push((key, operand));
        }
        Ok(settings)
    }

    /// Settings by their keywords, or the operands alone in the order of `keys`.
    pub(super) fn named_or_ordered_settings(
        &mut self,
        keys: &[&'static str],
        error: VendorError,
    ) -> Parsed<Settings> {
        if !self.sees_operand() {
            return self.settings(keys, &[], error);
        }
        let mut settings = Settings::default();
        for key in keys {
            if self.sees_operand() {
                settings.0.push((key, self.operand(error)?));
            }
        }
        Ok(settings)
    }

    /// Names all of `keys` that are left out, in one message.
    pub(super) fn require(
        &self,
        settings: &Settings,
        keys: &[&'static str],
        error: VendorError,
    ) -> Parsed<()> {
        let missing: Vec<_> = keys
            .iter()
            .filter(|key| !settings.has(key))
            .map(|key| format!("`{}`", self.program.language.spell(key)))
            .collect();
        if missing.is_empty() {
            return Ok(());
        }
        let message = format!("this also needs {}", missing.join(" and "));
        fault(Code::MissingKey, self.span_so_far(), message, error)
    }

    /// What an operand of one token stands for. Each mention of an object is noted for the editor.
    fn value_of(&mut self, token: Token) -> Parsed<Value> {
        match token.kind {
            TokenKind::Number(number) | TokenKind::Object(ObjectWord::Constant(number)) => {
                Ok(Value::Number(number))
            }
            TokenKind::Object(ObjectWord::OutOfRange(highest)) => {
                let message = format!("there is no `{}`; they go up to {highest}", token.text);
                fault(Code::OutOfRange, token.span, message, VendorError(19))
            }
            TokenKind::Object(ObjectWord::Object(object)) => {
                self.program.mentions.push(Mention { span: token.span, object, declaration: None });
                Ok(Value::Object(object))
            }
            _ => self.value_named(token),
        }
    }

    /// An operand that `narrow` accepts.
    fn operand_as<T>(
        &mut self,
        what: &str,
        error: VendorError,
        narrow: impl FnOnce(Operand) -> Option<T>,
    ) -> Parsed<T> {
        let start = self.position;
        if self.sees_operand()
            && let Some(narrowed) = narrow(self.operand(error)?)
        {
            return Ok(narrowed);
        }
        // The message points at the operand, and not past it.
        self.position = start;
        Err(self.expected(what, error))
    }
}
