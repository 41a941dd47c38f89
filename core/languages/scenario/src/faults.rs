//! The parts of a plant that a scenario can make fail, and the ways in which they do.

use plantroom_base::suggest::name_of;
use plantroom_model::app::{App, BusId, ChannelId, DeviceId, Misbehaviour, SensorFault};

/// Something that can fail, and be mended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Device(DeviceId),
    Bus(BusId),
    /// A channel that the project marks as a sensor's.
    Sensor(ChannelId),
}

/// A part, and how it fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Device(DeviceId, Misbehaviour),
    /// Its port goes away.
    Bus(BusId),
    Sensor(ChannelId, SensorFault),
}

impl Part {
    pub fn name(self, app: &App) -> &str {
        match self {
            Self::Device(id) => &app.devices[id.index()].name,
            Self::Bus(id) => &app.buses[id.index()].name,
            Self::Sensor(id) => &app.channels[id.index()].name,
        }
    }

    /// All that the app has: its devices, its buses that have devices, and its sensors.
    pub fn all(app: &App) -> Vec<Self> {
        let mut parts = Vec::new();
        for (index, device) in app.devices.iter().enumerate() {
            // Where wires stand in for a device, it fails only with the real ones.
            if device.stand_in.is_none() {
                parts.push(Self::Device(DeviceId::at(index)));
            }
        }
        for bus in (0..app.buses.len()).map(BusId::at) {
            if app.devices.iter().any(|device| device.bus == bus) && app.needs_port(bus) {
                parts.push(Self::Bus(bus));
            }
        }
        for (index, channel) in app.channels.iter().enumerate() {
            if channel.settings.sensor.is_some() {
                parts.push(Self::Sensor(ChannelId::at(index)));
            }
        }
        parts
    }

    /// The ways of failing that a handover should cover.
    pub fn usual_faults(self) -> Vec<Fault> {
        match self {
            Self::Device(id) => vec![Fault::Device(id, Misbehaviour::Silent)],
            Self::Bus(id) => vec![Fault::Bus(id)],
            Self::Sensor(id) => {
                vec![Fault::Sensor(id, SensorFault::Open), Fault::Sensor(id, SensorFault::Shorted)]
            }
        }
    }
}

impl Fault {
    /// The one way in which a bus fails.
    pub const BUS_WORD: &str = "down";

    pub fn part(self) -> Part {
        match self {
            Self::Device(id, _) => Part::Device(id),
            Self::Bus(id) => Part::Bus(id),
            Self::Sensor(id, _) => Part::Sensor(id),
        }
    }

    /// What follows the part's name in a `fail` line.
    pub fn word(self) -> &'static str {
        match self {
            Self::Device(_, misbehaviour) => name_of(&Misbehaviour::WORDS, misbehaviour),
            Self::Bus(_) => Self::BUS_WORD,
            Self::Sensor(_, fault) => name_of(&SensorFault::WORDS, fault),
        }
    }
}
