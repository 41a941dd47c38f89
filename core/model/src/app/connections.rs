//! What a WMPro's channel is connected to on the vendor's controller.

use serde::{Deserialize, Serialize};

/// A terminal, a lamp, a system input or another channel, by its number from 1.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Connection {
    pub kind: ConnectionKind,
    pub number: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ConnectionKind {
    DigitalInput,
    FrequencyInput,
    VoltageInput,
    CurrentInput,
    ResistanceInput,
    Led,
    DigitalOutput,
    FrequencyOutput,
    VoltageOutput,
    CurrentOutput,
    System,
    Channel,
    Counter,
}

impl ConnectionKind {
    /// As `SOURCE` writes them.
    pub const NAMES: [(&str, Self); 14] = [
        ("DIN", Self::DigitalInput),
        ("DIN_F", Self::FrequencyInput),
        ("AIN_U", Self::VoltageInput),
        ("AIN_I", Self::CurrentInput),
        ("AIN_R", Self::ResistanceInput),
        ("COUNTER", Self::Counter),
        ("SYS", Self::System),
        ("SYSTEM", Self::System),
        ("LED", Self::Led),
        ("DOUT", Self::DigitalOutput),
        ("DOUT_F", Self::FrequencyOutput),
        ("AOUT_U", Self::VoltageOutput),
        ("AOUT_I", Self::CurrentOutput),
        ("CHANNEL", Self::Channel),
    ];

    /// Its number in a WMPro's parameter bank, where 0 is no connection.
    pub fn number(self) -> u16 {
        match self {
            Self::DigitalInput => 1,
            Self::FrequencyInput => 2,
            Self::VoltageInput => 3,
            Self::CurrentInput => 4,
            Self::ResistanceInput => 5,
            Self::Led => 6,
            Self::DigitalOutput => 7,
            Self::FrequencyOutput => 8,
            Self::VoltageOutput => 9,
            Self::CurrentOutput => 10,
            Self::System => 11,
            Self::Channel => 12,
            Self::Counter => 13,
        }
    }

    pub fn is_output(self) -> bool {
        matches!(
            self,
            Self::Led
                | Self::DigitalOutput
                | Self::FrequencyOutput
                | Self::VoltageOutput
                | Self::CurrentOutput
        )
    }
}
