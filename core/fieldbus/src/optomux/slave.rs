//! A slave's side: a digital and an analog unit that answer a master's lines.

use super::fields::{
    ErrorCode, INPUT_OFFSET, OUTPUT_DIGITS, POSITIONS, WORD_DIGITS, ascii, checksum, hex_number,
    output_digits, split_checksum,
};
use super::keys::Module;

/// A master may send this in place of a checksum.
const ANY_CHECKSUM: &str = "??";
const EVERY_POSITION: u32 = 0xffff;
/// The units' distances from the slave's address. They are also what each answers to "identify".
const DIGITAL_UNIT: usize = 0;
const UNIT_COUNT: usize = 2;

/// What the gateway offers as a slave.
pub trait Modules {
    /// In counts, and whether a master may write it.
    fn read(&self, module: Module, position: u32) -> Option<(f64, bool)>;

    /// Whether the value there is unknown or has failed, and so must not be served.
    fn is_unusable(&self, _module: Module, _position: u32) -> bool {
        false
    }
}

/// A digital unit at `address`, and an analog one at the next.
#[derive(Clone, Debug)]
pub struct Slave {
    address: u8,
    /// By unit. Its first command is refused unless it is the one that clears this.
    has_powered_up: [bool; UNIT_COUNT],
}

#[derive(Debug, Default, PartialEq)]
pub struct Response {
    /// To be carried out before `reply` is sent.
    pub writes: Vec<(Module, u32, f64)>,
    pub reply: Vec<u8>,
}

pub(super) struct Request<'a> {
    pub address: u8,
    /// One letter, or none.
    pub command: &'a str,
    pub fields: &'a str,
    pub is_checksum_right: bool,
}

/// What a command that has been understood comes to.
enum Effect {
    Data(String),
    Writes(Vec<(Module, u32, f64)>),
}

impl Slave {
    pub fn new(address: u8) -> Self {
        Self { address, has_powered_up: [true; UNIT_COUNT] }
    }

    /// Whether the line is a request to the analog unit, which decides what its letter means.
    pub fn is_analog_unit_asked(&self, line: &[u8]) -> bool {
        Request::parse(line).is_some_and(|request| request.address == self.address.wrapping_add(1))
    }

    /// None for what is no request to these units.
    pub fn answer(&mut self, line: &[u8], modules: &impl Modules) -> Option<Response> {
        let request = Request::parse(line)?;
        let unit = usize::from(request.address.wrapping_sub(self.address));
        if unit >= UNIT_COUNT {
            return None;
        }
        let mut writes = Vec::new();
        let reply = match self.perform(unit, &request, modules) {
            Ok(Effect::Data(data)) if !data.is_empty() => format!("A{data}{}\r", checksum(&data)),
            Ok(Effect::Data(_)) => "A\r".to_owned(),
            Ok(Effect::Writes(asked)) => {
                writes = asked;
                "A\r".to_owned()
            }
            Err(code) => format!("N{:02}\r", code as u8),
        };
        // A mask may cover inputs too, and those are passed over without a complaint.
        writes.retain(|&(module, position, _)| {
            modules.read(module, position).is_some_and(|(_, is_writable)| is_writable)
        });
        Some(Response { writes, reply: reply.into() })
    }

    fn perform(
        &mut self,
        unit: usize,
        request: &Request,
        modules: &impl Modules,
    ) -> Result<Effect, ErrorCode> {
        if !request.is_checksum_right {
            return Err(ErrorCode::Checksum);
        }
        let is_first_command = std::mem::take(&mut self.has_powered_up[unit]);
        match request.command {
            // Power-up clear.
            "A" => Ok(Effect::Writes(Vec::new())),
            _ if is_first_command => Err(ErrorCode::PowerUp),
            // Which positions are outputs is the project's choice, so configuring them changes nothing.
            "G" | "H" | "I" => Ok(Effect::Writes(Vec::new())),
            // Identify.
            "F" => Ok(Effect::Data(format!("{unit:02}"))),
            _ if unit == DIGITAL_UNIT => digital_command(request, modules),
            _ => analog_command(request, modules),
        }
    }
}

impl<'a> Request<'a> {
    /// Whatever stands before the last `>` is noise.
    pub fn parse(line: &'a [u8]) -> Option<Self> {
        let start = line.iter().rposition(|&byte| byte == b'>')?;
        let (body, given_checksum) = split_checksum(ascii(&line[start + 1..])?)?;
        let (address, rest) = body.split_at_checked(2)?;
        let (command, fields) = rest.split_at_checked(1).unwrap_or_default();
        Some(Self {
            address: hex_number(address)? as u8,
            command,
            fields,
            is_checksum_right: given_checksum == ANY_CHECKSUM || given_checksum == checksum(body),
        })
    }
}

fn digital_command(request: &Request, modules: &impl Modules) -> Result<Effect, ErrorCode> {
    let field = request.fields;
    match request.command {
        // Read all.
        "M" => Ok(Effect::Data(format!("{:04X}", digital_states(modules)?))),
        // Write. Each digit that is sent stands for four positions, and the others are left alone.
        "J" => {
            let states = mask(field)?;
            let covered = mask(&"F".repeat(field.len()))?;
            Ok(switch(covered, states))
        }
        // Switch on, and switch off.
        "K" => Ok(switch(mask(field)?, EVERY_POSITION)),
        "L" => Ok(switch(mask(field)?, 0)),
        _ => Err(ErrorCode::UndefinedCommand),
    }
}

/// A bit for each position that is on. A bit cannot be marked as bad, so one that is refuses the whole reading.
fn digital_states(modules: &impl Modules) -> Result<u32, ErrorCode> {
    let mut states = 0;
    for position in 0..POSITIONS {
        if modules.is_unusable(Module::Digital, position) {
            return Err(ErrorCode::Limits);
        }
        if modules.read(Module::Digital, position).is_some_and(|(value, _)| value != 0.0) {
            states |= 1 << position;
        }
    }
    Ok(states)
}

/// Gives each position in the `mask` its bit of `states`.
fn switch(mask: u32, states: u32) -> Effect {
    let write = |position: u32| (Module::Digital, position, f64::from((states >> position) & 1));
    Effect::Writes(positions(mask).map(write).collect())
}

fn analog_command(request: &Request, modules: &impl Modules) -> Result<Effect, ErrorCode> {
    match request.command {
        "L" => read_analog(Module::AnalogInput, request.fields, modules),
        "K" => read_analog(Module::AnalogOutput, request.fields, modules),
        // One value for all the positions.
        "J" => write_analog(request.fields, 0),
        // One value for each.
        "S" => write_analog(request.fields, OUTPUT_DIGITS),
        _ => Err(ErrorCode::UndefinedCommand),
    }
}

/// A position that holds no such module, or whose value is unknown or has failed, reads as question marks.
fn read_analog(module: Module, field: &str, modules: &impl Modules) -> Result<Effect, ErrorCode> {
    let is_input = module == Module::AnalogInput;
    let mut data = String::new();
    for position in positions(mask(field)?) {
        let is_unusable = modules.is_unusable(module, position);
        let reading = if is_unusable { None } else { modules.read(module, position) };
        data += &match reading {
            Some((value, _)) if is_input => {
                format!("{:04X}", libm::round(value + INPUT_OFFSET) as u16)
            }
            Some((value, _)) => output_digits(value),
            None if is_input => "?".repeat(WORD_DIGITS),
            None => "?".repeat(OUTPUT_DIGITS),
        };
    }
    Ok(Effect::Data(data))
}

/// The `fields` are a mask and values. Each position's value starts `step` digits after the last's.
fn write_analog(fields: &str, step: usize) -> Result<Effect, ErrorCode> {
    let (field, data) = fields.split_at_checked(WORD_DIGITS).ok_or(ErrorCode::DataField)?;
    let mut writes = Vec::new();
    for (index, position) in positions(mask(field)?).enumerate() {
        let start = index * step;
        let digits = data.get(start..start + OUTPUT_DIGITS).ok_or(ErrorCode::DataField)?;
        let counts = hex_number(digits).ok_or(ErrorCode::DataField)?;
        writes.push((Module::AnalogOutput, position, counts.into()));
    }
    Ok(Effect::Writes(writes))
}

/// With no digits, it means every position.
pub(super) fn mask(field: &str) -> Result<u32, ErrorCode> {
    if field.is_empty() {
        return Ok(EVERY_POSITION);
    }
    if field.len() > WORD_DIGITS {
        return Err(ErrorCode::DataField);
    }
    hex_number(field).ok_or(ErrorCode::DataField)
}

/// From the highest to the lowest.
pub(super) fn positions(mask: u32) -> impl Iterator<Item = u32> {
    (0..POSITIONS).rev().filter(move |position| (mask >> position) & 1 == 1)
}
