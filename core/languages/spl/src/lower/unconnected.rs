//! Warnings for the registers that mean something on the device, and here only what the project file makes of them.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;

use super::data_points::OBJECTS;
use crate::syntax::{Register, data_point};

/// For a register that the program only reads, and that the project file says nothing of. `name` is its full name.
pub fn never_given(register: &Register, name: &str, span: Span) -> Option<Diagnostic> {
    let value = format!("give it a `value` under `[parameters.\"{name}\"]`");
    let remedy = match register {
        Register::Configuration(_) => value,
        Register::State(_) => "wire it to the value that it stands for".to_owned(),
        Register::DataPoint(_, part) if *part > data_point::QUALITY => value,
        _ => return None,
    };
    let message = format!("nothing gives `{name}` a value, so it is 0 until a user sets it");
    Some(Diagnostic::new(Code::Unconfigured, span, message).help(help(register, &remedy)))
}

/// The same for one that the program writes.
pub fn never_used(register: &Register, name: &str, span: Span) -> Option<Diagnostic> {
    let is_known_part =
        |part| part <= data_point::QUALITY || data_point::name_of_setting(part).is_some();
    match *register {
        Register::Configuration(_) | Register::State(_) => {}
        Register::DataPoint(_, part) if !is_known_part(part) => {}
        _ => return None,
    }
    let message =
        format!("`{name}` keeps what is written, but that changes nothing in the gateway");
    let remedy = "wire it to what it should change";
    Some(Diagnostic::new(Code::NoEffect, span, message).help(help(register, remedy)))
}

fn help(register: &Register, remedy: &str) -> String {
    match register {
        Register::Configuration([OBJECTS, item, _])
        | Register::State([OBJECTS, item, data_point::VALUE..=data_point::QUALITY]) => {
            format!("in plantroom.toml, give its data point `item = {item}`, or {remedy}")
        }
        _ => format!("in plantroom.toml, {remedy}"),
    }
}
