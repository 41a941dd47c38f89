//! What the gateway keeps on its disk. Each store lives on a thread of its own.

mod bank;
mod file;
mod history;
mod recording;
mod sqlite;

pub use bank::{Bank, Credentials, StoredToken};
pub use file::{read_json, write_atomically, write_json};
pub use history::{Archive, Minute};
pub use recording::Reel;

/// Raises the gateway's alarm of that name with a text, or clears it.
pub type Alert = Box<dyn Fn(&'static str, Option<String>) + Send>;
