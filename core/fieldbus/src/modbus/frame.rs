//! What surrounds a message as it travels: a CRC after it on a serial line, and a header before it over TCP.

/// The bytes of the CRC that ends an RTU frame.
pub(super) const CRC_LENGTH: usize = 2;

/// The transaction id, the protocol id and the message's length, of two bytes each.
const TCP_HEADER_LENGTH: usize = 6;
const TCP_PROTOCOL_ID: u16 = 0;
/// From a unit and a function alone, to a unit and the longest PDU.
const MESSAGE_LENGTHS: std::ops::RangeInclusive<usize> = 2..=254;

/// What [`unwrap`] finds at the start of a TCP stream.
#[derive(Debug, PartialEq)]
pub enum Unwrapped {
    Message {
        transaction: u16,
        message: Vec<u8>,
    },
    /// More bytes must come first.
    Incomplete,
    /// Not Modbus. There is no way to find the next frame.
    Garbage,
}

/// The message in an RTU frame.
pub fn without_crc(frame: &[u8]) -> &[u8] {
    &frame[..frame.len().saturating_sub(CRC_LENGTH)]
}

/// Puts the Modbus TCP header before a message.
pub fn wrap(transaction: u16, message: &[u8]) -> Vec<u8> {
    let length = message.len() as u16;
    let header = [transaction, TCP_PROTOCOL_ID, length].map(u16::to_be_bytes);
    [header.as_flattened(), message].concat()
}

/// Takes the first whole frame out of `stream`. Anything else leaves the stream as it is.
pub fn unwrap(stream: &mut Vec<u8>) -> Unwrapped {
    let Some(header) = stream.get(..TCP_HEADER_LENGTH) else {
        return Unwrapped::Incomplete;
    };
    let transaction = u16::from_be_bytes([header[0], header[1]]);
    let protocol = u16::from_be_bytes([header[2], header[3]]);
    let length = usize::from(u16::from_be_bytes([header[4], header[5]]));
    if protocol != TCP_PROTOCOL_ID || !MESSAGE_LENGTHS.contains(&length) {
        return Unwrapped::Garbage;
    }
    let end = TCP_HEADER_LENGTH + length;
    if stream.len() < end {
        return Unwrapped::Incomplete;
    }
    let message = stream.drain(..end).skip(TCP_HEADER_LENGTH).collect();
    Unwrapped::Message { transaction, message }
}
