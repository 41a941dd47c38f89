//! Registers and bits as the bytes of a message. In memory, a bit is held as a register that is 0 or 1.

use super::block::Table;

/// Each register's high byte, and then its low byte.
pub fn to_bytes(registers: &[u16]) -> Vec<u8> {
    registers.iter().flat_map(|register| register.to_be_bytes()).collect()
}

/// The reverse of [`to_bytes`]. An odd byte at the end is left out.
pub fn to_registers(mut bytes: impl Iterator<Item = u8>) -> Vec<u16> {
    let mut registers = Vec::with_capacity(bytes.size_hint().0 / 2);
    while let Some(high) = bytes.next()
        && let Some(low) = bytes.next()
    {
        registers.push(u16::from_be_bytes([high, low]));
    }
    registers
}

/// How many bytes `count` values of `table` take.
pub(super) fn byte_count(table: Table, count: u16) -> usize {
    let count = usize::from(count);
    if table.holds_bits() { count.div_ceil(8) } else { count * 2 }
}

/// A byte count, and the values after it.
pub(super) fn pack(table: Table, values: &[u16]) -> Vec<u8> {
    let data = if table.holds_bits() {
        values.chunks(8).map(pack_bits).collect()
    } else {
        to_bytes(values)
    };
    [&[data.len() as u8], &data[..]].concat()
}

/// Reads a byte count and the data after it, if both fit `count` values.
pub(super) fn unpack(table: Table, bytes: &[u8], count: u16) -> Option<Vec<u16>> {
    let (&length, data) = bytes.split_first()?;
    if data.len() != usize::from(length) || data.len() != byte_count(table, count) {
        return None;
    }
    if !table.holds_bits() {
        return Some(to_registers(data.iter().copied()));
    }
    let bit = |index: usize| u16::from((data[index / 8] >> (index % 8)) & 1);
    Some((0..usize::from(count)).map(bit).collect())
}

/// Up to eight bits as a byte, with the first in the lowest place.
fn pack_bits(bits: &[u16]) -> u8 {
    let mut byte = 0;
    for (place, &bit) in bits.iter().enumerate() {
        byte |= u8::from(bit != 0) << place;
    }
    byte
}
