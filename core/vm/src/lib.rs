//! One register machine for every language. It knows slots and functions, and nothing of plants.
//!
//! Only verified code may run: [`verify`] proves that every index is in range and that every
//! function ends within a known number of steps.
//!
//! There are two evaluators. `plain` runs the instructions one by one, and is the definition of what they mean.
//! `fast` runs the steps that `fused` makes of them, and must leave every slot the same.
//!
//! A simulation has two more ways to go faster. A [`Batch`] is a function that has been improved for running over and
//! over. And a host that can compile code hands in [`Generated`] code, which then runs in place of `fast`.

mod annotations;
mod batch;
mod callbacks;
mod code;
mod fast;
mod flatten;
mod fused;
mod generated;
mod machine;
mod maths;
mod order;
mod plain;
mod verify;

pub use annotations::{Annotations, Effect, Reach, SlotRoles};
pub use batch::{Batch, Repetition};
pub use callbacks::{Observer, Services, SharedObserver};
pub use code::{
    Code, FunctionId, Instruction, Iteration, IterationId, Member, ServiceId, Slot, put,
};
pub use flatten::{Flattener, first_jumps};
pub use fused::Fused;
pub use generated::{Generated, GeneratedCode, Host};
pub use machine::{Machine, Runnable};
pub use maths::{Binary, HUGE, Unary, finite, truth};
pub use verify::{Flaw, MAX_CALL_DEPTH, sorting_cost, verify};
