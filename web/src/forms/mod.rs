//! Dialogs that edit the project file, and the reading of what is typed into a field.
//!
//! A form checks only what it must to write TOML. The compiler judges the result, and the
//! workspace refuses a change that adds an error, so each rule is written once, in the core.

mod input;
mod removal;
mod renaming;
pub mod resources;
mod rows_form;
mod setting;
mod settings_form;
mod wire;

pub use input::{InputError, read_number, read_optional_duration, read_whole_number};
pub use removal::confirm_removal;
pub use renaming::ask_to_rename_part;
pub use rows_form::{Column, Row, RowsForm};
pub use setting::{Setting, read_codes, text_of};
pub use settings_form::SettingsForm;
pub use wire::edit_wire;
