//! Runs scenarios, the plain-text tests of a project. The crate `plantroom-scenario` reads them.

mod coverage;
mod player;
mod rules;
mod run;
mod suite;

pub use coverage::Coverage;
pub use player::Player;
pub use rules::RuleWatch;
pub use run::ScenarioRun;
pub use suite::Suite;
