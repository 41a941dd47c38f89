//! The protocols that the agent speaks, a folder each. None of them knows another.
//!
//! A folder holds only what is that protocol's own. It implements [`crate::links::Protocol`], and
//! has one line in [`PROTOCOLS`].

mod bacnet;
mod modbus;
mod mqtt;
mod optomux;
pub mod wmshare;

pub use bacnet::decode_any as decode_any_bacnet;
pub use bacnet::ede;
pub use mqtt::decode_any as decode_any_mqtt;

use crate::links::Registration;

/// A kind of bus that none of these serves runs only in the simulator.
pub const PROTOCOLS: &[Registration] = &[
    Registration::of::<bacnet::Bacnet>(),
    Registration::of::<modbus::Modbus>(),
    Registration::of::<mqtt::Mqtt>(),
    Registration::of::<optomux::Optomux>(),
    Registration::of::<wmshare::Wmshare>(),
];
