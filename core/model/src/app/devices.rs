//! Buses, the devices on them, and the telegrams that are exchanged with those.

use plantroom_base::time::Micros;
use plantroom_fieldbus::modbus::Block;
use plantroom_fieldbus::{Checksum, Framing, LineSettings, Timing};
use plantroom_vm::{FunctionId, Slot};
use serde::{Deserialize, Serialize};

use super::ids::{BusId, ChannelId, DeviceId, HandlerId};
use super::links::{Link, RemotePoint};
use super::registers::{Access, Register, Slave, Writes};
use super::stand_ins::StandIn;
use super::twin::Twin;

/// A line or a connection, which the host maps to a port.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Bus {
    pub name: String,
    pub framing: Framing,
    /// For slaves, probes and register tables. A script has its own.
    pub line: LineSettings,
    pub timing: Timing,
    /// With any, the gateway answers on this bus instead of asking.
    pub slaves: Vec<Slave>,
    pub link: Link,
}

/// Something on a bus that the gateway reads or writes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Device {
    pub name: String,
    /// What it is, for people: its type's name, or its Modbus unit.
    pub model: String,
    /// `model` in other languages, by language code.
    #[serde(default)]
    pub model_translations: Vec<(String, String)>,
    pub bus: BusId,
    pub line: LineSettings,
    pub checksum: Checksum,
    /// The characters of silence that end a frame.
    pub gap: u16,
    pub patience: Patience,
    /// Its status and counters, in the order of [`Device::FIGURES`].
    pub figures: Slot,
    /// The channels that its answers deliver or its questions carry.
    pub values: Vec<ChannelId>,
    /// Copies the wires into its inputs.
    pub inputs: FunctionId,
    pub driver: Driver,
    pub twin: Twin,
    /// Whether its writes are repeated, spaced and ordered by the rules of delivery, and its refused reads split.
    /// It is off only in the app of a format 1 recording, whose answers fit no other questions than it asked then.
    #[serde(default)]
    pub is_tended: bool,
    /// With one, it is asked nothing, and has neither remote points nor a telegram that is switched on.
    #[serde(default)]
    pub stand_in: Option<StandIn>,
    /// The `TYPEID` of its script's device type.
    #[serde(default)]
    pub type_id: Option<u16>,
}

/// How a device that does not answer is treated.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Patience {
    /// The failures in a row that make a device, or a value, FAILED.
    pub attempts: u16,
    /// How often a FAILED device is tried.
    pub retry: Micros,
    /// The rest that the device needs between two questions.
    pub pause: Micros,
}

/// How a device is spoken to.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Driver {
    /// Code builds its questions and reads its answers.
    Script {
        /// Runs every second. With none, each telegram is sent at its interval.
        scheduler: Option<FunctionId>,
        /// The slots from the first up to the second are put back when an answer is rejected.
        memory: (Slot, Slot),
    },
    /// The runtime makes Modbus requests from a table.
    Registers {
        unit: u8,
        /// By table and address.
        registers: Vec<Register>,
        writes: Writes,
    },
    /// The host speaks its protocol, and reports each reading.
    Remote {
        address: String,
        interval: Option<Micros>,
        timeout: Option<Micros>,
        points: Vec<RemotePoint>,
    },
}

/// One question to a device, with its answer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Telegram {
    pub name: String,
    pub device: DeviceId,
    /// With none, it is switched off.
    pub interval: Option<Micros>,
    pub timeout: Micros,
    pub content: Content,
    /// Where a program sends it, and not the clock. Its interval then only says when its values go stale.
    pub demand: Option<Demand>,
}

/// What ties a telegram to the program that sends it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Demand {
    /// Raised whenever the telegram has ended.
    pub handler: HandlerId,
    /// The share of the line's time that its program may take. It rests for the remainder.
    pub load_percent: u8,
    /// For a write: whether its program looks at the value's errors, and so decides by itself what is sent again.
    #[serde(default)]
    pub is_supervised: bool,
}

/// What a telegram says. `sizes` are the fewest and the most bytes that come back.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Content {
    Script {
        question: FunctionId,
        answer: FunctionId,
        sizes: (u16, u16),
    },
    /// The device speaks in its time slot, and is answered.
    Slot {
        message: FunctionId,
        acknowledge: FunctionId,
        sizes: (u16, u16),
    },
    Read(Block),
    /// Whichever registers need writing.
    Write,
    /// Writes what the slots from `data` on hold.
    Send {
        block: Block,
        data: Slot,
    },
}

/// Whether a device answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Ok,
    Failed,
    /// It has not answered yet, or has missed fewer questions than make it fail.
    #[default]
    Trying,
}

impl Status {
    /// After this many failures in a row.
    pub fn after(misses: u16, patience: Patience) -> Self {
        match misses {
            0 => Self::Ok,
            _ if misses < patience.attempts => Self::Trying,
            _ => Self::Failed,
        }
    }

    /// As programs see it.
    pub fn number(self) -> f64 {
        match self {
            Self::Ok => 0.0,
            Self::Failed => 1.0,
            Self::Trying => 2.0,
        }
    }
}

impl Device {
    /// The names of the values that every device has.
    pub const FIGURES: [&str; 6] =
        ["Status", "Answers", "Timeouts", "ChecksumErrors", "FormatErrors", "Exceptions"];

    pub fn is_scripted(&self) -> bool {
        matches!(self.driver, Driver::Script { .. })
    }

    /// Empty unless it has a register table.
    pub fn registers(&self) -> &[Register] {
        if let Driver::Registers { registers, .. } = &self.driver { registers } else { &[] }
    }

    /// The rows of its table that start within `block`.
    pub fn registers_within(&self, block: Block) -> &[Register] {
        let registers = self.registers();
        let place_of = |address: u32| {
            registers.partition_point(|Register { layout, .. }| {
                (layout.table, u32::from(layout.address)) < (block.table, address)
            })
        };
        registers.get(place_of(block.address.into())..place_of(block.end())).unwrap_or_default()
    }

    /// The channels of its registers and remote points that the gateway writes.
    pub fn written_channels(&self) -> impl Iterator<Item = ChannelId> {
        let registers = self.registers().iter().filter(|register| register.access != Access::Read);
        let points = self.remote_points().iter().filter(|point| point.is_written);
        registers.map(|register| register.channel).chain(points.map(|point| point.channel))
    }

    /// Empty unless the host speaks its protocol.
    pub fn remote_points(&self) -> &[RemotePoint] {
        if let Driver::Remote { points, .. } = &self.driver { points } else { &[] }
    }
}

impl Default for Patience {
    fn default() -> Self {
        Self { attempts: 3, retry: Micros::seconds(10), pause: Micros::ZERO }
    }
}
