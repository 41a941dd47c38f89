//! `DEVICE`: one device's name, type, interval codes and parameters.

use plantroom_base::diagnostic::{Code, Diagnostic};

use crate::script::lexer::{Token, TokenKind};
use crate::script::parser::Parser;
use crate::script::scope::symbol::Scope;
use crate::script::syntax::{ExpressionKind, Name};
use crate::wmpro::constant;
use crate::wmpro::objects::{Class, Object};
use crate::wmpro::syntax::DeviceInitialisation;
use crate::wmpro::words::WMPRO_PARTS;

/// The code of the longest interval that a telegram can have.
const LAST_INTERVAL_CODE: u32 = 122;

/// The heading that a device's entries stand under.
#[derive(Clone, Copy)]
enum EntryList {
    /// `ACTIONS`: each telegram's interval code.
    Actions,
    /// `INIT`: each parameter's value.
    Parameters,
}

impl<'a> Parser<'a, '_> {
    /// A device, after its keyword.
    pub(super) fn device_initialisation(
        &mut self,
        opening: Token,
    ) -> Option<DeviceInitialisation<'a>> {
        let first = self.peek();
        let Some(object @ Object { class: Class::Device, .. }) = Object::named(first.text) else {
            self.expected("a device like `DEV[1]`", &[]);
            self.skip_until(&["END"]);
            return None;
        };
        let mut device = DeviceInitialisation {
            object,
            span: first.span,
            title: "",
            type_id: Name { text: "", span: first.span },
            codes: Vec::new(),
            parameters: Vec::new(),
        };
        self.device_entries(&mut device);
        self.end(opening);
        Some(device)
    }

    /// Takes what it knows in any order, and passes over the rest as punctuation.
    fn device_entries(&mut self, device: &mut DeviceInitialisation<'a>) {
        let mut list = None;
        while !self.sees_end_of_device() {
            let token = self.advance();
            match (token.text, token.kind, list) {
                ("TYPEID", ..) => {
                    self.eat(":=");
                    device.type_id = self.advance().into();
                }
                ("AUTOMATIC", _, None) => {
                    let reason = "no device is found by itself here, so this one is always there";
                    self.no_effect(token.span, "`AUTOMATIC`", reason);
                }
                ("ACTIONS", ..) => list = Some(EntryList::Actions),
                ("INIT", ..) => list = Some(EntryList::Parameters),
                (_, TokenKind::Text(title), _) => device.title = title,
                (_, TokenKind::Word, Some(list)) => self.device_entry(token.into(), list, device),
                _ => {}
            }
        }
    }

    /// The number after `name`.
    fn device_entry(
        &mut self,
        name: Name<'a>,
        list: EntryList,
        device: &mut DeviceInitialisation<'a>,
    ) {
        if matches!(self.peek().kind, TokenKind::Symbol(":=" | "=" | ":" | "(")) {
            self.advance();
        }
        let expression = self.expression();
        let number = match constant::evaluate(&expression, &Scope::new()) {
            Ok(number) => number,
            // The parser has said what is missing.
            Err(_) if matches!(expression.kind, ExpressionKind::Missing) => return,
            Err(_) => {
                let message = "this needs a number, or an expression of numbers";
                self.diagnostics.push(Diagnostic::new(Code::WrongValue, expression.span, message));
                return;
            }
        };
        let code = number as u32;
        match list {
            EntryList::Parameters => device.parameters.push((name, number)),
            EntryList::Actions if number == f64::from(code) && code <= LAST_INTERVAL_CODE => {
                device.codes.push((name, code));
            }
            EntryList::Actions => {
                let wrong =
                    Diagnostic::new(Code::OutOfRange, expression.span, "this is no interval code");
                let help = format!("write a whole number from 0 to {LAST_INTERVAL_CODE}");
                self.diagnostics.push(wrong.help(help));
            }
        }
    }

    /// `NAME` starts a script's heading, but may also stand before a device's title.
    fn sees_end_of_device(&self) -> bool {
        self.is_done() || (self.sees_any(WMPRO_PARTS) && !self.sees_keyword("NAME"))
    }
}
