//! The file of the gateway's connections. They hold secrets, so they are apart from the bank and in no backup.

use std::io;
use std::path::Path;

use plantroom_core::protocol::Connection;
use serde::{Deserialize, Serialize};

use crate::control_handle::ControlHandle;
use crate::store::{self, JsonFileError};

pub const NAME: &str = "connections.json";
pub const MAX_CONNECTIONS: usize = 100;

#[derive(Default, Serialize, Deserialize)]
struct Contents {
    connections: Vec<Connection>,
}

/// A damaged file raises an alarm, and gives no connections.
pub fn read(folder: &Path, control: &ControlHandle) -> Result<Vec<Connection>, JsonFileError> {
    let alert = |trouble| control.alert(NAME, Some(trouble));
    let contents: Contents = store::read_json(&folder.join(NAME), &alert)?;
    Ok(contents.connections)
}

pub fn write(folder: &Path, connections: Vec<Connection>) -> io::Result<()> {
    store::write_json(&folder.join(NAME), &Contents { connections })
}
