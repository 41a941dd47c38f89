//! One Modbus register or bit, and the meaning that the controller gives to some of its own.

use std::ops::Range;

use plantroom_base::suggest::name_of;
use plantroom_fieldbus::modbus::{Block, Table};
use plantroom_model::app::SunEvent;

use crate::vocabulary::TABLES;

/// The holding registers that keep users' settings through a restart.
const SETTINGS: Range<u16> = 5250..5500;
/// Those that show the state of its inputs.
const INPUTS: Range<u16> = 150..160;
/// Where programs read those settings.
const ACTIVE_SETTINGS: Range<u16> = 5500..5750;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Register {
    pub unit: u8,
    pub table: Table,
    pub address: u16,
}

/// One of the controller's own registers that follows something else, and so has no channel.
pub enum Derived {
    /// By the relay's number.
    Relay(usize),
    /// A half of the seconds from midnight: to the sun's event, or else to now.
    TimeOfDay { event: Option<SunEvent>, lowest_bit: u32 },
    /// A half of the minutes since the controller started.
    Uptime { lowest_bit: u32 },
}

impl Register {
    pub fn all_of(unit: u8, block: Block) -> impl Iterator<Item = Self> {
        block.addresses().map(move |address| Self { unit, table: block.table, address })
    }

    /// Like `H150`.
    pub fn name(self) -> String {
        format!("{}{}", name_of(&TABLES, self.table), self.address)
    }

    /// For one of the controller's own: whether it outlasts a restart.
    pub fn is_setting(self) -> bool {
        SETTINGS.contains(&self.address)
    }

    /// For one of the controller's own: whether it shows one of its input terminals.
    pub fn is_input(self) -> bool {
        self.table == Table::Holding && INPUTS.contains(&self.address)
    }

    /// For one of the controller's own: whether Plantroom knows what the device means by it.
    pub fn is_known(self) -> bool {
        let is_setting = self.table == Table::Holding && self.is_setting();
        is_setting || self.is_input() || self.derived().is_some()
    }

    /// The register that holds this one's value. The controller shows each of its settings at two addresses.
    pub fn original(self, own_unit: u8) -> Self {
        if self.unit == own_unit
            && self.table == Table::Holding
            && ACTIVE_SETTINGS.contains(&self.address)
        {
            return Self { address: self.address - ACTIVE_SETTINGS.start + SETTINGS.start, ..self };
        }
        self
    }

    /// For one of the controller's own.
    pub fn derived(self) -> Option<Derived> {
        if self.table != Table::Holding {
            return None;
        }
        let event = match self.address {
            123 => return Some(Derived::Uptime { lowest_bit: 16 }),
            124 => return Some(Derived::Uptime { lowest_bit: 0 }),
            160 => return Some(Derived::Relay(1)),
            161 => return Some(Derived::Relay(2)),
            162 => return Some(Derived::Relay(3)),
            230 | 231 => None,
            232 | 233 => Some(SunEvent::Rise),
            234 | 235 => Some(SunEvent::Set),
            _ => return None,
        };
        // The high half comes first.
        let lowest_bit = if self.address.is_multiple_of(2) { 16 } else { 0 };
        Some(Derived::TimeOfDay { event, lowest_bit })
    }
}

/// `block` in pieces of at most `most` addresses, for a device that takes no more in one request.
pub fn split_block(block: Block, most: u16) -> impl Iterator<Item = Block> {
    (0..block.count).step_by(most.into()).map(move |skipped| Block {
        address: block.address + skipped,
        count: most.min(block.count - skipped),
        ..block
    })
}
