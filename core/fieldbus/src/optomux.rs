//! Opto 22's Optomux: its lines of text, and the part of a unit that answers them.
//!
//! A unit is digital or analog, and one letter means different things to the two: `K` switches a digital
//! unit's outputs on, and reads an analog unit's. Values go from the highest position to the lowest.

use super::keys::Module;
use super::master::{Fault, Outcome};
use super::modbus::Exception;

/// No line is longer.
pub const MAX_LINE: usize = 80;
/// An analog input is sent with this added, so that it can go below its range.
const INPUT_OFFSET: f64 = 4096.0;
const FULL_SCALE: f64 = 4095.0;

const POWER_UP: u8 = 0;
const UNDEFINED: u8 = 1;
const CHECKSUM: u8 = 2;
const DATA_FIELD: u8 = 5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Refusal {
    /// The unit has lost its configuration, and has ignored the command.
    PoweredUp,
    Other(Outcome),
}

/// What the gateway offers as a slave.
pub trait Modules {
    /// In counts, and whether a master may write it.
    fn read(&self, module: Module, position: u32) -> Option<(f64, bool)>;
}

/// A digital unit at `address`, and an analog one at the next.
#[derive(Clone, Debug)]
pub struct Slave {
    address: u8,
    has_powered_up: [bool; 2],
}

#[derive(Debug, Default, PartialEq)]
pub struct Response {
    /// To be carried out before `reply` is sent.
    pub writes: Vec<(Module, u32, f64)>,
    pub reply: Vec<u8>,
}

fn sum(text: &str) -> String {
    format!("{:02X}", text.bytes().fold(0, u8::wrapping_add))
}

fn hex(text: &str) -> Option<u32> {
    u32::from_str_radix(text, 16).ok().filter(|_| !text.starts_with('+'))
}

fn positions(mask: u32) -> impl Iterator<Item = u32> {
    (0..16).rev().filter(move |position| mask >> position & 1 == 1)
}

fn counts(value: f64) -> u32 {
    libm::round(value).clamp(0.0, FULL_SCALE) as u32
}

pub fn request(address: u8, command: &str) -> Vec<u8> {
    let body = format!("{address:02X}{command}");
    format!(">{body}{}\r", sum(&body)).into()
}

/// The data of a reply, which comes with no carriage return.
pub fn reply(line: &[u8]) -> Result<&str, Refusal> {
    let failed = |fault| Refusal::Other(Outcome::Failed(fault));
    let refused = |exception| Refusal::Other(Outcome::Refused(exception));
    let text =
        str::from_utf8(line).ok().filter(|text| text.is_ascii()).ok_or(failed(Fault::Format))?;
    match text.split_at_checked(1) {
        Some(("A", "")) => Ok(""),
        Some(("A", rest)) => Some(rest.split_at(rest.len().saturating_sub(2)))
            .filter(|(data, check)| sum(data) == *check)
            .map(|(data, _)| data)
            .ok_or(failed(Fault::Checksum)),
        Some(("N", number)) => Err(match number.parse() {
            Ok(POWER_UP) => Refusal::PoweredUp,
            Ok(UNDEFINED) => refused(Exception::FUNCTION),
            Ok(CHECKSUM) => failed(Fault::Checksum),
            Ok(DATA_FIELD | 7) => refused(Exception::VALUE),
            Ok(_) => refused(Exception::FAILURE),
            Err(_) => failed(Fault::Format),
        }),
        _ => Err(failed(Fault::Format)),
    }
}

pub fn read_command(module: Module, position: u32) -> String {
    match module {
        Module::Digital => "M".to_owned(),
        Module::AnalogInput => format!("L{:04X}", 1 << position),
        Module::AnalogOutput => format!("K{:04X}", 1 << position),
    }
}

/// From the data that answers [`read_command`].
pub fn value(module: Module, position: u32, data: &str) -> Result<f64, Outcome> {
    let digits = if module == Module::AnalogOutput { 3 } else { 4 };
    match (hex(data).filter(|_| data.len() == digits), module) {
        (Some(bits), Module::Digital) => Ok((bits >> position & 1).into()),
        (Some(number), Module::AnalogInput) => Ok(f64::from(number) - INPUT_OFFSET),
        (Some(number), Module::AnalogOutput) => Ok(number.into()),
        // The position holds the other kind of module.
        (None, _) if data.starts_with('?') => Err(Outcome::Refused(Exception::ADDRESS)),
        (None, _) => Err(Outcome::Failed(Fault::Format)),
    }
}

pub fn write_command(module: Module, position: u32, value: f64) -> String {
    match module {
        Module::Digital => format!("{}{:04X}", if value == 0.0 { 'L' } else { 'K' }, 1 << position),
        _ => format!("J{:04X}{:03X}", 1 << position, counts(value)),
    }
}

impl Slave {
    pub fn new(address: u8) -> Self {
        Self { address, has_powered_up: [true; 2] }
    }

    /// None for what is no request to these units.
    pub fn answer(&mut self, line: &[u8], modules: &impl Modules) -> Option<Response> {
        let text = str::from_utf8(
            line.rsplit(|&byte| byte == b'>').next().filter(|rest| rest.len() < line.len())?,
        )
        .ok()
        .filter(|text| text.is_ascii())?;
        let (body, check) = text.split_at_checked(text.len().checked_sub(2)?)?;
        let unit = usize::from((hex(body.get(..2)?)? as u8).wrapping_sub(self.address));
        let has_powered_up = self.has_powered_up.get_mut(unit)?;
        let (mut writes, (command, fields)) =
            (Vec::new(), body[2..].split_at_checked(1).unwrap_or_default());
        let data = match command {
            _ if check != "??" && check != sum(body) => Err(CHECKSUM),
            _ if std::mem::take(has_powered_up) && command != "A" => Err(POWER_UP),
            // Which positions are outputs is the project's choice, so configuring them changes nothing.
            "A" | "G" | "H" | "I" => Ok(String::new()),
            "F" => Ok(format!("{unit:02}")),
            _ if unit == 0 => digital(command, fields, modules, &mut writes),
            _ => analog(command, fields, modules, &mut writes),
        };
        writes.retain(|&(module, position, _)| {
            data.is_ok()
                && modules.read(module, position).is_some_and(|(_, is_writable)| is_writable)
        });
        let reply = match data {
            Ok(data) if data.is_empty() => "A\r".to_owned(),
            Ok(data) => format!("A{data}{}\r", sum(&data)),
            Err(number) => format!("N{number:02}\r"),
        };
        Some(Response { writes, reply: reply.into() })
    }
}

/// With no digits, it means every position.
fn mask(field: &str) -> Result<u32, u8> {
    if field.is_empty() {
        Ok(0xffff)
    } else {
        hex(field).filter(|_| field.len() <= 4).ok_or(DATA_FIELD)
    }
}

fn digital(
    command: &str,
    field: &str,
    modules: &impl Modules,
    writes: &mut Vec<(Module, u32, f64)>,
) -> Result<String, u8> {
    let is_on = |&position: &u32| {
        modules.read(Module::Digital, position).is_some_and(|(value, _)| value != 0.0)
    };
    let (affected, values) = match command {
        "M" => {
            return Ok(format!(
                "{:04X}",
                (0..16).filter(is_on).map(|position| 1 << position).sum::<u32>()
            ));
        }
        // Each digit that is sent stands for four positions.
        "J" => (mask(field).and_then(|_| mask(&"F".repeat(field.len())))?, mask(field)?),
        "K" => (mask(field)?, 0xffff),
        "L" => (mask(field)?, 0),
        _ => return Err(UNDEFINED),
    };
    writes.extend(
        positions(affected)
            .map(|position| (Module::Digital, position, (values >> position & 1).into())),
    );
    Ok(String::new())
}

fn analog(
    command: &str,
    fields: &str,
    modules: &impl Modules,
    writes: &mut Vec<(Module, u32, f64)>,
) -> Result<String, u8> {
    let read = |module, lacking: &str, show: fn(f64) -> String| {
        Ok(positions(mask(fields)?)
            .map(|position| {
                modules.read(module, position).map_or(lacking.to_owned(), |(value, _)| show(value))
            })
            .collect())
    };
    match command {
        "L" => read(Module::AnalogInput, "????", |value| {
            format!("{:04X}", libm::round(value + INPUT_OFFSET) as u16)
        }),
        "K" => read(Module::AnalogOutput, "???", |value| format!("{:03X}", counts(value))),
        // `J` has one value for all its positions, and `S` one for each.
        "J" | "S" => {
            let (field, data) = fields.split_at_checked(4).ok_or(DATA_FIELD)?;
            for (index, position) in positions(mask(field)?).enumerate() {
                let start = if command == "J" { 0 } else { index * 3 };
                writes.push((
                    Module::AnalogOutput,
                    position,
                    data.get(start..start + 3).and_then(hex).ok_or(DATA_FIELD)?.into(),
                ));
            }
            Ok(String::new())
        }
        _ => Err(UNDEFINED),
    }
}
