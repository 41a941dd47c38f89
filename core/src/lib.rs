//! Plantroom's languages, compiler, VM, runtime and simulator.
//!
//! This crate does no I/O and reads no clock or entropy, so it behaves the same, bit for bit, in
//! the browser and on the gateway. `docs/architecture.md` has the map.

#[macro_use]
mod id;

pub mod app;
pub mod assist;
pub mod bus;
pub mod changes;
pub mod compile;
pub mod diagnostic;
pub mod diagram;
pub mod highlight;
pub mod history;
pub mod image;
pub mod language;
pub mod manifest;
pub mod number;
pub mod openbas;
pub mod parameter_api;
pub mod places;
pub mod project;
pub mod protocol;
pub mod replay;
pub mod runtime;
pub mod scenario;
pub mod simulator;
pub mod suggest;
pub mod table;
pub mod target;
pub mod text;
pub mod time;
pub mod vm;

mod ir;
mod spl;
mod taskfile;
mod ultra;
