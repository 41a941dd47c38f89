//! The file of the gateway's connections. They hold secrets, so they are apart from the bank and in no backup.

use std::io;

use plantroom_core::protocol::Connection;
use serde::{Deserialize, Serialize};

use crate::store::{self, CONNECTIONS, DataFiles};

pub const MAX_CONNECTIONS: usize = 100;

#[derive(Default, Serialize, Deserialize)]
struct Contents {
    connections: Vec<Connection>,
}

/// A damaged or lost file raises an alarm, and gives no connections.
pub fn read(files: &DataFiles) -> Vec<Connection> {
    let contents: Contents = store::read_json(files, CONNECTIONS);
    contents.connections
}

pub fn write(files: &DataFiles, connections: Vec<Connection>) -> io::Result<()> {
    store::write_json(files, CONNECTIONS, &Contents { connections })
}
