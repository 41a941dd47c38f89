//! What every front end compiles to: resources declared by name, and functions of three-address
//! operations on [`Value`]s and labels. Nothing here knows a language.
//!
//! A front end declares with the [`Builder`]. It writes each function either one operation at a time in a [`Body`],
//! or by formula with a [`Script`] and [`Term`]s.

mod body;
mod builder;
mod channel_update;
mod conversion;
mod passage;
mod script;
mod term;

pub use body::{Body, Label, Value};
pub use builder::Builder;
pub use channel_update::ChannelUpdate;
pub use conversion::Conversion;
pub use passage::{Passage, PassageKind};
pub use script::Script;
pub use term::Term;

/// The full name of `name` in what is called `path`. Either may be empty.
pub fn qualify(path: &str, name: &str) -> String {
    if path.is_empty() || name.is_empty() {
        [path, name].concat()
    } else {
        format!("{path}.{name}")
    }
}
