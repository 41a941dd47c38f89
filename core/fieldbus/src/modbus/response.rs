//! A slave's answer to a request, and its refusal of one.

use super::block::Block;
use super::payload;
use super::request::{HEAD_LENGTH, PREFIX_LENGTH, Request};
use crate::outcome::Exception;

/// Set in the function code of an answer that is an exception.
pub(super) const EXCEPTION_FLAG: u8 = 0x80;

/// What a slave serves.
pub trait Memory {
    /// One value for each address of `block`.
    fn read(&mut self, block: Block) -> Result<Vec<u16>, Exception>;
    /// `values` has one value for each address of `block`.
    fn write(&mut self, block: Block, values: &[u16]) -> Result<(), Exception>;
}

/// A slave's answer to a message of two bytes or more.
pub fn respond(message: &[u8], memory: &mut impl Memory) -> Vec<u8> {
    match carry_out(message, memory) {
        Ok(answer) => answer,
        Err(exception) => refuse(message, exception),
    }
}

/// The message that refuses `message`. It is empty if `message` is too short to name a function.
pub fn refuse(message: &[u8], exception: Exception) -> Vec<u8> {
    match *message {
        [unit, function, ..] => vec![unit, function | EXCEPTION_FLAG, exception.0],
        _ => Vec::new(),
    }
}

impl Exception {
    /// The exception in the message `answer`, where it is one to `question`.
    pub fn of(question: &[u8], answer: &[u8]) -> Option<Self> {
        let &[unit, function, ..] = question else { return None };
        let &[answering_unit, answered_function, code] = answer else { return None };
        if answering_unit != unit || answered_function != function | EXCEPTION_FLAG {
            return None;
        }
        Some(Self(code))
    }
}

fn carry_out(message: &[u8], memory: &mut impl Memory) -> Result<Vec<u8>, Exception> {
    // A message that decodes has a whole head, so the slices below are within it.
    let request = Request::decode(message)?;
    if let Request::Read(block) = request {
        let values = memory.read(block)?;
        return Ok([&message[..PREFIX_LENGTH], &payload::pack(block.table, &values)].concat());
    }
    memory.write(request.block(), request.written())?;
    Ok(message[..HEAD_LENGTH].to_vec())
}
