//! Modbus RTU and Modbus TCP, as master and as slave.
//!
//! A *message* is the unit id and the PDU, with no CRC or TCP header. A *frame* is a message as it travels. The codec
//! here works on messages, and [`master`] and [`slave`] find the frames in what a port receives.

pub mod master;
pub mod register_list;
pub mod slave;

mod block;
mod describe;
mod frame;
mod payload;
mod request;
mod response;

pub use block::{Block, Table};
pub use describe::{describe_answer, describe_request};
pub use frame::{Unwrapped, unwrap, without_crc, wrap};
pub use payload::{to_bytes, to_registers};
pub use request::Request;
pub use response::{Memory, refuse, respond};

pub use crate::outcome::Exception;
