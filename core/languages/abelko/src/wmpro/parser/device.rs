//! `DEVICE`: one device's name, type, interval codes and parameters.

use crate::script::lexer::{Token, TokenKind};
use crate::script::parser::Parser;
use crate::script::syntax::Name;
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
        if self.ahead(1).text == "TO" {
            let reason = "AeACom's slot protocol is not public; add each device to plantroom.toml";
            self.pass_over(opening, "a range of automatic devices", reason);
            return None;
        }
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
        let sign = if self.eat("-") { -1.0 } else { 1.0 };
        match (list, self.peek().kind) {
            (EntryList::Actions, _) => {
                device.codes.push((name, self.whole(0..=LAST_INTERVAL_CODE)))
            }
            (EntryList::Parameters, TokenKind::Number(number)) => {
                device.parameters.push((name, sign * number))
            }
            (EntryList::Parameters, _) => self.expected("a number", &[]),
        }
    }

    /// `NAME` starts a script's heading, but may also stand before a device's title.
    fn sees_end_of_device(&self) -> bool {
        self.is_done() || (self.sees_any(WMPRO_PARTS) && !self.sees_keyword("NAME"))
    }
}
