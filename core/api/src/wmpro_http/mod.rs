//! A WMPro controller's HTTP API, as a view of the running app. `docs/wmpro-http.md` lists what is served.
//!
//! A WMPro has numbered objects, and each setting or value of an object is a numbered *parameter*. A read looks into
//! the app. A write becomes the commands that any client could send, so roles and the event log apply to it too.
//! The agent has the HTTP around this.
//!
//! [`kinds`] says what each kind of object reads as, and how it is changed. A write is split into parts, and each is
//! tried on a copy of the app and read back there, so none is answered with "OK" that would have no effect.

mod address;
mod cells;
mod draft;
mod error;
mod gather;
mod import;
mod in_use;
mod item;
mod kinds;
mod lines;
mod numbers;
mod parameters;
mod parts;
mod read;
mod rehearsal;
mod skipped;
mod table;
mod values;
mod view;
mod write;

pub use address::Address;
pub use error::{ImportError, ParameterError, WriteError};
pub use import::{Import, ImportChoices, import, is_backup};
pub use plantroom_abelko::wmpro::outline::is_script;
pub use skipped::{LeftOut, Skipped};
pub use view::View;
pub use write::FileWrite;
