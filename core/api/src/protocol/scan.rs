//! One step of a scan for Modbus units, and what it has shown.

use plantroom_base::time::Micros;
use plantroom_fieldbus::modbus::{Block, Exception, Table};
use plantroom_fieldbus::{LineSettings, Parity};
use plantroom_model::app::Status;
use plantroom_runtime::{Probe, ScanProbe};
use serde::{Deserialize, Serialize};

/// A read of one address, to learn whether a unit is there. What is left out is as the bus has it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ScanStep {
    pub bus: String,
    pub unit: u8,
    pub baud: Option<u32>,
    pub parity: Option<Parity>,
    /// In seconds.
    pub timeout: Option<f64>,
    #[serde(default)]
    pub table: Table,
    #[serde(default)]
    pub address: u16,
}

/// What one step has shown.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ScanResult {
    pub unit: u8,
    /// What it was asked with. Null over Modbus TCP.
    pub line: Option<LineSettings>,
    pub reply: ScanReply,
    /// The project's device that has this unit id.
    pub device: Option<String>,
    /// How each device on the bus is doing, so that a scan that does harm can be stopped.
    pub statuses: Vec<(String, Status)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ScanReply {
    /// Nothing came, or a Modbus gateway said that it got nothing.
    Silent,
    Answered,
    /// Only a unit that is there can refuse.
    Refused(Exception),
    /// Bytes came that are no answer.
    Garbled,
}

impl ScanStep {
    /// The step as the runtime takes it.
    pub fn probe(&self, ticket: u64) -> ScanProbe {
        let block = Block { table: self.table, address: self.address, count: 1 };
        ScanProbe {
            probe: Probe { ticket, unit: self.unit, block },
            baud: self.baud,
            parity: self.parity,
            timeout: self.timeout.map(Micros::from_seconds),
        }
    }
}

impl ScanReply {
    /// Whether it proves that a unit has this id and these settings.
    pub fn is_from_unit(self) -> bool {
        matches!(self, Self::Answered | Self::Refused(_))
    }

    /// What follows the unit in a list of findings.
    pub fn describe(self) -> String {
        match self {
            Self::Silent => "no answer".to_owned(),
            Self::Answered => "answers".to_owned(),
            Self::Refused(Exception(code)) => format!("answers with exception {code}"),
            Self::Garbled => "garbled: two units with one id, another speed, or noise".to_owned(),
        }
    }
}
