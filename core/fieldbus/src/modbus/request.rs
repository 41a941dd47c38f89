//! A master's request as a message, and the answers that fit it.

use serde::{Deserialize, Serialize};

use super::block::{ADDRESS_LIMIT, Block, Table};
use super::payload;
use crate::line::Framing;
use crate::outcome::Exception;

pub(super) const READ_COILS: u8 = 1;
pub(super) const READ_DISCRETE_INPUTS: u8 = 2;
pub(super) const READ_HOLDING_REGISTERS: u8 = 3;
pub(super) const READ_INPUT_REGISTERS: u8 = 4;
pub(super) const WRITE_COIL: u8 = 5;
pub(super) const WRITE_REGISTER: u8 = 6;
pub(super) const WRITE_COILS: u8 = 15;
pub(super) const WRITE_REGISTERS: u8 = 16;

/// The unit and the function, with which a request and its answer both start.
pub(super) const PREFIX_LENGTH: usize = 2;
/// The prefix, the address, and a count or a value. The answer to a write repeats these bytes.
pub(super) const HEAD_LENGTH: usize = 6;

/// The only two values that function 5 may carry.
const COIL_OFF: u16 = 0x0000;
const COIL_ON: u16 = 0xff00;

/// What a master asks of a slave. A bit is held as a register that is 0 or 1.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Request {
    /// Function 1, 2, 3 or 4.
    Read(Block),
    /// Function 5 or 6.
    WriteOne { table: Table, address: u16, value: u16 },
    /// Function 15 or 16.
    WriteMany { table: Table, address: u16, values: Vec<u16> },
}

impl Request {
    /// The addresses that it reads or writes.
    pub fn block(&self) -> Block {
        match *self {
            Self::Read(block) => block,
            Self::WriteOne { table, address, .. } => Block { table, address, count: 1 },
            Self::WriteMany { table, address, ref values } => {
                Block { table, address, count: values.len() as u16 }
            }
        }
    }

    /// The values that it writes. A read has none.
    pub fn written(&self) -> &[u16] {
        match self {
            Self::Read(_) => &[],
            Self::WriteOne { value, .. } => std::slice::from_ref(value),
            Self::WriteMany { values, .. } => values,
        }
    }

    /// Whether every device carries it out and none answers. Over TCP, unit 0 is the device at that address.
    pub fn is_broadcast(&self, unit: u8, framing: Framing) -> bool {
        unit == 0 && framing == Framing::Serial && !self.written().is_empty()
    }

    /// The message that asks it of `unit`.
    pub fn encode(&self, unit: u8) -> Vec<u8> {
        let Block { table, address, count } = self.block();
        let count_or_value = match *self {
            Self::WriteOne { value: 0, .. } if table.holds_bits() => COIL_OFF,
            Self::WriteOne { .. } if table.holds_bits() => COIL_ON,
            Self::WriteOne { value, .. } => value,
            Self::Read(_) | Self::WriteMany { .. } => count,
        };
        let mut message = vec![unit, self.function()];
        message.extend(address.to_be_bytes());
        message.extend(count_or_value.to_be_bytes());
        if let Self::WriteMany { values, .. } = self {
            message.extend(payload::pack(table, values));
        }
        message
    }

    /// The request in `message`, or the exception with which a slave refuses it.
    pub fn decode(message: &[u8]) -> Result<Self, Exception> {
        let function = *message.get(1).ok_or(Exception::FUNCTION)?;
        let table = table_of(function).ok_or(Exception::FUNCTION)?;
        let (head, data) = message.split_at_checked(HEAD_LENGTH).ok_or(Exception::VALUE)?;
        let address = u16::from_be_bytes([head[2], head[3]]);
        let count_or_value = u16::from_be_bytes([head[4], head[5]]);

        let request = match (function, count_or_value, data) {
            (READ_COILS..=READ_INPUT_REGISTERS, count, [])
                if (1..=table.most_read()).contains(&count) =>
            {
                Self::Read(Block { table, address, count })
            }
            (WRITE_COIL, COIL_OFF, []) => Self::WriteOne { table, address, value: 0 },
            (WRITE_COIL, COIL_ON, []) => Self::WriteOne { table, address, value: 1 },
            (WRITE_REGISTER, value, []) => Self::WriteOne { table, address, value },
            (WRITE_COILS | WRITE_REGISTERS, count, _)
                if (1..=table.most_written()).contains(&count) =>
            {
                let values = payload::unpack(table, data, count).ok_or(Exception::VALUE)?;
                Self::WriteMany { table, address, values }
            }
            _ => return Err(Exception::VALUE),
        };
        if request.block().end() > ADDRESS_LIMIT {
            return Err(Exception::ADDRESS);
        }
        Ok(request)
    }

    /// The length of the message that answers it.
    pub fn answer_length(&self) -> usize {
        match self {
            // One byte counts those that follow it.
            Self::Read(block) => PREFIX_LENGTH + 1 + payload::byte_count(block.table, block.count),
            Self::WriteOne { .. } | Self::WriteMany { .. } => HEAD_LENGTH,
        }
    }

    /// What `answer` delivers, if it is `unit`'s answer to this request. A write's answer delivers no values.
    pub fn accept(&self, unit: u8, answer: &[u8]) -> Option<Vec<u16>> {
        if let Self::Read(block) = self {
            let data = answer.strip_prefix(&[unit, self.function()])?;
            return payload::unpack(block.table, data, block.count);
        }
        if *answer != self.encode(unit)[..HEAD_LENGTH] {
            return None;
        }
        Some(Vec::new())
    }

    fn function(&self) -> u8 {
        match self {
            Self::Read(block) => match block.table {
                Table::Coil => READ_COILS,
                Table::Discrete => READ_DISCRETE_INPUTS,
                Table::Holding => READ_HOLDING_REGISTERS,
                Table::Input => READ_INPUT_REGISTERS,
            },
            Self::WriteOne { table, .. } if table.holds_bits() => WRITE_COIL,
            Self::WriteOne { .. } => WRITE_REGISTER,
            Self::WriteMany { table, .. } if table.holds_bits() => WRITE_COILS,
            Self::WriteMany { .. } => WRITE_REGISTERS,
        }
    }
}

/// The table that `function` works on, if it is a function that is known here.
fn table_of(function: u8) -> Option<Table> {
    match function {
        READ_COILS | WRITE_COIL | WRITE_COILS => Some(Table::Coil),
        READ_DISCRETE_INPUTS => Some(Table::Discrete),
        READ_HOLDING_REGISTERS | WRITE_REGISTER | WRITE_REGISTERS => Some(Table::Holding),
        READ_INPUT_REGISTERS => Some(Table::Input),
        _ => None,
    }
}
