//! A WMPro controller's HTTP API, as a view of the running app. `docs/wmpro-http.md` lists what is served.
//!
//! A WMPro has numbered objects, and each setting or value of an object is a numbered *parameter*. A read looks into
//! the app. A write becomes the commands that any client could send, so roles and the event log apply to it too.
//! The agent has the HTTP around this.

mod address;
mod calendar_settings;
mod error;
mod numbers;
mod parameters;
mod read;
mod settings;
mod site_settings;
mod values;
mod view;
mod write;

pub use address::Address;
pub use error::{ParameterError, WriteError};
pub use view::View;
