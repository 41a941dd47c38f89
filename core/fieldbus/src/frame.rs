//! What holds for the frames of every protocol.

/// The longest frame that is built or accepted, in bytes.
pub const MAX_FRAME: usize = 4096;

/// Bytes as the bus monitor shows them, like `01 04 00 0B`.
pub fn hex(bytes: &[u8]) -> String {
    let pairs: Vec<String> = bytes.iter().map(|byte| format!("{byte:02X}")).collect();
    pairs.join(" ")
}
