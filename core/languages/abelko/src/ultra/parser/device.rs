//! Device types: `DEVICETYPE`, `AEADEVICE` and `WMSHAREDEVICE`.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_fieldbus::{Checksum, Crc, Framing, LineSettings, MAX_FRAME, Parity, Sum};
use plantroom_model::app::Presentation;

use super::Parser;
use crate::ultra::lexer::{Kind, Token};
use crate::ultra::syntax::*;
use crate::ultra::words::DEVICE_PARTS;

impl<'a> Parser<'a, '_> {
    pub(super) fn device_type(&mut self, opening: Token, framing: Framing) -> DeviceType<'a> {
        let name = self.name().unwrap_or(Name { text: "", span: opening.span });
        let mut device =
            DeviceType { name, title: name.text, framing, gap: 4, ..DeviceType::default() };
        loop {
            if self.eat_keyword("NAMED") {
                device.title = self.quoted().unwrap_or(name.text);
                self.translations(&mut Presentation::default());
            } else if self.eat_keyword("TYPEID") {
                device.type_id = Some(self.advance().text);
            } else {
                break;
            }
        }
        self.expect_keyword("IS");
        while framing == Framing::Wmshare && self.eat_keyword("KEY") {
            self.shared_value(&mut device);
        }
        while framing != Framing::Wmshare
            && !self.is_done()
            && !self.sees_any(&["END", "DEVICETYPE", "AEADEVICE", "APPLICATION"])
        {
            if self.device_part(&mut device).is_none() {
                self.expected(
                    "`PUBLIC`, `BAUDRATE`, `TELEGRAM` or another part of a device type",
                    DEVICE_PARTS,
                );
                self.advance();
                self.skip_until(&[DEVICE_PARTS, &["END"]].concat());
            }
        }
        self.eat_keyword("END");
        if !self.previous().text.eq_ignore_ascii_case("END") {
            self.unclosed(opening.span, opening.text, "END;", self.peek().span);
        } else {
            self.semicolon();
        }
        device
    }

    /// `KEY Outdoor "OUTDOOR";`, where each may stand in quotes or not.
    fn shared_value(&mut self, device: &mut DeviceType<'a>) {
        let mut word = || match self.peek().kind {
            Kind::Text(text) => Some(Name { text, span: self.advance().span }),
            _ => self.name(),
        };
        if let Some((name, key)) = word().and_then(|name| Some((name, word()?))) {
            device.values.push(DeviceValue {
                name,
                kind: FieldKind::Output,
                presentation: Presentation::default(),
            });
            device.keys.push(key.text);
        }
        self.eat(";");
    }

    fn device_part(&mut self, device: &mut DeviceType<'a>) -> Option<()> {
        let opening = self.peek();
        let part = *DEVICE_PARTS.iter().find(|part| self.eat_keyword(part))?;
        let line = &mut device.line;
        match part {
            "PARAMETER" | "PUBLIC" | "PRIVATE" => self.device_values(part, &mut device.values),
            "TELEGRAM" => device.telegrams.push(self.telegram(opening, device.framing)),
            "SCHEDULER" => {
                self.expect_keyword("BEGIN");
                device.scheduler = Some(self.block());
                self.end(opening);
            }
            setting => {
                match setting {
                    "BAUDRATE" => line.baud = self.whole(LineSettings::BAUD_RATES),
                    "DATABITS" => line.data_bits = self.whole(7..=8) as u8,
                    "STOPPBITS" | "STOPBITS" => line.stop_bits = self.whole(1..=2) as u8,
                    "PARITY" => {
                        line.parity = self.one_of(&[
                            ("NONE", Parity::None),
                            ("EVEN", Parity::Even),
                            ("ODD", Parity::Odd),
                        ])
                    }
                    "CHRGAPTIMEOUT" => device.gap = self.whole(1..=10_000) as u16,
                    "POSTBYTES" => {
                        device.checksum.trailer = self.whole(0..=MAX_FRAME as u32) as u16
                    }
                    _ => self.checksum(&mut device.checksum),
                }
                self.semicolon();
            }
        }
        Some(())
    }

    fn device_values(&mut self, section: &str, values: &mut Vec<DeviceValue<'a>>) {
        let kind = match section {
            "PARAMETER" => FieldKind::Input,
            "PUBLIC" => FieldKind::Output,
            _ => FieldKind::Private,
        };
        self.declarations(&[DEVICE_PARTS, &["END"]].concat(), |parser, name| {
            let mut presentation = Presentation::default();
            if parser.eat(":") {
                parser.presentation(&mut presentation);
            }
            values.push(DeviceValue { name, kind, presentation });
        });
    }

    /// `"Flow" ["m³/h"] DEC2 | (sv) "Flöde"`
    fn presentation(&mut self, shown: &mut Presentation) {
        shown.description = self.quoted().unwrap_or_default().to_owned();
        if self.eat("[") {
            shown.unit = self.quoted().unwrap_or_default().to_owned();
            self.expect("]");
        }
        if self.peek().kind == Kind::Word && self.peek().indent.is_none() {
            let decimals = self
                .peek()
                .text
                .strip_prefix("DEC")
                .and_then(|digit| digit.parse().ok())
                .filter(|&n: &u8| n <= 9);
            match self.peek().text {
                "INT" => shown.decimals = Some(0),
                "ENUM" => {
                    shown.labels = std::mem::take(&mut shown.unit)
                        .split(',')
                        .map(|label| label.trim().to_owned())
                        .collect()
                }
                "FLOAT" | "SCIENTIFIC" => {}
                _ if decimals.is_some() => shown.decimals = decimals,
                _ => {
                    _ = self.expected(
                        "a format: `INT`, `DEC1` to `DEC9`, `FLOAT` or `ENUM`",
                        &["INT", "DEC1", "ENUM", "FLOAT"],
                    )
                }
            }
            self.advance();
        }
        self.translations(shown);
    }

    fn translations(&mut self, shown: &mut Presentation) {
        while self.eat("|") && self.expect("(") {
            let key = self.advance().text;
            self.expect(")");
            let text = self.quoted().unwrap_or_default();
            match key {
                "NODE" => shown.node = text.to_owned(),
                "MENU" => shown.menu = text.eq_ignore_ascii_case("YES"),
                _ => shown.translations.push((key.to_owned(), text.to_owned())),
            }
        }
    }

    fn checksum(&mut self, checksum: &mut Checksum) {
        let kinds = [
            ("NONE", Sum::None),
            ("SUM8", Sum::Bytes8),
            ("ZSUM8", Sum::Zero8),
            ("SUM16", Sum::Bytes16),
            ("ZSUM16", Sum::Zero16),
            ("MODBUS", Sum::Crc16(Crc::MODBUS)),
            ("CRC8", Sum::Crc8(Crc::default())),
            ("CRC16", Sum::Crc16(Crc::default())),
        ];
        checksum.sum = self.one_of(&kinds);
        let span = self.previous().span;
        let largest = if checksum.width() == 1 { 0xff } else { 0xffff };
        while self.peek().kind == Kind::Word {
            match (self.peek().text, &mut checksum.sum) {
                ("SWAPPED", _) => checksum.is_swapped = self.eat_keyword("SWAPPED"),
                ("SKIP", _) => {
                    checksum.skip =
                        self.after_keyword(|parser| parser.whole(0..=MAX_FRAME as u32)) as u16
                }
                ("POSTBYTES", _) => {
                    checksum.trailer =
                        self.after_keyword(|parser| parser.whole(0..=MAX_FRAME as u32)) as u16
                }
                ("POLY", Sum::Crc8(crc) | Sum::Crc16(crc)) => {
                    crc.polynomial = self.after_keyword(|parser| parser.hexadecimal(largest))
                }
                ("INIT", Sum::Crc8(crc) | Sum::Crc16(crc)) => {
                    crc.initial = self.after_keyword(|parser| parser.hexadecimal(largest))
                }
                ("XOR", Sum::Crc8(crc) | Sum::Crc16(crc)) => {
                    crc.final_xor = self.after_keyword(|parser| parser.hexadecimal(largest))
                }
                ("REFIN", Sum::Crc8(crc) | Sum::Crc16(crc)) => {
                    crc.reflects_input = self.eat_keyword("REFIN")
                }
                ("REFOUT", Sum::Crc8(crc) | Sum::Crc16(crc)) => {
                    crc.reflects_output = self.eat_keyword("REFOUT")
                }
                _ => break,
            }
        }
        if let Sum::Crc8(Crc { polynomial: 0, .. }) | Sum::Crc16(Crc { polynomial: 0, .. }) =
            checksum.sum
        {
            let lacking = Diagnostic::new(Code::Unexpected, span, "a CRC needs its polynomial");
            self.report(lacking.help("write it like `CHECKSUM CRC16 POLY 1021 INIT FFFF;`"));
        }
    }

    fn telegram(&mut self, opening: Token, framing: Framing) -> Telegram<'a> {
        let mut name = Name { text: "Message", span: opening.span };
        if framing == Framing::Serial || !self.sees_any(&["MESSAGE", "IS"]) {
            name = self.name().unwrap_or(name);
        }
        if self.eat_keyword("NAMED") {
            self.quoted();
            self.translations(&mut Presentation::default());
        }
        let mut telegram = Telegram {
            name,
            question: Vec::new(),
            answer: Vec::new(),
            sizes: (1, MAX_FRAME as u16),
            timeout_ms: 1000,
        };
        if framing == Framing::Slots {
            self.eat_keyword("IS");
            self.expect_keyword("MESSAGE");
            // A message may be shorter than the size that is given.
            telegram.sizes = self.sizes().map_or(telegram.sizes, |(least, most)| {
                (if least == most { 1 } else { least }, most)
            });
            telegram.answer = self.block_until(&["ACKNOWLEDGE"]);
            self.expect_keyword("ACKNOWLEDGE");
            telegram.question = self.block();
        } else {
            self.expect_keyword("IS");
            self.expect_keyword("QUESTION");
            telegram.question = self.block_until(&["ANSWER", "TIMEOUT", "TELEGRAM"]);
            self.expect_keyword("ANSWER");
            telegram.sizes = self.sizes().unwrap_or(telegram.sizes);
            telegram.answer = self.block_until(&["TIMEOUT", "TELEGRAM"]);
            if self.expect_keyword("TIMEOUT") {
                telegram.timeout_ms = self.whole(1..=60_000);
                self.eat(";");
            }
        }
        self.end(opening);
        telegram
    }

    fn sizes(&mut self) -> Option<(u16, u16)> {
        self.eat_keyword("SIZE").then(|| {
            let least = self.whole(0..=MAX_FRAME as u32);
            let most =
                if self.eat_keyword("TO") { self.whole(least..=MAX_FRAME as u32) } else { least };
            (least as u16, most as u16)
        })
    }

    fn after_keyword<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        self.advance();
        read(self)
    }

    pub(super) fn quoted(&mut self) -> Option<&'a str> {
        let Kind::Text(text) = self.peek().kind else {
            self.expected("text in quotes", &[]);
            return None;
        };
        self.advance();
        Some(text)
    }

    /// A wrong word is reported, and counts as the first choice.
    fn one_of<T: Copy>(&mut self, choices: &[(&str, T)]) -> T {
        let chosen = choices.iter().find(|(keyword, _)| self.eat_keyword(keyword));
        if chosen.is_none() {
            let keywords: Vec<_> = choices.iter().map(|&(keyword, _)| keyword).collect();
            self.expected(&plantroom_base::suggest::list(keywords.iter().copied()), &keywords);
        }
        chosen.unwrap_or(&choices[0]).1
    }

    /// A wrong number is reported, and counts as the least.
    pub(super) fn whole(&mut self, range: std::ops::RangeInclusive<u32>) -> u32 {
        let Kind::Number(number) = self.peek().kind else {
            self.expected("a number", &[]);
            return *range.start();
        };
        let span = self.advance().span;
        if number == f64::from(number as u32) && range.contains(&(number as u32)) {
            return number as u32;
        }
        let wrong =
            Diagnostic::new(Code::OutOfRange, span, format!("{number} is not allowed here"));
        self.diagnostics.push(wrong.help(format!(
            "write a whole number from {} to {}",
            range.start(),
            range.end()
        )));
        *range.start()
    }

    fn hexadecimal(&mut self, largest: u16) -> u16 {
        let token = self.peek();
        let value = match token.kind {
            Kind::Number(number) if token.text.starts_with("HEX") => {
                u16::try_from(number as u32).ok()
            }
            _ => u16::from_str_radix(token.text, 16).ok(),
        };
        let value = value.filter(|&value| value <= largest);
        if value.is_none() {
            self.expected(&format!("hexadecimal digits up to {largest:X}"), &[]);
        }
        if !self.sees(";") {
            self.advance();
        }
        value.unwrap_or(1)
    }
}
