//! The simulator as a target of the protocol: it answers the IDE's commands, and sends it news.

mod backlog;
mod commands;
mod goal;
mod news;
mod pause;
mod refusal;
mod run;
mod simulator;
mod trail;
mod transcript;

pub use backlog::Backlog;
pub use simulator::Simulator;
