//! What the IDE does with a project apart from running it: explaining, completing and renaming names, editing the
//! project file and diagrams, comparing versions, and the wizard that writes new projects.
//!
//! Every change takes a project and gives a new one, so the IDE can undo it by keeping the old.

pub mod canvas;
pub mod compare;
pub mod deletion;
pub mod devices;
pub mod edit;
pub mod found_points;
pub mod picture;
mod references;
mod released;
pub mod schedules;
pub mod survey;
pub mod wire_defaults;
pub mod wizard;
