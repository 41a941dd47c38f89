//! How a project names BACnet's objects and devices. The protocol itself is spoken by the agent.

mod address;
mod found;
mod units;

pub use address::{Address, AddressError, IP_PORT, MAX_INSTANCE, Place};
pub use found::{FoundDevice, FoundObject};
pub use units::{NO_UNITS, UnitError, unit_number, unit_symbol};

use crate::line::Framing;
use crate::link_rules::{LinkRules, NumberedKeyError, RuleError, numbered_key};

/// The object types that a key may name, with BACnet's numbers for them.
pub const OBJECT_TYPES: [(&str, u16); 9] = [
    ("analog-input", ANALOG_INPUT),
    ("analog-output", 1),
    ("analog-value", ANALOG_VALUE),
    ("binary-input", BINARY_INPUT),
    ("binary-output", 4),
    ("binary-value", BINARY_VALUE),
    ("multi-state-input", MULTI_STATE_INPUT),
    ("multi-state-output", 14),
    ("multi-state-value", MULTI_STATE_VALUE),
];

pub const ANALOG_VALUE: u16 = 2;
pub const BINARY_VALUE: u16 = 5;
pub const SCHEDULE: u16 = 17;
pub const MULTI_STATE_VALUE: u16 = 19;

const ANALOG_INPUT: u16 = 0;
const BINARY_INPUT: u16 = 3;
const MULTI_STATE_INPUT: u16 = 13;

/// The types that the gateway can serve a value as.
const SERVED_TYPES: [(&str, u16); 4] = [
    ("analog-value", ANALOG_VALUE),
    ("binary-value", BINARY_VALUE),
    ("multi-state-value", MULTI_STATE_VALUE),
    ("schedule", SCHEDULE),
];

/// By the bus's data link.
#[derive(PartialEq)]
pub(crate) enum Rules {
    Ip,
    Mstp,
}

#[derive(Debug, thiserror::Error)]
enum BacnetRuleError {
    #[error(
        "the gateway serves `analog-value`, `binary-value`, `multi-state-value` and `schedule` objects"
    )]
    NotServed,
    #[error("a bus that serves BACnet objects needs its device `instance`")]
    NoInstance,
}

/// An object's type and instance, from a key like `analog-value 3`.
pub fn object_of(key: &str) -> Result<(u16, u32), NumberedKeyError> {
    numbered_key(key, &OBJECT_TYPES, MAX_INSTANCE)
}

/// The same for a value that the gateway serves. None for a key that the rules refuse.
pub fn served_object_of(key: &str) -> Option<(u16, u32)> {
    numbered_key(key, &SERVED_TYPES, MAX_INSTANCE).ok()
}

impl LinkRules for Rules {
    fn check_served_key(&self, key: &str) -> Result<(), RuleError> {
        if object_of(key).is_ok() && served_object_of(key).is_none() {
            return Err(BacnetRuleError::NotServed.into());
        }
        numbered_key(key, &SERVED_TYPES, MAX_INSTANCE)?;
        Ok(())
    }

    /// On MS/TP the gateway's own address stands in for a missing instance.
    fn check_serving_bus(&self, instance: Option<u32>) -> Result<(), RuleError> {
        if *self == Self::Ip && instance.is_none() {
            return Err(BacnetRuleError::NoInstance.into());
        }
        Ok(())
    }

    fn check_remote_key(&self, key: &str) -> Result<(), RuleError> {
        object_of(key)?;
        Ok(())
    }

    fn is_input(&self, key: &str) -> bool {
        matches!(object_of(key), Ok((ANALOG_INPUT | BINARY_INPUT | MULTI_STATE_INPUT, _)))
    }

    fn check_address(&self, address: &str) -> Result<(), RuleError> {
        let kind = if *self == Self::Mstp { Framing::BacnetMstp } else { Framing::BacnetIp };
        Address::parse(address, kind)?;
        Ok(())
    }
}
