//! One register machine for every language. It knows slots and functions, and nothing of plants.
//!
//! Only verified code may run: [`verify`] proves that every index is in range and that every
//! function ends within a known number of steps.
//!
//! There are two evaluators. `plain` runs the instructions one by one, and is the definition of what they mean.
//! `fast` runs the steps that `fused` makes of them, and must leave every slot the same.

mod code;
mod fast;
mod fused;
mod machine;
mod maths;
mod plain;
mod verify;

pub use code::{Code, FunctionId, Instruction, Iteration, IterationId, Member, ServiceId, Slot};
pub use fused::Fused;
pub use machine::{Machine, Observer, Runnable, Services, SharedObserver, put};
pub use maths::{Binary, HUGE, Unary, finite, truth};
pub use verify::{Flaw, MAX_CALL_DEPTH, sorting_cost, verify};
