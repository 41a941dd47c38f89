//! What the user can start from more than one place: a button, a menu, a key or the command palette.
//!
//! Each action is a function of the `Ide`. One whose name starts with `ask_` opens a dialog first.
//! An action that only one page offers stays in that page's folder.

pub mod compare;
pub mod connect;
pub mod connection;
pub mod deletion;
pub mod deploy;
pub mod projects;
pub mod pull;
pub mod simulation;
pub mod target;
pub mod wizard;
pub mod wmpro_import;
