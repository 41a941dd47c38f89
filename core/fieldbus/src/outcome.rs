//! How a question to a device ended.
//!
//! Every protocol reports in these terms, so the runtime counts and judges all devices alike. A refusal is kept apart
//! from a fault, because it shows that the device and the line work.

use std::fmt;

use serde::{Deserialize, Serialize};

/// How a question to a device ended.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Outcome {
    Answered,
    Refused(Exception),
    Failed(Fault),
}

/// Why no usable answer came.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
pub enum Fault {
    #[error("no answer")]
    Timeout,
    #[error("the answer's checksum is wrong")]
    Checksum,
    #[error("the answer has the wrong size or content")]
    Format,
    #[error("the bus has no working port")]
    NoPort,
    #[error("another device answers at its address")]
    Stranger,
}

/// A device's refusal, as a Modbus exception code. Other protocols give the code that comes nearest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Exception(pub u8);

impl Outcome {
    /// Which of a device's figures counts it. A question that had no port was never asked, so none does.
    pub fn counter(self) -> Option<u32> {
        match self {
            Self::Answered => Some(1),
            Self::Failed(Fault::Timeout) => Some(2),
            Self::Failed(Fault::Checksum) => Some(3),
            Self::Failed(Fault::Format | Fault::Stranger) => Some(4),
            Self::Refused(_) => Some(5),
            Self::Failed(Fault::NoPort) => None,
        }
    }

    /// 0, or the exception code that a Modbus gateway would give.
    pub fn error_code(self) -> u8 {
        match self {
            Self::Answered => 0,
            // A device that refuses with code 0 must not seem to have answered.
            Self::Refused(Exception(code)) => code.max(1),
            Self::Failed(Fault::NoPort) => Exception::NO_PATH.0,
            Self::Failed(_) => Exception::NO_ANSWER.0,
        }
    }
}

impl Exception {
    pub const FUNCTION: Self = Self(1);
    pub const ADDRESS: Self = Self(2);
    pub const VALUE: Self = Self(3);
    pub const FAILURE: Self = Self(4);
    pub const STILL_WORKING: Self = Self(5);
    pub const BUSY: Self = Self(6);
    pub const NO_PATH: Self = Self(10);
    pub const NO_ANSWER: Self = Self(11);

    /// Whether it says "not now", so that the same question may succeed later.
    pub fn is_busy(self) -> bool {
        self == Self::STILL_WORKING || self == Self::BUSY
    }

    /// Whether a gateway sent it, for a device that it could not reach.
    pub fn is_from_gateway(self) -> bool {
        self == Self::NO_PATH || self == Self::NO_ANSWER
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Answered => formatter.write_str("answered"),
            Self::Refused(exception) => exception.fmt(formatter),
            Self::Failed(fault) => fault.fmt(formatter),
        }
    }
}

impl fmt::Display for Exception {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let meaning = match *self {
            Self::FUNCTION => "the device lacks this function",
            Self::ADDRESS => "the device has no such address",
            Self::VALUE => "the device refuses this value or length",
            Self::FAILURE => "the device has failed",
            Self::STILL_WORKING | Self::BUSY => "the device is busy",
            Self::NO_PATH => "the gateway has no way to this unit",
            Self::NO_ANSWER => "the unit does not answer the gateway",
            _ => "the device refuses",
        };
        write!(formatter, "exception {}: {meaning}", self.0)
    }
}
