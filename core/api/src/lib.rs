//! The messages between the IDE and a target, and the part of answering them that the simulator and the agent share.

pub mod changes;
pub mod history;
pub mod parameter_api;
pub mod protocol;
pub mod recording;
pub mod report;
pub mod target;
