//! Buses, the devices on them, and what the gateway serves as a Modbus slave.

use plantroom_base::id;
use plantroom_base::time::Micros;
use plantroom_fieldbus::modbus::{Block, Table};
use plantroom_fieldbus::{Checksum, Encoding, Framing, LineSettings, Timing, modbus};
use plantroom_vm::{FunctionId, Slot};
use serde::{Deserialize, Serialize};

use super::{App, ChannelId, Link, Owner, RemotePoint};

id!(BusId);
id!(DeviceId);
id!(TelegramId);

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

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Device {
    pub name: String,
    /// What it is, for people: its type's name, or its Modbus unit.
    pub model: String,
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
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Patience {
    /// The failures in a row that make a device, or a value, FAILED.
    pub attempts: u16,
    /// How often a FAILED device is tried.
    pub retry: Micros,
    /// The rest that the device needs between two questions.
    pub pause: Micros,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Driver {
    Script {
        /// Runs every second. With none, each telegram is sent at its interval.
        scheduler: Option<FunctionId>,
        /// The slots from the first up to the second are put back when an answer is rejected.
        memory: (Slot, Slot),
    },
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

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Demand {
    /// Raised whenever the telegram has ended.
    pub handler: super::HandlerId,
    /// The share of the line's time that its program may take. It rests for the remainder.
    pub load_percent: u8,
}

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

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Register {
    pub channel: ChannelId,
    pub layout: Layout,
    pub access: Access,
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
}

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

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Slave {
    pub name: String,
    pub unit: u8,
    /// By table and address, with no overlaps.
    pub exposed: Vec<Exposed>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Exposed {
    pub point: super::PointId,
    pub layout: Layout,
    pub is_writable: bool,
}

/// What stands in for a device in the simulator. A gateway ignores it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Twin {
    /// With none, it does not speak Modbus.
    pub unit: Option<u8>,
    pub memory: Vec<(Table, u16, u16)>,
    pub values: Vec<(Layout, TwinValue)>,
    pub replies: Vec<Reply>,
    /// For a remote device.
    pub readings: Vec<(ChannelId, TwinValue)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum TwinValue {
    Fixed(f64),
    /// Follows a value of the app, like a plant model's.
    Live(super::PointId),
}

/// In `question`, which need only match the start, none is any byte. In `answer`, it is the checksum.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reply {
    pub question: Vec<Option<u8>>,
    pub answer: Vec<Option<u8>>,
}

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
        (self as u8).into()
    }
}

impl Device {
    pub const FIGURES: [&str; 6] =
        ["Status", "Answers", "Timeouts", "ChecksumErrors", "FormatErrors", "Exceptions"];

    pub fn registers(&self) -> &[Register] {
        if let Driver::Registers { registers, .. } = &self.driver { registers } else { &[] }
    }

    pub fn remote_points(&self) -> &[RemotePoint] {
        if let Driver::Remote { points, .. } = &self.driver { points } else { &[] }
    }
}

impl App {
    /// Whether the clock sends the telegram, and not a program or a script's scheduler.
    #[inline]
    pub fn is_sent_by_clock(&self, telegram: &Telegram) -> bool {
        let driver = &self.devices[telegram.device.index()].driver;
        let has_scheduler = matches!(driver, Driver::Script { scheduler: Some(_), .. });
        telegram.interval.is_some() && telegram.demand.is_none() && !has_scheduler
    }

    /// The device and the register behind a channel, if it is one of a register table's.
    pub fn register(&self, channel: ChannelId) -> Option<(&Device, &Register)> {
        let Owner::Device(id) = self.channels[channel.index()].owner else { return None };
        let device = &self.devices[id.index()];
        Some((device, device.registers().iter().find(|register| register.channel == channel)?))
    }
}

impl Default for Patience {
    fn default() -> Self {
        Self { attempts: 3, retry: Micros::seconds(10), pause: Micros::ZERO }
    }
}

impl Access {
    pub const NAMES: [(&str, Self); 3] =
        [("read", Self::Read), ("write", Self::Write), ("write-only", Self::WriteOnly)];
}

impl Writes {
    pub const NAMES: [(&str, Self); 3] =
        [("any", Self::Any), ("single", Self::Single), ("multiple", Self::Multiple)];
}

impl Layout {
    pub fn block(&self) -> Block {
        let count = if self.table.holds_bits() {
            1
        } else {
            self.encoding.number.size().div_ceil(2) as u16
        };
        Block { table: self.table, address: self.address, count }
    }

    /// None where the registers hold a float that is no number.
    pub fn decode(&self, registers: &[u16]) -> Option<f64> {
        let raw = match self.bit {
            _ if self.table.holds_bits() => (*registers.first()?).into(),
            Some(bit) => {
                (self.encoding.decode(&modbus::to_bytes(registers))? as u64 >> (bit % 64) & 1)
                    as f64
            }
            None => self.encoding.decode(&modbus::to_bytes(registers))?,
        };
        // 215 / 10 is 21.5, where 215 × 0.1 is a hair off.
        let divisor = libm::round(1.0 / self.scale);
        let scaled = if 1.0 / divisor == self.scale { raw / divisor } else { raw * self.scale };
        Some(scaled + self.offset).filter(|value| value.is_finite())
    }

    /// A value beyond the type's range becomes the nearest that fits.
    pub fn encode(&self, value: f64) -> Vec<u16> {
        let raw = (value - self.offset) / self.scale;
        match self.bit {
            _ if self.table.holds_bits() => vec![(value != 0.0).into()],
            Some(bit) => modbus::to_registers(
                self.encoding.encode((u64::from(value != 0.0) << (bit % 64)) as f64),
            ),
            None => modbus::to_registers(self.encoding.encode(self.encoding.number.nearest(raw))),
        }
    }

    /// Whether [`Self::encode`] would do no more than round it.
    pub fn holds(&self, value: f64) -> bool {
        let raw = (value - self.offset) / self.scale;
        self.table.holds_bits() || (self.encoding.number.nearest(raw) - raw).abs() <= 0.5
    }
}
