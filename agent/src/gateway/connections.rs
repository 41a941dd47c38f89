//! The gateway's connections. They hold secrets, so they have a file of their own and are in no backup.

use std::path::Path;

use plantroom_core::protocol::{Connection, ConnectionId, ConnectionKind, ConnectionStatus};
use serde::{Deserialize, Serialize};

use super::Gateway;
use crate::ports::Port;
use crate::store;

pub const FILE: &str = "connections.json";
const MAX_CONNECTIONS: usize = 100;

#[derive(Default, Serialize, Deserialize)]
struct Stored {
    connections: Vec<Connection>,
}

pub fn read(folder: &Path, alert: &dyn Fn(String)) -> anyhow::Result<Vec<Connection>> {
    Ok(store::read_json::<Stored>(&folder.join(FILE), alert)?.connections)
}

impl Gateway {
    pub async fn connection_statuses(&self) -> Result<Vec<ConnectionStatus>, String> {
        let mut statuses = self.outbox.ask(|outbox| outbox.statuses()).result().await?;
        self.control
            .ask(|control| {
                for status in statuses
                    .iter_mut()
                    .filter(|status| status.connection.id.kind == ConnectionKind::Bus)
                {
                    status.trouble = control.bus_trouble(&status.connection.id.name);
                }
                statuses
            })
            .result()
            .await
    }

    /// With no new one, removes it.
    pub(super) async fn change_connection(
        &self,
        id: &ConnectionId,
        new: Option<Connection>,
    ) -> Result<(), String> {
        let mut known = self.connections.lock().await;
        let (old, mut connections): (Vec<_>, Vec<_>) =
            known.iter().cloned().partition(|known| known.id == *id);
        match new {
            None if old.is_empty() => return Err(format!("there is no connection `{id}`")),
            None => {}
            Some(_) if connections.len() >= MAX_CONNECTIONS => {
                return Err(format!("there may be at most {MAX_CONNECTIONS} connections"));
            }
            Some(new) => {
                if id.kind == ConnectionKind::Bus {
                    new.get("port").parse::<Port>()?;
                }
                connections.push(new.completed(old.first())?);
            }
        }
        connections.sort_by(|one, other| one.id.cmp(&other.id));
        let (path, stored) = (self.folder.join(FILE), Stored { connections: connections.clone() });
        self.bank.ask(move |_| store::write_json(&path, &stored)).result().await?.map_err(
            |error| format!("{FILE} cannot be written, so nothing has changed: {error}"),
        )?;
        known.clone_from(&connections);
        let copy = connections.clone();
        self.outbox.ask(|outbox| outbox.configure(copy));
        self.control.ask(|control| control.use_connections(connections)).result().await
    }
}
