//! The serial settings that a bus or a device states.

use plantroom_fieldbus::{LineSettings, Parity};

use crate::manifest::reader::Table;

/// Line settings that may each be left to the bus or the script.
#[derive(Clone, Copy, Debug, Default)]
pub struct LineChoices {
    baud: Option<u32>,
    data_bits: Option<u8>,
    parity: Option<Parity>,
    stop_bits: Option<u8>,
}

impl LineChoices {
    /// `line`, with those settings changed that are stated here.
    pub fn over(self, line: LineSettings) -> LineSettings {
        LineSettings {
            baud: self.baud.unwrap_or(line.baud),
            data_bits: self.data_bits.unwrap_or(line.data_bits),
            parity: self.parity.unwrap_or(line.parity),
            stop_bits: self.stop_bits.unwrap_or(line.stop_bits),
        }
    }
}

pub(super) fn line(table: &mut Table) -> LineChoices {
    LineChoices {
        baud: table.whole("baud", LineSettings::BAUD_RATES),
        data_bits: table.whole("data_bits", 7..=8),
        parity: table.choice("parity", &Parity::NAMES),
        stop_bits: table.whole("stop_bits", 1..=2),
    }
}
