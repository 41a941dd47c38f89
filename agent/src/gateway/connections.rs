//! Listing and changing the gateway's connections: its mail server, its modem, its webhooks and its buses' ports.

use plantroom_core::protocol::{Connection, ConnectionId, ConnectionKind, ConnectionStatus};

use super::Gateway;
use super::connections_file::{self, MAX_CONNECTIONS};
use super::error::GatewayError;
use crate::ports::Port;

impl Gateway {
    pub async fn connection_statuses(&self) -> Result<Vec<ConnectionStatus>, GatewayError> {
        let mut statuses = self.workers.outbox.ask(|outbox| outbox.statuses()).result().await?;
        // The outbox lists them all, but only the runtime knows whether a bus works.
        let completed = self.control.ask(|control| {
            for status in &mut statuses {
                if status.connection.id.kind == ConnectionKind::Bus {
                    status.trouble = control.bus_trouble(&status.connection.id.name);
                }
            }
            statuses
        });
        Ok(completed.result().await?)
    }

    /// Adds a connection, or replaces the one that has its id.
    pub(super) async fn save_connection(&self, new: Connection) -> Result<(), GatewayError> {
        let mut current = self.connections.lock().await;
        let mut changed = all_but(&current, &new.id);
        if changed.len() >= MAX_CONNECTIONS {
            return Err(GatewayError::TooManyConnections);
        }
        if new.id.kind == ConnectionKind::Bus {
            new.get("port").parse::<Port>()?;
        }
        // A client is never shown a secret, so it takes those that it leaves out from the old connection.
        let old = current.iter().find(|connection| connection.id == new.id);
        changed.push(new.ready_to_save(old)?);
        self.replace_connections(&mut current, changed).await
    }

    pub(super) async fn remove_connection(&self, id: &ConnectionId) -> Result<(), GatewayError> {
        let mut current = self.connections.lock().await;
        let changed = all_but(&current, id);
        if changed.len() == current.len() {
            return Err(GatewayError::NoSuchConnection(id.clone()));
        }
        self.replace_connections(&mut current, changed).await
    }

    /// The file is written first, so that nothing is in force that a restart would not find.
    async fn replace_connections(
        &self,
        current: &mut Vec<Connection>,
        mut changed: Vec<Connection>,
    ) -> Result<(), GatewayError> {
        changed.sort_by(|one, other| one.id.cmp(&other.id));
        let files = self.files.clone();
        let for_file = changed.clone();
        // The bank's thread writes the file, so that no client waits for the disk but this one.
        let written = self.workers.bank.ask(move |_| connections_file::write(&files, for_file));
        written.result().await?.map_err(GatewayError::ConnectionsNotStored)?;

        current.clone_from(&changed);
        let for_outbox = changed.clone();
        self.workers.outbox.tell(|outbox| outbox.configure(for_outbox));
        Ok(self.control.ask(|control| control.use_connections(changed)).result().await?)
    }
}

fn all_but(connections: &[Connection], id: &ConnectionId) -> Vec<Connection> {
    connections.iter().filter(|connection| connection.id != *id).cloned().collect()
}
