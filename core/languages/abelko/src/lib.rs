//! The front ends of Abelko's languages: UltraScript, WMPro, and diagrams, which are translated to UltraScript.

pub mod diagram;
pub mod ultra;

mod dialect;
mod front_ends;
mod lowering;

pub use dialect::Dialect;
pub use front_ends::{Diagrams, Ultra, Wmpro};
pub use lowering::{device_types, top_applications};
