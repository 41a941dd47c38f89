//! Lines in words, for the bus monitor. Positions are named as in a project's keys.

use super::fields::{ErrorCode, OUTPUT_DIGITS, WORD_DIGITS, hex_number};
use super::keys::Module;
use super::master::{reply, value};
use super::slave::{Request, mask, positions};

/// A letter means different things to the two kinds of unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum UnitKind {
    Digital,
    Analog,
}

/// Like `unit 255: read analog-input 2`. None for a line that is no request.
pub fn describe_request(line: &[u8], kind: UnitKind) -> Option<String> {
    let request = Request::parse(line.trim_ascii_end())?;
    if !request.is_checksum_right {
        return Some(format!("unit {}: the checksum is wrong", request.address));
    }
    let words = command_in_words(&request, kind);
    let words = words.unwrap_or_else(|| format!("command {}", request.command));
    Some(format!("unit {}: {words}", request.address))
}

/// Like `analog-input 2 = 256`. None for a line that cannot answer the `question`.
pub fn describe_reply(question: &[u8], line: &[u8], kind: UnitKind) -> Option<String> {
    let line = line.trim_ascii_end();
    if let Some(digits) = line.strip_prefix(b"N") {
        let code = ErrorCode::from_repr(str::from_utf8(digits).ok()?.parse().ok()?);
        return Some(refusal_in_words(code).to_owned());
    }
    let data = reply(line).ok()?;
    if data.is_empty() {
        return Some("done".to_owned());
    }
    let request = Request::parse(question.trim_ascii_end())?;
    match (request.command, kind) {
        ("F", _) if data == "00" => Some("a digital unit".to_owned()),
        ("F", _) if data == "01" => Some("an analog unit".to_owned()),
        ("M", UnitKind::Digital) => Some(format!("on: {}", listed(hex_number(data)?))),
        ("L", UnitKind::Analog) => analog_values(Module::AnalogInput, request.fields, data),
        ("K", UnitKind::Analog) => analog_values(Module::AnalogOutput, request.fields, data),
        _ => None,
    }
}

fn command_in_words(request: &Request, kind: UnitKind) -> Option<String> {
    let named = || mask(request.fields).ok().map(listed);
    Some(match (request.command, kind) {
        ("A", _) => "clear the power-up".to_owned(),
        ("F", _) => "identify".to_owned(),
        ("G", _) => format!("the only outputs are {}", named()?),
        ("H", _) => format!("configure as inputs: {}", named()?),
        ("I", _) => format!("configure as outputs: {}", named()?),
        ("M", UnitKind::Digital) => "read all digital positions".to_owned(),
        ("J", UnitKind::Digital) => format!("write digital, with these on: {}", named()?),
        ("K", UnitKind::Digital) => format!("switch on digital {}", named()?),
        ("L", UnitKind::Digital) => format!("switch off digital {}", named()?),
        ("L", UnitKind::Analog) => format!("read analog-input {}", named()?),
        ("K", UnitKind::Analog) => format!("read analog-output {}", named()?),
        ("J", UnitKind::Analog) => {
            let (field, data) = request.fields.split_at_checked(WORD_DIGITS)?;
            format!("write analog-output {} = {}", listed(mask(field).ok()?), hex_number(data)?)
        }
        ("S", UnitKind::Analog) => {
            let (field, data) = request.fields.split_at_checked(WORD_DIGITS)?;
            format!("write {}", analog_values(Module::AnalogOutput, field, data)?)
        }
        _ => return None,
    })
}

/// The `data` has one value for each position of the mask in `field`.
fn analog_values(module: Module, field: &str, data: &str) -> Option<String> {
    let width = if module == Module::AnalogOutput { OUTPUT_DIGITS } else { WORD_DIGITS };
    let mut parts = Vec::new();
    for (index, position) in positions(mask(field).ok()?).enumerate() {
        let digits = data.get(index * width..(index + 1) * width)?;
        let counts = match value(module, position, digits) {
            Ok(counts) => counts.to_string(),
            Err(_) => "none".to_owned(),
        };
        parts.push(format!("{} {position} = {counts}", module.into_str()));
    }
    Some(parts.join(", "))
}

fn refusal_in_words(code: Option<ErrorCode>) -> &'static str {
    match code {
        Some(ErrorCode::PowerUp) => "refused, since the unit has lost power",
        Some(ErrorCode::UndefinedCommand) => "refused as an unknown command",
        Some(ErrorCode::Checksum) => "refused for its checksum",
        Some(ErrorCode::DataField) => "refused for its data",
        Some(ErrorCode::Limits) => "refused as outside the limits",
        None => "refused",
    }
}

fn listed(mask: u32) -> String {
    let numbers: Vec<String> = positions(mask).map(|position| position.to_string()).collect();
    if numbers.is_empty() { "none".to_owned() } else { numbers.join(", ") }
}
