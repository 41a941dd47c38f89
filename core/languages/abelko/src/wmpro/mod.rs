//! WMPro's scripts: numbered objects, `DEFINE`s that set them up, and routines that run in fixed stages.
//!
//! `docs/wmpro.md` defines the language. What it shares with UltraScript is in `script`.

pub mod aliases;
mod define;
mod devices;
pub(crate) mod files;
pub(crate) mod front_end;
pub mod objects;
mod parser;
pub(crate) mod program;
mod setting;
mod syntax;
mod words;
