//! The front ends of Abelko's languages: UltraScript, WMPro, and diagrams.
//!
//! From the bottom up: `script` is what the two text dialects share. `ultra` and `wmpro` each add a dialect, and
//! `diagram` translates drawings to UltraScript. `family` compiles a project's files of all three together.

pub mod diagram;
pub mod setting_names;
pub mod ultra;
pub mod wmpro;

mod dialect;
mod family;
mod outline;
mod released;
mod script;

pub use diagram::front_end::Diagrams;
pub use outline::{DeviceType, device_types, top_applications};
pub use script::name::{NameError, check_name};
pub use ultra::front_end::Ultra;
pub use wmpro::front_end::Wmpro;

// Each language is handed the family's lowering here, since it stands above them all. Each value has the name of its
// type, as a unit struct's has, so the compiler's list names them as it does any other front end.

/// UltraScript.
#[expect(non_upper_case_globals, reason = "it stands in for a unit struct")]
pub const Ultra: Ultra = Ultra { begin: family::begin };

/// WMPro's scripts.
#[expect(non_upper_case_globals, reason = "it stands in for a unit struct")]
pub const Wmpro: Wmpro = Wmpro { begin: family::begin };

/// Function-block diagrams.
#[expect(non_upper_case_globals, reason = "it stands in for a unit struct")]
pub const Diagrams: Diagrams = Diagrams { begin: family::begin };
