//! The runtime as the agent hosts it, with its stores and accounts. Every request of a client comes through here.
//!
//! A [`Gateway`] does little itself. It hands each part of a request to the thread whose job that is, and waits
//! without holding up any of them. `startup`, `commands` and the modules that those call each add to its methods.

mod accounts;
mod checklist;
mod commands;
mod connections;
mod connections_file;
mod control;
mod deployment;
mod errands;
mod error;
mod scanning;
mod startup;

use std::time::Duration;

use plantroom_core::protocol::{Checklist, Connection, GatewayStatus};
use plantroom_core::target::Target;
use tokio::sync::{Mutex, mpsc};

pub use accounts::{Accounts, Bearer};
pub use control::{Published, Subscription};
pub use error::GatewayError;

use crate::control_handle::{ControlError, Errand};
use crate::outbox::Outbox;
use crate::store::{Archive, Bank, DataFiles, DatabaseError};
use crate::worker::Worker;
use control::{Control, Workers};

/// How long a shutdown waits for the safe states to reach the devices, and how often it looks.
const SAFE_STATE_TIMEOUT: Duration = Duration::from_secs(5);
const SAFE_STATE_POLL: Duration = Duration::from_millis(10);

pub struct Gateway {
    pub accounts: Accounts,
    control: Worker<Control>,
    workers: Workers,
    files: DataFiles,
    /// Locked for the whole of a change, so that the file, the outbox and the ports get the same list.
    connections: Mutex<Vec<Connection>>,
    /// Locked for the whole of a change, as the connections are.
    checklist: Mutex<Checklist>,
    /// Pushes take turns, so that the stored app is always the running one.
    deploying: Mutex<()>,
    errands: Mutex<mpsc::UnboundedReceiver<Errand>>,
}

impl Gateway {
    /// A copy of the app as it stands, to read at leisure.
    pub async fn snapshot(&self) -> Result<Target, GatewayError> {
        let target = self.control.ask(|control| control.target().cloned()).result().await?;
        Ok(target.ok_or(ControlError::NoApp)?)
    }

    pub async fn status(&self) -> Result<GatewayStatus, GatewayError> {
        Ok(self.control.ask(|control| control.status()).result().await?)
    }

    pub async fn subscribe(&self) -> Result<Subscription, GatewayError> {
        Ok(self.control.ask(|control| control.subscribe()).result().await?)
    }

    /// Puts a line in the stored log.
    pub async fn note(&self, text: String, by: &str) {
        let by = by.to_owned();
        let logging = self.control.ask(move |control| {
            control.journal.announce(text, Some(&by));
            control.save()
        });
        if let Ok(save) = logging.result().await {
            save.attempted().await;
        }
    }

    /// Stores what should survive, and waits a little for the outputs to reach their safe states.
    pub async fn shut_down(&self) -> Result<(), GatewayError> {
        let save = self.control.ask(Control::shut_down).result().await?;
        if tokio::time::timeout(SAFE_STATE_TIMEOUT, self.wait_for_idle_buses()).await.is_err() {
            tracing::warn!("not every device confirmed its safe state");
        }
        self.workers.archive.ask(Archive::flush).result().await?;
        self.workers.outbox.ask(Outbox::save).result().await?;
        if let Some(recording) = &self.workers.recording {
            recording.catch_up().await?;
        }
        Ok(save.stored().await?)
    }

    async fn wait_for_idle_buses(&self) {
        while self.control.ask(|control| control.is_idle()).result().await == Ok(false) {
            tokio::time::sleep(SAFE_STATE_POLL).await;
        }
    }

    async fn read_bank<T: Send + 'static>(
        &self,
        read: impl FnOnce(&mut Bank) -> Result<T, DatabaseError> + Send + 'static,
    ) -> Result<T, GatewayError> {
        self.workers.bank.ask(read).result().await?.map_err(GatewayError::BankUnreadable)
    }
}
