//! Runs scenarios, the plain-text tests of a project. The crate `plantroom-scenario` reads them.

mod coverage;
mod player;
mod run;
mod suite;

pub use player::Player;
pub use run::ScenarioRun;
pub use suite::Suite;
