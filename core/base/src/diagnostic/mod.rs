//! What is wrong with a project, where, and how to mend it.
//!
//! Every front end reports into one [`Diagnostics`] and goes on, so that the user sees all faults at once.

mod code;
mod collection;
mod render;
mod report;

pub use code::{Code, Severity};
pub use collection::Diagnostics;
pub use render::{Colour, render};
pub use report::{Diagnostic, Fix};
