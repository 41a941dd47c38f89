//! A line's electrical settings, its timing, and the kind of frames that it carries.

use std::fmt;

use plantroom_base::named;
use plantroom_base::time::Micros;
use serde::{Deserialize, Serialize};
use strum::IntoStaticStr;

/// How one character is sent on a serial line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct LineSettings {
    pub baud: u32,
    pub data_bits: u8,
    pub parity: Parity,
    pub stop_bits: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, IntoStaticStr)]
#[strum(serialize_all = "lowercase", const_into_str)]
pub enum Parity {
    None,
    Even,
    Odd,
}

/// What a bus speaks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, IntoStaticStr)]
#[strum(serialize_all = "kebab-case", const_into_str)]
pub enum Framing {
    /// Modbus RTU, and the telegrams that scripts define.
    #[default]
    Serial,
    /// Modbus TCP.
    Tcp,
    /// AeACom's time slots, which exist only in the simulator.
    #[strum(serialize = "aeacom")]
    Slots,
    /// From here on, the host speaks the protocol.
    Optomux,
    BacnetIp,
    BacnetMstp,
    Mqtt,
    Wmshare,
    /// A vendor's own protocol, which exists only in the simulator.
    Private,
}

/// What a line is like, beyond what each device on it needs.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Timing {
    /// Whether the adapter hands back what is sent. With none, the line finds out.
    pub echo: Option<bool>,
    /// The silence before each frame. With none, what Modbus RTU asks for.
    pub pause: Option<Micros>,
    /// The silence after a timeout. With none, as long as the timeout.
    pub guard: Option<Micros>,
    /// The longest that an adapter may hold bytes back in the middle of a frame.
    pub latency: Micros,
    /// The silence after a Modbus broadcast, in which the devices carry it out.
    #[serde(default)]
    pub broadcast_pause: Micros,
}

impl LineSettings {
    pub const BAUD_RATES: std::ops::RangeInclusive<u32> = 50..=4_000_000;

    /// How long `count` bytes take on the wire.
    pub fn duration(self, count: usize) -> Micros {
        let start_bits = 1;
        let parity_bits = u64::from(self.parity != Parity::None);
        let bits = start_bits + u64::from(self.data_bits) + parity_bits + u64::from(self.stop_bits);
        Micros((count as u64 * bits * 1_000_000).div_ceil(u64::from(self.baud.max(1))))
    }
}

impl Default for LineSettings {
    fn default() -> Self {
        Self { baud: 9600, data_bits: 8, parity: Parity::None, stop_bits: 1 }
    }
}

/// Like `9600 8N1`.
impl fmt::Display for LineSettings {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let parity = match self.parity {
            Parity::None => 'N',
            Parity::Even => 'E',
            Parity::Odd => 'O',
        };
        write!(formatter, "{} {}{parity}{}", self.baud, self.data_bits, self.stop_bits)
    }
}

impl Parity {
    pub const NAMES: [(&str, Self); 3] = named![Self::None, Self::Even, Self::Odd];
}

impl Framing {
    pub const NAMES: [(&str, Self); 9] = named![
        Self::Serial,
        Self::Tcp,
        Self::Slots,
        Self::Optomux,
        Self::BacnetIp,
        Self::BacnetMstp,
        Self::Mqtt,
        Self::Wmshare,
        Self::Private
    ];

    /// Whether the runtime sees only its values, and not its frames.
    pub fn is_link(self) -> bool {
        !matches!(self, Self::Serial | Self::Tcp | Self::Slots)
    }

    pub fn is_bacnet(self) -> bool {
        matches!(self, Self::BacnetIp | Self::BacnetMstp)
    }

    /// Whether a device on it gets one question after another, so that it may need a pause between them.
    pub fn asks_one_at_a_time(self) -> bool {
        !matches!(self, Self::Mqtt | Self::Wmshare)
    }

    /// Whether it runs on a serial port, and so has [`LineSettings`].
    pub fn has_line(self) -> bool {
        matches!(self, Self::Serial | Self::Optomux | Self::BacnetMstp)
    }
}

impl Timing {
    /// The silence that must come before a frame.
    pub fn pause(&self, framing: Framing, line: LineSettings) -> Micros {
        if let Some(pause) = self.pause {
            return pause;
        }
        if framing == Framing::Tcp {
            return Micros::ZERO;
        }
        // Three and a half characters, and no less than 1.75 ms.
        Micros(line.duration(7).0 / 2).max(Micros(1750))
    }

    /// The silence that shows a frame to be over.
    pub fn end_of_frame(&self, line: LineSettings, characters: u16) -> Micros {
        line.duration(characters.into()).max(self.latency)
    }
}

impl Default for Timing {
    fn default() -> Self {
        Self {
            echo: None,
            pause: None,
            guard: None,
            // USB adapters commonly hold bytes for 16 ms.
            latency: Micros::millis(25),
            broadcast_pause: Micros::millis(100),
        }
    }
}
