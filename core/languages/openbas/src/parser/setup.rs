//! Reads the statements that set the controller up: trends, ports, remote points and sensors.

use plantroom_base::diagnostic::Code;
use plantroom_base::project::Spanned;
use plantroom_fieldbus::modbus::Table;
use strum::VariantArray;

use super::Parser;
use super::fault::{Allowed, Parsed, check_number, fault};
use crate::lexer::TokenKind;
use crate::objects::{Class, Object, ObjectWord};
use crate::syntax::{Port, Protocol, Remote, RemotePoint, Sensor, Settings, Trend};
use crate::vendor_error::VendorError;

const LINE_FLAGS: [&str; 5] =
    ["PARITY_NONE", "PARITY_ODD", "PARITY_EVEN", "STOP_BIT_0", "STOP_BIT_1"];
const BAUD_RATES: [u32; 7] = [2400, 4800, 9600, 19_200, 38_400, 57_600, 76_800];
const ANALOG_INPUT: Allowed =
    Allowed { classes: &[Class::AnalogInput], description: "an analog input" };

impl Parser<'_, '_> {
    /// What follows `TREND`.
    pub(super) fn trend(&mut self) -> Parsed<Trend> {
        let target = self.object("what to record", VendorError(129))?;
        let settings = self.settings(&["INTERVAL_MINUTES"], &[], VendorError(132))?;
        check_number(&settings, "INTERVAL_MINUTES", &[1, 5, 10, 15, 20, 30, 60], VendorError(130))?;
        if let Some(interval) = settings.get("INTERVAL_MINUTES")
            && target.object.class.is_binary()
        {
            let message = "the controller takes no interval for a binary value";
            self.warn_of_refusal(message, interval.span, VendorError(170));
        }
        let minutes = settings.number("INTERVAL_MINUTES").map(|minutes| minutes as u8);
        Ok(Trend { target, minutes })
    }

    /// What follows `COMM`.
    pub(super) fn port(&mut self) -> Parsed<Port> {
        let Spanned { value: number, span } =
            self.whole_number(1..=3, "a port's number", VendorError(165))?;
        let mut flags: Vec<&str> = Protocol::VARIANTS.iter().map(Into::into).collect();
        flags.extend(LINE_FLAGS);
        let settings = self.settings(&["DEVICE_ADDRESS", "BAUD_RATE"], &flags, VendorError(159))?;

        let mut given = Protocol::VARIANTS.to_vec();
        given.retain(|protocol| settings.has(protocol.into()));
        let [protocol] = given[..] else {
            let message = "a port has one protocol, like `PROTOCOL_MODBUS_MASTER`";
            return fault(Code::WrongArguments, span, message, VendorError(159));
        };
        self.check_own_address(protocol, &settings)?;
        check_number(&settings, "BAUD_RATE", &BAUD_RATES, VendorError(158))?;
        if self.program.ports().any(|(other, _)| other.number == number) {
            return fault(Code::DuplicateName, span, "this port is set up twice", VendorError(162));
        }
        Ok(Port { number, protocol, settings })
    }

    /// What follows `WIRELESS_LINK`. Links are only simulated, so no more than the number is kept.
    pub(super) fn wireless_link(&mut self) -> Parsed<u16> {
        let number = self.whole_number(1..=10, "a link's number", VendorError(153))?;
        self.expect(&["WLS_GROUP"], VendorError(152))?;
        self.whole_number(1..=10, "a group", VendorError(154))?;
        self.expect(&["WLS_ADDRESS"], VendorError(152))?;
        self.whole_number(1..=199, "an address", VendorError(155))?;
        Ok(number.value)
    }

    /// What follows `REMOTE`.
    pub(super) fn remote(&mut self) -> Parsed<Remote> {
        let (port, too_many) = match self.expect(&["COM1", "COM2", "COM3"], VendorError(140))? {
            "COM1" => (1, VendorError(144)),
            "COM2" => (2, VendorError(145)),
            _ => (3, VendorError(146)),
        };
        let point = self.remote_point()?;
        if matches!(point, RemotePoint::Wireless(_)) && port != 2 {
            let message = "the controller has its wireless points on COM2 only";
            self.warn_of_refusal(message, self.span_so_far(), VendorError(142));
        }
        let device = self.remote_device(point)?;
        // Remote points are numbered in their order. They are read first, so every statement so far is one.
        let Some(object) = Class::Remote.object(self.program.statements.len() as u16 + 1) else {
            let message = "there are only 255 remote points";
            return fault(Code::TooLarge, self.tokens[0].span, message, too_many);
        };
        if self.peek().is_some() {
            self.name_object(object)?;
        }
        Ok(Remote { object, port, point, device })
    }

    /// What follows `AI_CONFIGURATION`.
    pub(super) fn sensor(&mut self) -> Parsed<Sensor> {
        let input = self.object_among(ANALOG_INPUT, VendorError(166))?;
        let kind = self.whole_number(0..=13, "a sensor's type", VendorError(168))?.value;
        let calibration = if self.eat("AI_CALIBRATION") {
            self.number("a number", VendorError(169))?.value
        } else {
            0.0
        };
        Ok(Sensor { input, kind, calibration })
    }

    /// A port that others can ask needs an address.
    fn check_own_address(&self, protocol: Protocol, settings: &Settings) -> Parsed<()> {
        if !matches!(
            protocol,
            Protocol::ModbusMaster | Protocol::OptomuxMaster | Protocol::Terminal
        ) {
            self.require(settings, &["DEVICE_ADDRESS"], VendorError(160))?;
        }
        let Some(address) = settings.get("DEVICE_ADDRESS") else { return Ok(()) };
        let (allowed, error) = match protocol {
            Protocol::ModbusSlave => (1.0..=247.0, VendorError(163)),
            Protocol::BacnetMstp => (0.0..=127.0, VendorError(164)),
            _ => (1.0..=253.0, VendorError(157)),
        };
        if address.number().is_some_and(|number| allowed.contains(&number) && number.fract() == 0.0)
        {
            return Ok(());
        }
        let message = format!("an address is from {} to {} here", allowed.start(), allowed.end());
        fault(Code::OutOfRange, address.span, message, error)
    }

    fn remote_point(&mut self) -> Parsed<RemotePoint> {
        let token = self.peek();
        self.position += 1;
        if let Some(object) = token.and_then(|token| Object::behind_stored_registers(token.text)) {
            return Ok(RemotePoint::Object(object));
        }
        let kind = token.map(|token| token.kind);
        Ok(match kind {
            Some(TokenKind::Word("READ_COIL")) => self.modbus_point(Table::Coil)?,
            Some(TokenKind::Word("READ_INPUT_STATUS")) => self.modbus_point(Table::Discrete)?,
            Some(TokenKind::Word("READ_INPUT_REGISTER")) => self.modbus_point(Table::Input)?,
            Some(TokenKind::Word("READ_HOLDING_REGISTER")) => self.modbus_point(Table::Holding)?,
            Some(TokenKind::Word("ANALOG_VALUE")) => self.bacnet_point("analog-value")?,
            Some(TokenKind::Word("BINARY_VALUE")) => self.bacnet_point("binary-value")?,
            Some(TokenKind::Word("NX_SLAVE")) => RemotePoint::Expansion,
            Some(TokenKind::Word(word)) if word.starts_with("WLS_") => RemotePoint::Wireless(word),
            Some(TokenKind::Object(ObjectWord::Object(object))) => RemotePoint::Object(object),
            _ => {
                self.position -= 1;
                let what = "a kind of point, like `READ_HOLDING_REGISTER 40`";
                return Err(self.expected(what, VendorError(142)));
            }
        })
    }

    fn modbus_point(&mut self, table: Table) -> Parsed<RemotePoint> {
        Ok(RemotePoint::Modbus(table, self.point_number()?))
    }

    fn bacnet_point(&mut self, object_type: &'static str) -> Parsed<RemotePoint> {
        Ok(RemotePoint::Bacnet(object_type, self.point_number()?))
    }

    fn point_number(&mut self) -> Parsed<u16> {
        Ok(self.whole_number(0..=u16::MAX, "the point's number", VendorError(141))?.value)
    }

    fn remote_device(&mut self, point: RemotePoint) -> Parsed<Spanned<u16>> {
        let (key, allowed, error) = match point {
            RemotePoint::Wireless(_) => ("WIRELESS_LINK", 1..=10, VendorError(148)),
            RemotePoint::Expansion => ("DEVICE_ADDRESS", 100..=104, VendorError(147)),
            RemotePoint::Modbus(..) => ("DEVICE_ADDRESS", 1..=247, VendorError(149)),
            RemotePoint::Bacnet(..) | RemotePoint::Object(_) => {
                ("DEVICE_ADDRESS", 1..=253, VendorError(149))
            }
        };
        self.expect(&[key], VendorError(140))?;
        self.whole_number(allowed, "this", error)
    }
}
