//! Devices at run time: which telegram goes next on each bus, and what becomes of it.
//!
//! The host owns the ports. It reports what happens on them (`ports`), and sends the frames that come back.
//!
//! Where the gateway is the master, `telegrams` queues what is due, `questions` puts one question at a time on the
//! line, and `outcomes` takes in how it ended. The bytes come from a register table (`registers`) or from a device's
//! code (`script`). Where the gateway is a slave, `serving` answers. Where the host speaks the protocol itself,
//! `remote` takes its readings. Both kinds of master meet in `health`, which decides a device's status.

mod health;
mod mirror;
mod monitor;
mod outcomes;
mod ports;
mod probes;
mod quality;
mod questions;
mod registers;
mod remote;
mod runner;
mod script;
mod serving;
mod telegrams;

pub use mirror::Mirror;
pub use monitor::Traffic;
pub use ports::PortEvent;
