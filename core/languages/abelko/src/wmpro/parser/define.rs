//! `DEFINE`. A setting's tokens are only gathered here, and are understood when the program is compiled.

use crate::script::lexer::Token;
use crate::script::parser::Parser;
use crate::wmpro::objects::{Class, Object};
use crate::wmpro::syntax::{Definition, Initiator, Property};
use crate::wmpro::words::PROPERTIES;

/// Each of these ends a setting, as the next setting's key does.
const SETTING_ENDS: &[&str] =
    &["END", "DEFINE", "ROUTINE", "PROCEDURE", "SYSTEM", "GROUP", "DEVICE"];

impl<'a> Parser<'a, '_> {
    /// A definition, after its keyword.
    pub(super) fn definition(&mut self, opening: Token) -> Option<Definition<'a>> {
        let name = self.name();
        self.expect_keyword("AS");
        if self.eat_keyword("CONSTANT") {
            let properties = vec![self.property(self.previous())];
            return Some(Definition { name: name?, object: None, properties });
        }
        let object = Object::named(self.peek().text).filter(|object| object.class != Class::Device);
        if object.is_none() {
            self.expected("`CONSTANT`, or an object like `CHANNEL[1]`", &["CONSTANT"]);
            self.skip_until(&["END"]);
        }
        let properties = self.properties();
        self.end(opening);
        Some(Definition { name: name?, object: Some(object?), properties })
    }

    fn properties(&mut self) -> Vec<Property<'a>> {
        let mut properties = Vec::new();
        while !self.is_done() && !self.sees_any(&["END", "DEFINE", "ROUTINE", "PROCEDURE"]) {
            if Object::named(self.peek().text).is_some() || self.sees(";") {
                self.advance();
                continue;
            }
            let is_known = PROPERTIES.contains(&self.peek().text);
            if !is_known {
                self.expected("a setting like `NAME` or `UNIT`", PROPERTIES);
            }
            // An unknown setting is read too, so that the next one is found.
            let key = self.advance();
            let property = self.property(key);
            if is_known {
                properties.push(property);
            }
        }
        properties
    }

    fn property(&mut self, key: Token<'a>) -> Property<'a> {
        let initiator = self.initiator();
        // These have several statements, like `FILTER ON := 5; OFF := 30;`, so a `;` does not end them.
        let is_list = matches!(key.text, "FILTER" | "FLAGS" | "VALUEPAIRS" | "CHANNELS");
        let mut tokens = Vec::new();
        while !self.sees_end_of_setting() && (is_list || self.previous().text != ";") {
            tokens.push(self.advance());
        }
        Property { key: key.into(), initiator, tokens }
    }

    /// A setting with no operator counts as one with `<-`.
    fn initiator(&mut self) -> Initiator {
        if self.eat(":=") {
            return Initiator::Always;
        }
        if self.eat("=") {
            return Initiator::UnlessUsed;
        }
        self.eat("<-");
        Initiator::UnlessEdited
    }

    fn sees_end_of_setting(&self) -> bool {
        // `SYSTEM[1]` is a system input, and no section.
        if self.peek().text == "SYSTEM" && self.ahead(1).text == "[" {
            return false;
        }
        self.is_done() || self.sees_any(SETTING_ENDS) || PROPERTIES.contains(&self.peek().text)
    }
}
