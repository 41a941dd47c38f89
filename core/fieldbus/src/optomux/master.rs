//! A master's side: the commands that read and write one position, and what their replies say.

use super::fields::{
    ErrorCode, INPUT_OFFSET, OUTPUT_DIGITS, WORD_DIGITS, ascii, checksum, hex_number,
    output_digits, split_checksum,
};
use super::keys::Module;
use crate::outcome::{Exception, Fault, Outcome};

/// Why a reply holds no data.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Refusal {
    /// The unit has lost its configuration, and has ignored the command.
    PoweredUp,
    Other(Outcome),
}

const WRONG_FORMAT: Refusal = Refusal::Other(Outcome::Failed(Fault::Format));
const WRONG_CHECKSUM: Refusal = Refusal::Other(Outcome::Failed(Fault::Checksum));

/// The whole line that gives the unit at `address` a command.
pub fn request(address: u8, command: &str) -> Vec<u8> {
    let body = format!("{address:02X}{command}");
    format!(">{body}{}\r", checksum(&body)).into()
}

/// The data of a reply, which comes with no carriage return.
pub fn reply(line: &[u8]) -> Result<&str, Refusal> {
    let text = ascii(line).ok_or(WRONG_FORMAT)?;
    if let Some(number) = text.strip_prefix('N') {
        return Err(refusal(number));
    }
    let rest = text.strip_prefix('A').ok_or(WRONG_FORMAT)?;
    // A reply with no data has no checksum either.
    if rest.is_empty() {
        return Ok(rest);
    }
    match split_checksum(rest) {
        Some((data, given)) if given == checksum(data) => Ok(data),
        _ => Err(WRONG_CHECKSUM),
    }
}

pub fn read_command(module: Module, position: u32) -> String {
    match module {
        // A digital unit gives all its positions at once.
        Module::Digital => "M".to_owned(),
        Module::AnalogInput => format!("L{}", mask_of(position)),
        Module::AnalogOutput => format!("K{}", mask_of(position)),
    }
}

/// From the data that answers [`read_command`].
pub fn value(module: Module, position: u32, data: &str) -> Result<f64, Outcome> {
    // The position holds the other kind of module, or has no value to give.
    if data.starts_with('?') {
        return Err(Outcome::Refused(Exception::ADDRESS));
    }
    let digits = if module == Module::AnalogOutput { OUTPUT_DIGITS } else { WORD_DIGITS };
    let number = match hex_number(data) {
        Some(number) if data.len() == digits => number,
        _ => return Err(Outcome::Failed(Fault::Format)),
    };
    Ok(match module {
        Module::Digital => f64::from((number >> position) & 1),
        Module::AnalogInput => f64::from(number) - INPUT_OFFSET,
        Module::AnalogOutput => f64::from(number),
    })
}

pub fn write_command(module: Module, position: u32, value: f64) -> String {
    let mask = mask_of(position);
    match module {
        Module::Digital if value == 0.0 => format!("L{mask}"),
        Module::Digital => format!("K{mask}"),
        Module::AnalogInput | Module::AnalogOutput => format!("J{mask}{}", output_digits(value)),
    }
}

fn mask_of(position: u32) -> String {
    format!("{:04X}", 1 << position)
}

/// A unit's error is given as the nearest Modbus exception, since those are the words that the
/// runtime has for a refusal.
fn refusal(number: &str) -> Refusal {
    let Ok(number) = number.parse() else { return WRONG_FORMAT };
    let exception = match ErrorCode::from_repr(number) {
        Some(ErrorCode::PowerUp) => return Refusal::PoweredUp,
        Some(ErrorCode::Checksum) => return WRONG_CHECKSUM,
        Some(ErrorCode::UndefinedCommand) => Exception::FUNCTION,
        Some(ErrorCode::DataField | ErrorCode::Limits) => Exception::VALUE,
        None => Exception::FAILURE,
    };
    Refusal::Other(Outcome::Refused(exception))
}
