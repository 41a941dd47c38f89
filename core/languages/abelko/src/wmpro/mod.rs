//! WMPro's scripts: numbered objects, `DEFINE`s that set them up, and routines that run in fixed stages.
//!
//! `docs/wmpro.md` defines the language. What it shares with UltraScript is in `script`.

mod alarms;
pub mod aliases;
mod connections;
mod constant;
mod databases;
mod define;
mod devices;
mod edits;
pub(crate) mod files;
mod flags;
pub(crate) mod front_end;
mod maths;
pub mod objects;
pub mod outline;
mod parser;
mod porting;
pub(crate) mod program;
mod setting;
mod syntax;
mod words;

pub use devices::interval as telegram_interval;
