//! What the gateway keeps on its disk. Each store lives on a thread of its own, so a slow disk holds up no tick.
//!
//! | store | files in the data folder |
//! | --- | --- |
//! | [`Bank`] | `plantroom.db`, `spare.json`, `spare.image` |
//! | [`Archive`] | `history.db` |
//! | [`RecordingStore`] | `recording/*.recording` |
//!
//! `upgrade` sees to a folder that another release has written. Smaller things are files of JSON, written with
//! [`write_json`]. A store knows nothing of the rest of the agent: it tells of its troubles through an [`Alert`].

mod bank;
mod file;
mod history;
mod json;
mod recording;
mod sqlite;
mod upgrade;

pub use bank::{Bank, Credentials, KeptValues, PendingSave, SaveError, StoredToken};
pub use file::write_atomically;
pub use history::{Archive, Minute, QueryError};
pub use json::{JsonFileError, read_json, write_json};
pub use recording::{Predecessor, RecordingStore};
pub use sqlite::{Alert, DatabaseError};
pub use upgrade::{LaterRelease, refuse_later_release};
