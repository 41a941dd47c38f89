//! Where a value lies in a Modbus device: the four tables, and runs of addresses in them.

use std::fmt;
use std::ops::Range;

use plantroom_base::named;
use serde::{Deserialize, Serialize};
use strum::IntoStaticStr;

/// One past the highest address of a table.
pub(super) const ADDRESS_LIMIT: u32 = 0x1_0000;

/// One of a device's four address spaces.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    IntoStaticStr,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase", const_into_str)]
pub enum Table {
    Coil,
    Discrete,
    #[default]
    Holding,
    Input,
}

/// A run of addresses in one table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Block {
    pub table: Table,
    pub address: u16,
    pub count: u16,
}

impl Table {
    pub const NAMES: [(&str, Self); 4] =
        named![Self::Holding, Self::Input, Self::Coil, Self::Discrete];

    pub fn holds_bits(self) -> bool {
        matches!(self, Self::Coil | Self::Discrete)
    }

    pub fn is_writable(self) -> bool {
        matches!(self, Self::Coil | Self::Holding)
    }

    /// How many values the standard lets one request read.
    pub fn most_read(self) -> u16 {
        if self.holds_bits() { 2000 } else { 125 }
    }

    /// How many values the standard lets one request write.
    pub fn most_written(self) -> u16 {
        if self.holds_bits() { 1968 } else { 123 }
    }
}

impl Block {
    /// Both as one, where `next` starts at most `gap` after this ends and they span at most `most`.
    pub fn joined(self, next: Self, gap: u16, most: u32) -> Option<Self> {
        let is_near = next.table == self.table
            && next.address >= self.address
            && u32::from(next.address) <= self.end() + u32::from(gap);
        let count = next.end().max(self.end()) - u32::from(self.address);
        if !is_near || count > most {
            return None;
        }
        Some(Self { count: count as u16, ..self })
    }

    /// One past the last address.
    pub fn end(self) -> u32 {
        u32::from(self.address) + u32::from(self.count)
    }

    /// Its addresses, as far as the table goes.
    pub fn addresses(self) -> impl Iterator<Item = u16> {
        (self.address..=u16::MAX).take(self.count.into())
    }

    /// Where `part` lies within this block, if all of it does.
    pub fn locate(self, part: Self) -> Option<Range<usize>> {
        if part.table != self.table || part.address < self.address || part.end() > self.end() {
            return None;
        }
        let start = usize::from(part.address - self.address);
        Some(start..start + usize::from(part.count))
    }

    /// Whether one request can read it.
    pub fn is_readable(self) -> bool {
        (1..=self.table.most_read()).contains(&self.count) && self.end() <= ADDRESS_LIMIT
    }
}

/// Like `holding 100–103`.
impl fmt::Display for Block {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{} {}", self.table.into_str(), self.address)?;
        if self.count > 1 {
            write!(formatter, "–{}", self.end() - 1)?;
        }
        Ok(())
    }
}
