//! Device types: `DEVICETYPE`, `AEADEVICE` and `WMSHAREDEVICE`, with their telegrams.

use plantroom_fieldbus::{Framing, LineSettings, MAX_FRAME, Parity};
use plantroom_model::app::Presentation;

use super::Parser;
use crate::script::lexer::{Token, TokenKind};
use crate::script::syntax::{DeviceType, DeviceValue, FieldKind, Name, Telegram};
use crate::script::words::DEVICE_PARTS;

/// What holds where a type has no `CHRGAPTIMEOUT`, and a telegram no `TIMEOUT`.
const DEFAULT_GAP: u16 = 4;
const DEFAULT_TIMEOUT_MS: u32 = 1000;

const PARITIES: [(&str, Parity); 3] =
    [("NONE", Parity::None), ("EVEN", Parity::Even), ("ODD", Parity::Odd)];

impl<'a> Parser<'a, '_> {
    /// A device type, after the keyword `opening`, which has told its `framing`.
    pub fn device_type(&mut self, opening: Token, framing: Framing) -> DeviceType<'a> {
        let name = self.block_name(opening);
        let mut device = DeviceType {
            name,
            title: name.text,
            framing,
            gap: DEFAULT_GAP,
            ..DeviceType::default()
        };
        self.device_heading(&mut device);
        if framing == Framing::Wmshare {
            while self.eat_keyword("KEY") {
                self.shared_value(&mut device);
            }
        } else {
            self.device_parts(&mut device);
        }
        self.eat_keyword("END");
        if self.previous().text.eq_ignore_ascii_case("END") {
            self.semicolon();
        } else {
            self.unclosed(opening.span, opening.text, "END;", self.peek().span);
        }
        device
    }

    /// `NAMED "…"` and `TYPEID n` in either order, and then `IS`.
    fn device_heading(&mut self, device: &mut DeviceType<'a>) {
        loop {
            if self.eat_keyword("NAMED") {
                let mut shown = Presentation::default();
                device.title = self.title(&mut shown).unwrap_or(device.name.text);
                device.title_translations = shown.translations;
            } else if self.eat_keyword("TYPEID") {
                device.type_id = Some(self.advance().text);
            } else {
                break;
            }
        }
        self.expect_keyword("IS");
    }

    /// After `KEY`: our name for a value and then the other controller's, each in quotes or not.
    fn shared_value(&mut self, device: &mut DeviceType<'a>) {
        if let Some(name) = self.name_or_text()
            && let Some(key) = self.name_or_text()
        {
            let presentation = Presentation::default();
            device.values.push(DeviceValue { name, kind: FieldKind::Output, presentation });
            device.keys.push(key.text);
        }
        self.eat(";");
    }

    fn name_or_text(&mut self) -> Option<Name<'a>> {
        match self.peek().kind {
            TokenKind::Text(text) => Some(Name { text, span: self.advance().span }),
            _ => self.name(),
        }
    }

    fn device_parts(&mut self, device: &mut DeviceType<'a>) {
        while !self.is_done() && !self.sees_any(&["END", "DEVICETYPE", "AEADEVICE", "APPLICATION"])
        {
            let opening = self.peek();
            match self.eat_any(DEVICE_PARTS) {
                Some("PARAMETER") => self.device_values(FieldKind::Input, &mut device.values),
                Some("PUBLIC") => self.device_values(FieldKind::Output, &mut device.values),
                Some("PRIVATE") => self.device_values(FieldKind::Private, &mut device.values),
                Some("TELEGRAM") => device.telegrams.push(self.telegram(opening, device.framing)),
                Some("SCHEDULER") => {
                    self.expect_keyword("BEGIN");
                    device.scheduler = Some(self.block());
                    self.end(opening);
                }
                Some(setting) => self.device_setting(setting, device),
                None => {
                    self.expected(
                        "`PUBLIC`, `BAUDRATE`, `TELEGRAM` or another part of a device type",
                        DEVICE_PARTS,
                    );
                    self.advance();
                    self.skip_until(&[DEVICE_PARTS, &["END"]].concat());
                }
            }
        }
    }

    fn device_setting(&mut self, setting: &str, device: &mut DeviceType) {
        let line = &mut device.line;
        match setting {
            "BAUDRATE" => line.baud = self.whole(LineSettings::BAUD_RATES),
            "DATABITS" => line.data_bits = self.whole(7..=8) as u8,
            "STOPPBITS" | "STOPBITS" => line.stop_bits = self.whole(1..=2) as u8,
            "PARITY" => line.parity = self.one_of(&PARITIES),
            "CHRGAPTIMEOUT" => device.gap = self.whole(1..=10_000) as u16,
            "POSTBYTES" => device.checksum.trailer = self.byte_count(),
            _ => self.checksum(&mut device.checksum),
        }
        self.semicolon();
    }

    fn device_values(&mut self, kind: FieldKind, values: &mut Vec<DeviceValue<'a>>) {
        self.declarations(&[DEVICE_PARTS, &["END"]].concat(), |parser, name| {
            let presentation =
                if parser.eat(":") { parser.presentation() } else { Presentation::default() };
            values.push(DeviceValue { name, kind, presentation });
        });
    }

    fn telegram(&mut self, opening: Token, framing: Framing) -> Telegram<'a> {
        // An AeACom device's telegram needs no name.
        let mut name = Name { text: "Message", span: opening.span };
        if framing == Framing::Serial || !self.sees_any(&["MESSAGE", "IS"]) {
            name = self.name().unwrap_or(name);
        }
        let mut title = Presentation::default();
        if self.eat_keyword("NAMED") {
            self.title(&mut title);
        }
        let mut telegram = Telegram {
            name,
            title,
            question: Vec::new(),
            answer: Vec::new(),
            sizes: (1, MAX_FRAME as u16),
            timeout_ms: DEFAULT_TIMEOUT_MS,
        };
        if framing == Framing::Slots {
            self.message_and_acknowledgement(&mut telegram);
        } else {
            self.question_and_answer(&mut telegram);
        }
        self.end(opening);
        telegram
    }

    fn message_and_acknowledgement(&mut self, telegram: &mut Telegram<'a>) {
        self.eat_keyword("IS");
        self.expect_keyword("MESSAGE");
        if let Some((least, most)) = self.sizes() {
            // A message may be shorter than the one size that is given.
            telegram.sizes = if least == most { (1, most) } else { (least, most) };
        }
        telegram.answer = self.block_until(&["ACKNOWLEDGE"]);
        self.expect_keyword("ACKNOWLEDGE");
        telegram.question = self.block();
    }

    fn question_and_answer(&mut self, telegram: &mut Telegram<'a>) {
        self.expect_keyword("IS");
        self.expect_keyword("QUESTION");
        telegram.question = self.block_until(&["ANSWER", "TIMEOUT", "TELEGRAM"]);
        self.expect_keyword("ANSWER");
        if let Some(sizes) = self.sizes() {
            telegram.sizes = sizes;
        }
        telegram.answer = self.block_until(&["TIMEOUT", "TELEGRAM"]);
        if self.expect_keyword("TIMEOUT") {
            telegram.timeout_ms = self.whole(1..=60_000);
            self.eat(";");
        }
    }

    /// `SIZE 7` or `SIZE 7 TO 9`, as the least and the most.
    fn sizes(&mut self) -> Option<(u16, u16)> {
        if !self.eat_keyword("SIZE") {
            return None;
        }
        let least = self.byte_count();
        if !self.eat_keyword("TO") {
            return Some((least, least));
        }
        let most = self.whole(least.into()..=MAX_FRAME as u32) as u16;
        Some((least, most))
    }
}
