//! Values in Modbus memory: a device's, which the gateway reads and writes, and its own, which it serves.

use plantroom_base::time::Micros;
use plantroom_fieldbus::modbus::{Block, Table};
use plantroom_fieldbus::{Encoding, Order, modbus};
use serde::{Deserialize, Serialize};

use super::ids::{ChannelId, PointId};

/// One row of a device's register table.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Register {
    pub channel: ChannelId,
    pub layout: Layout,
    pub access: Access,
    /// How often a write-only register is written again. With none, whenever its device's write telegram is due.
    #[serde(default)]
    pub repeat: Option<Micros>,
    /// Whether a program takes it and the register before it for one value, so that no read may be cut between them.
    #[serde(default)]
    pub continues_value: bool,
}

/// Where a value lies in Modbus memory, and how: value = raw × scale + offset.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Layout {
    pub table: Table,
    pub address: u16,
    pub encoding: Encoding,
    /// One bit of a register, from 0 for the lowest.
    pub bit: Option<u8>,
    pub scale: f64,
    pub offset: f64,
    /// For a text: how many registers it takes, with two characters in each.
    #[serde(default)]
    pub text_length: Option<u8>,
}

/// Whether the gateway reads a register, writes it, or both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Access {
    #[default]
    Read,
    /// Read too, and written when the device's value is not the wanted one.
    Write,
    /// Never read; written when it changes, and at each interval.
    WriteOnly,
}

/// Which write functions a device understands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Writes {
    #[default]
    Any,
    Single,
    Multiple,
}

/// A unit id that the gateway answers to.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Slave {
    pub name: String,
    pub unit: u8,
    /// By table and address, with no overlaps.
    pub exposed: Vec<Exposed>,
}

/// A value of the app that a slave serves.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Exposed {
    pub point: PointId,
    pub layout: Layout,
    pub is_writable: bool,
}

impl Layout {
    /// The addresses that the value takes.
    pub fn block(&self) -> Block {
        let count = if self.table.holds_bits() {
            1
        } else if let Some(length) = self.text_length {
            length.into()
        } else {
            self.encoding.number.size().div_ceil(2) as u16
        };
        Block { table: self.table, address: self.address, count }
    }

    /// None where the registers hold a float that is no number.
    pub fn decode(&self, registers: &[u16]) -> Option<f64> {
        let raw = self.raw_value(registers)?;
        // 215 / 10 is 21.5, where 215 × 0.1 is a hair off.
        let divisor = libm::round(1.0 / self.scale);
        let scaled = if 1.0 / divisor == self.scale { raw / divisor } else { raw * self.scale };
        let value = scaled + self.offset;
        if value.is_finite() { Some(value) } else { None }
    }

    /// A value beyond the type's range becomes the nearest that fits.
    pub fn encode(&self, value: f64) -> Vec<u16> {
        let is_on = value != 0.0;
        if self.table.holds_bits() {
            return vec![is_on.into()];
        }
        let raw = match self.bit {
            Some(bit) => (u64::from(is_on) << (bit % 64)) as f64,
            None => self.encoding.number.nearest((value - self.offset) / self.scale),
        };
        modbus::to_registers(self.encoding.encode(raw))
    }

    /// Whether [`Self::encode`] would do no more than round it.
    pub fn holds(&self, value: f64) -> bool {
        let raw = (value - self.offset) / self.scale;
        self.table.holds_bits() || (self.encoding.number.nearest(raw) - raw).abs() <= 0.5
    }

    /// Those bits of its `registers` that are the value's. The others are 0, as [`Self::encode`] leaves them.
    pub fn own_bits(&self, registers: &[u16]) -> Vec<u16> {
        registers.iter().zip(self.mask()).map(|(register, mask)| register & mask).collect()
    }

    /// Puts `value` into its `registers`, and leaves the bits that are not its own as they are.
    pub fn merge(&self, value: f64, registers: &mut [u16]) {
        for ((register, mask), own) in registers.iter_mut().zip(self.mask()).zip(self.encode(value))
        {
            *register = *register & !mask | own;
        }
    }

    /// What a text's `registers` say, less the padding. A byte that is not printable ASCII becomes `?`.
    pub fn decode_text(&self, registers: &[u16]) -> String {
        let is_low_byte_first = matches!(self.encoding.order, Order::Badc | Order::Dcba);
        let bytes = registers.iter().flat_map(|register| {
            if is_low_byte_first { register.to_le_bytes() } else { register.to_be_bytes() }
        });
        let text: String = bytes
            .skip_while(|&byte| byte == 0)
            .take_while(|&byte| byte != 0)
            .map(|byte| if (b' '..=b'~').contains(&byte) { char::from(byte) } else { '?' })
            .collect();
        text.trim().to_owned()
    }

    fn mask(&self) -> Vec<u16> {
        match self.bit {
            Some(_) => self.encode(1.0),
            None => vec![u16::MAX; self.block().count.into()],
        }
    }

    /// Before the scale and the offset.
    fn raw_value(&self, registers: &[u16]) -> Option<f64> {
        if self.table.holds_bits() {
            return registers.first().map(|&bit| bit.into());
        }
        let number = self.encoding.decode(&modbus::to_bytes(registers))?;
        match self.bit {
            Some(bit) => Some(((number as u64 >> (bit % 64)) & 1) as f64),
            None => Some(number),
        }
    }
}

impl Access {
    /// As the project file writes them.
    pub const NAMES: [(&str, Self); 3] =
        [("read", Self::Read), ("write", Self::Write), ("write-only", Self::WriteOnly)];
}

impl Writes {
    /// As the project file writes them.
    pub const NAMES: [(&str, Self); 3] =
        [("any", Self::Any), ("single", Self::Single), ("multiple", Self::Multiple)];
}
