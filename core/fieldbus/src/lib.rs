//! Field-bus protocols, as codecs and state machines. They know no ports, devices or programs.
//!
//! Each protocol has a folder. What they share stands beside the folders: a line's settings, checksums, numbers as
//! bytes, and the [`Outcome`] of a question. The caller hands in bytes and the time, so the same code runs on a
//! gateway's ports and on the simulator's virtual lines.

pub mod bacnet;
pub mod keys;
pub mod modbus;
pub mod mqtt;
pub mod optomux;
pub mod sms;

mod checksum;
mod encoding;
mod frame;
mod line;
mod link_rules;
mod links;
mod outcome;
mod released;
mod script_frames;
mod wmshare;

pub use checksum::{Checksum, Crc, Sum};
pub use encoding::{Encoding, NumberType, Order};
pub use frame::{MAX_FRAME, hex};
pub use line::{Framing, LineSettings, Parity, Timing};
pub use link_rules::{LinkRules, NumberedKeyError, RuleError};
pub use outcome::{Exception, Fault, Outcome};
pub use script_frames::describe_script_frame;
