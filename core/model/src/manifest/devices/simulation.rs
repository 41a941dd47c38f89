//! What the simulator's stand-in for a device holds and answers. A gateway ignores it.

use plantroom_base::project::Spanned;
use plantroom_fieldbus::{MAX_FRAME, modbus};

use crate::app::Reply;
use crate::manifest::reader::{Field, Table};

const MAX_REPLIES: usize = 100;
/// Stands for any byte in a question.
const ANY_BYTE: &str = "??";
/// Stands for a byte of the checksum in an answer.
const CHECKSUM_BYTE: &str = "CS";

/// A device's `simulation` table.
#[derive(Debug, Default)]
pub struct SimulationEntry {
    pub unit: Option<u8>,
    /// Raw contents, each as a table, an address and a value.
    pub memory: Vec<(modbus::Table, u16, u16)>,
    /// By register name.
    pub values: Vec<(Spanned<String>, Measured)>,
    pub replies: Vec<Reply>,
}

/// A number as `Ok`, or the name of a value to follow as `Err`. Neither is a fault.
type Measured = Result<f64, Spanned<String>>;

pub(super) fn simulation(table: &mut Table) -> Option<SimulationEntry> {
    let unit = table.whole("unit", 0..=255);
    let mut memory = Vec::new();
    for (key, modbus_table) in modbus::Table::NAMES {
        for field in table.entries(key) {
            if let Some((address, value)) = raw_register(field) {
                memory.push((modbus_table, address, value));
            }
        }
    }
    let mut values = Vec::new();
    for field in table.entries("values") {
        if let Some(value) = measured(field) {
            values.push((field.spanned_key(), value));
        }
    }
    let mut replies = Vec::new();
    for field in table.list("replies", MAX_REPLIES) {
        replies.extend(field.table(reply));
    }
    Some(SimulationEntry { unit, memory, values, replies })
}

/// `address = value`, where the value may be written with or without a sign.
fn raw_register(field: Field) -> Option<(u16, u16)> {
    let address = match field.key.parse() {
        Ok(address) => Some(address),
        Err(_) => field.refuse(format!("`{}` is not an address from 0 to 65535", field.key)),
    };
    let value = field.whole(-32_768..=65_535i32);
    Some((address?, value? as u16))
}

fn measured(field: Field) -> Option<Measured> {
    if field.as_text().is_some() {
        return Some(Err(field.spanned_text()?));
    }
    Some(Ok(field.number()?))
}

fn reply(table: &mut Table) -> Option<Reply> {
    let question = match table.get("question") {
        Some(field) => pattern(field, ANY_BYTE),
        None => Some(Vec::new()),
    };
    let answer = table.require("answer", "\"E5\"").and_then(|field| pattern(field, CHECKSUM_BYTE));
    Some(Reply { question: question?, answer: answer? })
}

/// Bytes in hexadecimal, with none where `placeholder` stands.
fn pattern(field: Field, placeholder: &str) -> Option<Vec<Option<u8>>> {
    let mut bytes = Vec::new();
    for word in field.text()?.split_whitespace().take(MAX_FRAME) {
        if word == placeholder {
            bytes.push(None);
        } else if let Ok(byte) = u8::from_str_radix(word, 16) {
            bytes.push(Some(byte));
        } else {
            let example = format!("10 5B {placeholder} 16");
            return field.refuse(format!("`{word}` is not a byte; write them like `{example}`"));
        }
    }
    Some(bytes)
}
