//! What the gateway keeps on its disk. Each store lives on a thread of its own, so a slow disk holds up no tick.
//!
//! | store | files in the data folder |
//! | --- | --- |
//! | [`Bank`] | `plantroom.db`, `spare.json`, `spare.image` |
//! | [`Archive`] | `history.db` |
//! | [`RecordingStore`] | `recording/*.recording` |
//! | [`DebugLogs`] | `debug/*/*.log` |
//!
//! `upgrade` sees to a folder that another release has written. Smaller things are files of JSON, written with
//! [`write_json`]. A store knows nothing of the rest of the agent: it finds its files, and tells of its troubles,
//! through [`DataFiles`].

mod bank;
mod data_files;
mod debug_logs;
mod file;
mod history;
mod json;
mod recording;
mod sqlite;
mod upgrade;

pub use bank::{Bank, Credentials, KeptValues, PendingSave, SaveError, StoredToken};
pub use data_files::{ADMIN_TOKEN, CHECKLIST, CLAIMS, CONNECTIONS, DataFiles, OUTBOX};
pub use debug_logs::{DebugLines, DebugLogError, DebugLogs};
pub use file::write_atomically;
pub use history::{Archive, Minute, QueryError};
pub use json::{read_json, write_json};
pub use recording::{Predecessor, RecordingStore};
pub use sqlite::DatabaseError;
pub use upgrade::{LaterRelease, refuse_later_release};
