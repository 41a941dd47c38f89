//! Statements that set the controller up: trends, ports, remote points, sensors and messages.

use plantroom_base::diagnostic::Code;
use plantroom_model::app::Letter;

use super::Parser;
use super::cursor::{Parsed, fault, one_of};
use crate::lexer::Kind;
use crate::objects::{Class, Named};
use crate::syntax::*;

const PROTOCOLS: [&str; 7] = [
    "PROTOCOL_MODBUS_MASTER",
    "PROTOCOL_OPTO22_MASTER",
    "PROTOCOL_ASCII_TERMINAL",
    "PROTOCOL_MODBUS_SLAVE",
    "PROTOCOL_OPTO_22_SLAVE",
    "PROTOCOL_N2_OPEN_SLAVE",
    "PROTOCOL_BANCET_MSTP",
];
const NUMBERED: [&str; 6] = [
    "READ_COIL",
    "READ_INPUT_STATUS",
    "READ_INPUT_REGISTER",
    "READ_HOLDING_REGISTER",
    "ANALOG_VALUE",
    "BINARY_VALUE",
];

impl Parser<'_, '_> {
    pub(super) fn trend(&mut self) -> Parsed<StatementKind> {
        let target = self.object("what to record", 129)?;
        one_of(
            &self.settings(&["INTERVAL_MINUTES"], &[], 132)?,
            "INTERVAL_MINUTES",
            &[1, 5, 10, 15, 20, 30, 60],
            130,
        )?;
        Ok(StatementKind::Trend(target))
    }

    pub(super) fn port(&mut self) -> Parsed<StatementKind> {
        let number = self.whole(1..=3, "a port's number", 165)?;
        let flags = [
            &PROTOCOLS[..],
            &["PARITY_NONE", "PARITY_ODD", "PARITY_EVEN", "STOP_BIT_0", "STOP_BIT_1"],
        ]
        .concat();
        let settings = self.settings(&["DEVICE_ADDRESS", "BAUD_RATE"], &flags, 159)?;
        let protocols: Vec<_> =
            PROTOCOLS.iter().enumerate().filter(|(_, word)| settings.get(word).is_some()).collect();
        let [(place, &protocol)] = protocols[..] else {
            return fault(
                Code::WrongArguments,
                number.span,
                "a port has one protocol, like `PROTOCOL_MODBUS_MASTER`",
                159,
            );
        };
        if place >= 3 {
            self.require(&settings, &["DEVICE_ADDRESS"], 160)?;
        }
        let (addresses, error) = match protocol {
            "PROTOCOL_MODBUS_SLAVE" => (1.0..=247.0, 163),
            "PROTOCOL_BANCET_MSTP" => (0.0..=127.0, 164),
            _ => (1.0..=253.0, 157),
        };
        if let Some(address) = settings.get("DEVICE_ADDRESS").filter(|_| {
            settings
                .number("DEVICE_ADDRESS")
                .is_none_or(|number| !addresses.contains(&number) || number.fract() != 0.0)
        }) {
            return fault(
                Code::OutOfRange,
                address.span,
                format!("an address is from {} to {} here", addresses.start(), addresses.end()),
                error,
            );
        }
        one_of(&settings, "BAUD_RATE", &[2400, 4800, 9600, 19_200, 38_400, 57_600, 76_800], 158)?;
        if self.program.statements.iter().any(|other| matches!(other.kind, StatementKind::Port(known, _) if u16::from(known) == number.value)) {
            return fault(Code::DuplicateName, number.span, "this port is set up twice", 162);
        }
        Ok(StatementKind::Port(number.value as u8, settings))
    }

    pub(super) fn link(&mut self) -> Parsed<StatementKind> {
        let number = self.whole(1..=10, "a link's number", 153)?.value;
        self.expect(&["WLS_GROUP"], 152).and_then(|_| self.whole(1..=10, "a group", 154))?;
        self.expect(&["WLS_ADDRESS"], 152).and_then(|_| self.whole(1..=199, "an address", 155))?;
        Ok(StatementKind::Link(number as u8))
    }

    pub(super) fn remote(&mut self) -> Parsed<StatementKind> {
        let port = self.expect(&["COM1", "COM2", "COM3"], 140)?.as_bytes()[3] - b'0';
        let (word, token) = (self.word(0), self.peek());
        self.at += 1;
        let point = match token.map(|token| token.kind) {
            _ if NUMBERED.contains(&word) => {
                Point::Numbered(word, self.whole(0..=u16::MAX, "the point's number", 141)?.value)
            }
            _ if word == "NX_SLAVE" => Point::Expansion,
            _ if word.starts_with("WLS_") => Point::Wireless,
            Some(Kind::Object(Named::Object(object))) => Point::Object(object),
            _ => {
                self.at -= 1;
                return self.expected("a kind of point, like `READ_HOLDING_REGISTER 40`", 142);
            }
        };
        let (key, range, error) = match point {
            Point::Wireless => ("WIRELESS_LINK", 1..=10, 148),
            Point::Expansion => ("DEVICE_ADDRESS", 100..=104, 147),
            Point::Numbered(word, _) if word.starts_with("READ") => {
                ("DEVICE_ADDRESS", 1..=247, 149)
            }
            _ => ("DEVICE_ADDRESS", 1..=253, 149),
        };
        let device = self.expect(&[key], 140).and_then(|_| self.whole(range, "this", error))?;
        let Some(object) = Class::Remote.object(self.program.statements.len() as u16 + 1) else {
            return fault(
                Code::TooLarge,
                self.tokens[0].span,
                "there are only 255 remote points",
                143 + u16::from(port),
            );
        };
        if self.peek().is_some() {
            self.declare(object)?;
        }
        Ok(StatementKind::Remote(Remote { object, port, point, device }))
    }

    pub(super) fn sensor(&mut self) -> Parsed<StatementKind> {
        let input = self.object_of(&[Class::AnalogInput], "an analog input", 166)?;
        let kind = self.whole(0..=13, "a sensor's type", 168)?.value as u8;
        let calibration =
            if self.eat("AI_CALIBRATION") { self.number("a number", 169)?.value } else { 0.0 };
        Ok(StatementKind::Sensor { input, kind, calibration })
    }

    /// A subject or a body belongs to the mail above it.
    pub(super) fn mail(&mut self) -> Parsed<Option<StatementKind>> {
        if let Some(part) = self.eat_any(&["E_MAIL_SUBJECT", "E_MAIL_BODY"]) {
            let (span, text) = (self.previous(), self.message());
            let letters = self.program.statements.iter_mut().rev().find_map(|other| {
                if let StatementKind::Mail(_, letter) = &mut other.kind {
                    Some(letter)
                } else {
                    None
                }
            });
            let Some(letter) = letters else {
                return fault(
                    Code::Unexpected,
                    span,
                    "this needs a line like `E_MAIL RES_BIT_1 TO name@example.com` above it",
                    10,
                );
            };
            *(if part == "E_MAIL_BODY" { &mut letter.body } else { &mut letter.subject }) = text;
            return Ok(None);
        }
        let (trigger, mut letter) = (self.object("what sends the mail", 10)?, Letter::default());
        while letter.to.is_empty() || self.peek().is_some() {
            let list = match self.expect(&["TO", "CC", "BCC"], 10)? {
                "TO" => &mut letter.to,
                "CC" => &mut letter.cc,
                _ => &mut letter.bcc,
            };
            list.push(self.address("a mail address", plantroom_model::app::is_mail_address)?);
        }
        Ok(Some(StatementKind::Mail(trigger, letter)))
    }

    pub(super) fn sms(&mut self) -> Parsed<StatementKind> {
        let trigger = self.object("what sends the text", 10)?;
        let number = self.expect(&["TO"], 10).and_then(|_| {
            self.address(
                "a phone number like `+15555550100`",
                plantroom_model::app::is_phone_number,
            )
        })?;
        let (mut repeats, mut minutes) = (0, 1);
        loop {
            match self.expect(&["SMS_TEXT", "SMS_REPEAT", "SMS_RATE"], 10)? {
                "SMS_REPEAT" => repeats = self.whole(0..=10, "the number of repeats", 10)?.value,
                "SMS_RATE" => minutes = self.whole(1..=255, "the time between repeats", 10)?.value,
                _ => {
                    return Ok(StatementKind::Sms {
                        trigger,
                        number,
                        repeats: repeats.into(),
                        minutes: minutes.into(),
                        text: self.message(),
                    });
                }
            }
        }
    }

    fn address(&mut self, what: &str, is_sound: fn(&str) -> bool) -> Parsed<String> {
        self.eat("=");
        let Some(token) = self.peek().filter(|token| is_sound(token.text)) else {
            return self.expected(what, 10);
        };
        self.at += 1;
        Ok(token.text.to_owned())
    }

    fn message(&mut self) -> String {
        let rest = std::mem::replace(&mut self.at, self.tokens.len());
        self.tokens[rest..].iter().map(|token| token.text).collect::<Vec<_>>().join(" ")
    }
}
