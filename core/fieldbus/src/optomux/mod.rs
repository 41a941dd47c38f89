//! Opto 22's Optomux: its lines of text, a master's commands, and the part of a unit that answers.
//!
//! A unit is digital or analog, and one letter means different things to the two: `K` switches a
//! digital unit's outputs on, and reads an analog unit's. Values go from the highest position to the
//! lowest.

mod describe;
mod fields;
mod keys;
mod master;
mod slave;

pub use describe::{UnitKind, describe_reply, describe_request};
pub use fields::MAX_LINE;
pub(crate) use keys::Rules;
pub use keys::{Module, position_of};
pub use master::{Refusal, read_command, reply, request, value, write_command};
pub use slave::{Modules, Response, Slave};
