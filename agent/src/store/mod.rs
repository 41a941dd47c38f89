//! What the gateway keeps on its disk. Each store lives on a thread of its own.

mod bank;
mod file;
mod history;
mod sqlite;

pub use bank::{Bank, Credentials, StoredToken};
pub use file::write_atomically;
pub use history::{Archive, Minute};

/// Raises the gateway's alarm of that name with a text, or clears it.
pub type Alert = Box<dyn Fn(&'static str, Option<String>) + Send>;
