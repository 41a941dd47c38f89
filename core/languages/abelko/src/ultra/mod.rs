//! UltraScript: applications, which declare their resources and may be parts of each other.
//!
//! `docs/ultrascript.md` defines the language. What it shares with WMPro is in `script`.

pub(crate) mod application;
mod collection;
pub(crate) mod front_end;
pub(crate) mod lookup;
pub(crate) mod parser;
mod passages;
pub mod standard_blocks;
