//! Field-bus protocols, as codecs and state machines. They know no ports, devices or programs.

pub mod import;
pub mod keys;
pub mod master;
pub mod modbus;
pub mod optomux;
pub mod slave;
pub mod sms;

mod checksum;
mod encoding;
mod line;

pub use checksum::{Checksum, Crc, Sum};
pub use encoding::{Encoding, NumberType, Order};
pub use line::{Framing, LineSettings, Parity, Timing};

/// The longest frame that is built or accepted, in bytes.
pub const MAX_FRAME: usize = 4096;

/// Like `01 04 00 0B`.
pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(" ")
}

/// Where `needle` first stands in `bytes`.
fn find(bytes: &[u8], needle: &[u8]) -> Option<usize> {
    (!needle.is_empty()).then(|| bytes.windows(needle.len()).position(|window| window == needle))?
}
