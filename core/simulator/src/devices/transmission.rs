//! How a virtual device's answer travels back: when it arrives, and what a bad line does to it.

use plantroom_base::time::Micros;
use plantroom_fieldbus::Checksum;
use plantroom_fieldbus::modbus::{self, Unwrapped, without_crc};
use plantroom_model::app::{Device, Misbehaviour};
use plantroom_runtime::Runtime;

use super::device::VirtualDevice;

/// How long a virtual device thinks before it answers.
const TURNAROUND: Micros = Micros::millis(5);
/// The pause between the pieces of a split answer, in milliseconds. USB adapters make such pauses.
const PIECE_GAP: u64 = 16;
const SERIAL_PIECES: usize = 3;
/// Where a TCP answer is split: inside its header, before the length.
const TCP_SPLIT: usize = 4;
/// The bits that are flipped in a wrong checksum.
const NOISE: u8 = 0x55;

/// Bytes that arrive together.
pub struct Piece {
    /// From when the question was sent.
    pub delay: Micros,
    pub bytes: Vec<u8>,
}

/// What comes back on a serial line. None where the question is not for this device.
pub fn over_serial_line(
    virtual_device: &mut VirtualDevice,
    device: &Device,
    question: &[u8],
    runtime: &Runtime,
) -> Option<Vec<Piece>> {
    let bytes = virtual_device.answer(device, question, runtime)?;
    let asked = device.line.duration(question.len());
    let mut answer = Piece { delay: asked + TURNAROUND + device.line.duration(bytes.len()), bytes };
    let after_question = |bytes| Piece { delay: asked, bytes };
    Some(match virtual_device.misbehaviour {
        Misbehaviour::None | Misbehaviour::Exception | Misbehaviour::Late => vec![answer],
        Misbehaviour::Silent => Vec::new(),
        Misbehaviour::WrongChecksum => {
            let position = device.checksum.position(answer.bytes.len()).unwrap_or_default();
            if let Some(byte) = answer.bytes.get_mut(position) {
                *byte ^= NOISE;
            }
            vec![answer]
        }
        Misbehaviour::Pieces => split(&answer),
        Misbehaviour::Echo => vec![after_question(question.to_vec()), answer],
        Misbehaviour::StrayByte => vec![after_question(vec![0]), answer],
        Misbehaviour::OtherUnit => {
            let unit = *question.first()?;
            vec![after_question(answer_of_next_unit(unit)), answer]
        }
    })
}

/// What comes back over Modbus TCP. None where the question is not for this device.
pub fn over_tcp(
    virtual_device: &mut VirtualDevice,
    device: &Device,
    frame: &[u8],
    runtime: &Runtime,
) -> Option<Vec<Piece>> {
    let Unwrapped::Message { transaction, message } = modbus::unwrap(&mut frame.to_vec()) else {
        return None;
    };
    let serial_answer = virtual_device.answer(device, &Checksum::MODBUS.seal(message), runtime)?;
    let mut bytes = modbus::wrap(transaction, without_crc(&serial_answer));
    // TCP has no checksum, echo or noise of its own.
    Some(match virtual_device.misbehaviour {
        Misbehaviour::Silent => Vec::new(),
        Misbehaviour::Pieces => {
            let rest = bytes.split_off(TCP_SPLIT);
            vec![
                Piece { delay: TURNAROUND, bytes },
                Piece { delay: TURNAROUND + Micros::millis(PIECE_GAP), bytes: rest },
            ]
        }
        _ => vec![Piece { delay: TURNAROUND, bytes }],
    })
}

fn split(answer: &Piece) -> Vec<Piece> {
    let length = answer.bytes.len().div_ceil(SERIAL_PIECES).max(1);
    let mut pieces = Vec::new();
    for (index, bytes) in answer.bytes.chunks(length).enumerate() {
        let delay = answer.delay + Micros::millis(PIECE_GAP * index as u64);
        pieces.push(Piece { delay, bytes: bytes.to_vec() });
    }
    pieces
}

/// A sound answer with one holding register, from a unit that was not asked.
fn answer_of_next_unit(unit: u8) -> Vec<u8> {
    Checksum::MODBUS.seal(vec![unit.wrapping_add(1), 3, 2, 0x12, 0x34])
}
