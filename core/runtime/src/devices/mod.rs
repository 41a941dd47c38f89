//! Devices at run time: which telegram goes next on each bus, and what becomes of it.
//!
//! The host owns the ports. It reports what happens on them (`ports`), and sends the frames that come back.
//!
//! Where the gateway is the master, `telegrams` queues what is due, `questions` puts one question at a time on the
//! line, and `outcomes` takes in how it ended. The bytes come from a register table (`registers`) or from a device's
//! code (`script`). Where the gateway is a slave, `serving` answers. Where the host speaks the protocol itself,
//! `remote` takes its readings. Both kinds of master meet in `health`, which decides a device's status, in
//! `plausibility`, which decides whether a reading is believed, and in `delivery`, which has the rules of writing.
//! `register_writes`, `remote_writes`, `script_writes` and `program_writes` apply those to each kind of write.

mod delivery;
mod health;
mod mirror;
mod monitor;
mod outcomes;
mod plausibility;
mod ports;
mod probes;
mod program_writes;
mod quality;
mod questions;
mod register_writes;
mod registers;
mod remote;
mod remote_writes;
mod runner;
mod scanning;
mod script;
mod script_writes;
mod serving;
mod split_reads;
mod stand_ins;
mod telegrams;

pub(crate) use delivery::is_delivered;
pub use mirror::Mirror;
pub use monitor::Traffic;
pub use ports::PortEvent;
pub use quality::Trust;
pub use remote_writes::DueWrite;
