//! How an input lies in a recording.
//!
//! Inputs come many times a second, so they are postcard, which goes by position. These types exist for that alone:
//! add variants at the end, and change nothing else. The runtime's own types are then free to change.

use plantroom_base::time::Micros;
use plantroom_fieldbus::modbus::slave::Peer;
use plantroom_fieldbus::modbus::{Block, Exception, Table};
use plantroom_fieldbus::{Fault, Outcome, Parity};
use plantroom_runtime::{PortEvent, Probe, ScanProbe};
use serde::{Deserialize, Serialize};

use super::stretch::Legend;

/// Times are in microseconds. A bus or a channel is given by its place among the names in the stretch's state.
#[derive(Serialize, Deserialize)]
pub enum StoredInput<'b> {
    Tick {
        now: u64,
    },
    WallTime {
        now: u64,
        milliseconds_since_1970: i64,
    },
    Port {
        bus: u32,
        #[serde(borrow)]
        event: StoredPortEvent<'b>,
        now: u64,
    },
    Command {
        json: &'b str,
        by: &'b str,
    },
    Probe {
        bus: &'b str,
        probe: StoredProbe,
    },
    ShutDown,
    Check {
        digest: u64,
    },
    ScanProbe {
        bus: &'b str,
        scan: StoredScanProbe,
    },
}

#[derive(Serialize, Deserialize)]
pub enum StoredPortEvent<'b> {
    Opened,
    Closed { reason: &'b str },
    Received { peer: u32, bytes: &'b [u8] },
    Left { peer: u32 },
    Reading { channel: u32, result: Result<f64, StoredOutcome> },
    Written { channel: u32, value: f64, outcome: StoredOutcome },
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum StoredOutcome {
    Answered,
    Refused { exception: u8 },
    Failed(StoredFault),
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum StoredFault {
    Timeout,
    Checksum,
    Format,
    NoPort,
    Stranger,
}

#[derive(Serialize, Deserialize)]
pub struct StoredProbe {
    ticket: u64,
    unit: u8,
    table: StoredTable,
    address: u16,
    count: u16,
}

#[derive(Serialize, Deserialize)]
pub struct StoredScanProbe {
    probe: StoredProbe,
    baud: Option<u32>,
    parity: Option<StoredParity>,
    timeout: Option<u64>,
}

#[derive(Serialize, Deserialize)]
enum StoredParity {
    None,
    Even,
    Odd,
}

#[derive(Serialize, Deserialize)]
enum StoredTable {
    Coil,
    Discrete,
    Holding,
    Input,
}

impl StoredPortEvent<'_> {
    /// None for a reading of a channel that the replayed app lacks.
    pub fn to_event(&self, legend: &Legend) -> Option<PortEvent> {
        Some(match *self {
            Self::Opened => PortEvent::Opened,
            Self::Closed { reason } => PortEvent::Closed(reason.to_owned()),
            Self::Received { peer, bytes } => PortEvent::Received(Peer(peer), bytes.to_vec()),
            Self::Left { peer } => PortEvent::Left(Peer(peer)),
            Self::Reading { channel, result } => {
                PortEvent::Reading(legend.channel(channel)?, result.map_err(Outcome::from))
            }
            Self::Written { channel, value, outcome } => {
                PortEvent::Written(legend.channel(channel)?, value, outcome.into())
            }
        })
    }
}

impl<'b> From<&'b PortEvent> for StoredPortEvent<'b> {
    fn from(event: &'b PortEvent) -> Self {
        match event {
            PortEvent::Opened => Self::Opened,
            PortEvent::Closed(reason) => Self::Closed { reason },
            PortEvent::Received(peer, bytes) => Self::Received { peer: peer.0, bytes },
            PortEvent::Left(peer) => Self::Left { peer: peer.0 },
            PortEvent::Reading(channel, result) => {
                Self::Reading { channel: channel.0, result: result.map_err(StoredOutcome::from) }
            }
            &PortEvent::Written(channel, value, outcome) => {
                Self::Written { channel: channel.0, value, outcome: outcome.into() }
            }
        }
    }
}

impl From<Outcome> for StoredOutcome {
    fn from(outcome: Outcome) -> Self {
        match outcome {
            Outcome::Answered => Self::Answered,
            Outcome::Refused(Exception(exception)) => Self::Refused { exception },
            Outcome::Failed(Fault::Timeout) => Self::Failed(StoredFault::Timeout),
            Outcome::Failed(Fault::Checksum) => Self::Failed(StoredFault::Checksum),
            Outcome::Failed(Fault::Format) => Self::Failed(StoredFault::Format),
            Outcome::Failed(Fault::NoPort) => Self::Failed(StoredFault::NoPort),
            Outcome::Failed(Fault::Stranger) => Self::Failed(StoredFault::Stranger),
        }
    }
}

impl From<StoredOutcome> for Outcome {
    fn from(outcome: StoredOutcome) -> Self {
        match outcome {
            StoredOutcome::Answered => Self::Answered,
            StoredOutcome::Refused { exception } => Self::Refused(Exception(exception)),
            StoredOutcome::Failed(StoredFault::Timeout) => Self::Failed(Fault::Timeout),
            StoredOutcome::Failed(StoredFault::Checksum) => Self::Failed(Fault::Checksum),
            StoredOutcome::Failed(StoredFault::Format) => Self::Failed(Fault::Format),
            StoredOutcome::Failed(StoredFault::NoPort) => Self::Failed(Fault::NoPort),
            StoredOutcome::Failed(StoredFault::Stranger) => Self::Failed(Fault::Stranger),
        }
    }
}

impl From<Probe> for StoredProbe {
    fn from(Probe { ticket, unit, block }: Probe) -> Self {
        let table = match block.table {
            Table::Coil => StoredTable::Coil,
            Table::Discrete => StoredTable::Discrete,
            Table::Holding => StoredTable::Holding,
            Table::Input => StoredTable::Input,
        };
        Self { ticket, unit, table, address: block.address, count: block.count }
    }
}

impl From<StoredProbe> for Probe {
    fn from(StoredProbe { ticket, unit, table, address, count }: StoredProbe) -> Self {
        let table = match table {
            StoredTable::Coil => Table::Coil,
            StoredTable::Discrete => Table::Discrete,
            StoredTable::Holding => Table::Holding,
            StoredTable::Input => Table::Input,
        };
        Self { ticket, unit, block: Block { table, address, count } }
    }
}

impl From<ScanProbe> for StoredScanProbe {
    fn from(ScanProbe { probe, baud, parity, timeout }: ScanProbe) -> Self {
        let parity = parity.map(|parity| match parity {
            Parity::None => StoredParity::None,
            Parity::Even => StoredParity::Even,
            Parity::Odd => StoredParity::Odd,
        });
        Self { probe: probe.into(), baud, parity, timeout: timeout.map(|timeout| timeout.0) }
    }
}

impl From<StoredScanProbe> for ScanProbe {
    fn from(StoredScanProbe { probe, baud, parity, timeout }: StoredScanProbe) -> Self {
        let parity = parity.map(|parity| match parity {
            StoredParity::None => Parity::None,
            StoredParity::Even => Parity::Even,
            StoredParity::Odd => Parity::Odd,
        });
        Self { probe: probe.into(), baud, parity, timeout: timeout.map(Micros) }
    }
}
