//! A link's way to the control thread. All that any protocol tells the runtime goes through here.

use std::fmt::Display;
use std::time::Duration;

use plantroom_core::bus::master::{Fault, Outcome};
use plantroom_core::history::{History, Query};
use plantroom_core::protocol::{Backup, Command};
use plantroom_core::runtime::PortEvent;

use super::plan::ServedValue;
use crate::control_handle::{
    ControlError, ControlHandle, Errand, Exchange, Finding, LinkId, Report,
};
use crate::worker::Pending;

/// A device's answer, or how it refused or failed. Neither is a fault of the link.
pub type Reply<T> = Result<T, Outcome>;

pub const TIMEOUT: Outcome = Outcome::Failed(Fault::Timeout);

/// Why a write from the bus has not changed a served value.
#[derive(Debug, thiserror::Error)]
pub enum SetError {
    #[error("`{0}` is not writable")]
    NotWritable(String),
    #[error(transparent)]
    Refused(#[from] ControlError),
}

/// It has one report under way at a time, so a babbling port cannot flood the control thread.
pub struct Reporter {
    link: LinkId,
    bus_name: String,
    control: ControlHandle,
    previous: Option<Pending<()>>,
}

impl Reporter {
    pub fn new(link: LinkId, bus_name: String, control: ControlHandle) -> Self {
        Self { link, bus_name, control, previous: None }
    }

    pub async fn report(&mut self, event: PortEvent) {
        self.send(Finding::Port(event)).await;
    }

    /// Sets a served value to what a master has sent, and returns once that is stored.
    pub async fn set(&self, served: &ServedValue, sent: f64) -> Result<(), SetError> {
        if !served.is_writable {
            return Err(SetError::NotWritable(served.name.clone()));
        }
        let by = format!("the bus {}", self.bus_name);
        let setting = self.control.set(served.name.clone(), sent * served.scale, by);
        if let Some(save) = setting.result().await.map_err(ControlError::from)?? {
            // A value that cannot be stored is in force all the same, so that is no refusal.
            save.attempted().await;
        }
        Ok(())
    }

    /// Has the runtime carry out what `sender` has asked for over the bus, and returns once that is stored.
    pub async fn perform(
        &self,
        command: Command,
        sender: &impl Display,
    ) -> Result<(), ControlError> {
        let performing = self.control.perform(command, self.signature(sender));
        if let Some(save) = performing.result().await?? {
            save.attempted().await;
        }
        Ok(())
    }

    /// Has the runtime keep a setting of this bus, or with an empty `text`, drop it. It does not wait for the disk.
    pub async fn keep_setting(&self, key: String, text: String) -> Result<(), ControlError> {
        let command = Command::ChangeBusSetting { bus: self.bus_name.clone(), key, text };
        self.control.perform(command, "the gateway".to_owned()).result().await??;
        Ok(())
    }

    /// How the log names someone on this bus.
    pub fn signature(&self, sender: &impl Display) -> String {
        format!("the bus {} from {sender}", self.bus_name)
    }

    pub fn bus_name(&self) -> &str {
        &self.bus_name
    }

    /// Puts a line about this bus in the gateway's log.
    pub fn announce(&self, news: &str) {
        self.control.announce(format!("on the bus {}, {news}", self.bus_name));
    }

    /// None where the history cannot be read.
    pub async fn history(&self, query: Query) -> Option<History> {
        let (reply, pending) = Pending::new();
        self.control.send_errand(Errand::History { query, reply });
        pending.result().await.ok()?
    }

    pub async fn backup(&self) -> Option<Backup> {
        let (reply, pending) = Pending::new();
        self.control.send_errand(Errand::Backup { reply });
        pending.result().await.ok()?
    }

    /// For an errand that may end the link. It is sent even if the link has ended before.
    pub fn send_errand_after(&self, delay: Duration, errand: Errand) {
        let control = self.control.clone();
        tokio::spawn(async move {
            tokio::time::sleep(delay).await;
            control.send_errand(errand);
        });
    }

    /// Only the poller and the follower may call it, so that no protocol has rules of its own.
    ///
    /// After a write it returns only once the link's values know of it, so that no write is made twice.
    pub(super) async fn report_exchanges(&mut self, exchanges: Vec<(usize, Exchange)>) {
        if exchanges.is_empty() {
            return;
        }
        let finding = Finding::Exchanges(exchanges);
        let has_writes = finding.has_writes();
        self.send(finding).await;
        if has_writes {
            self.wait_until_taken().await;
        }
    }

    async fn wait_until_taken(&mut self) {
        if let Some(previous) = self.previous.take() {
            // It fails only as the agent ends.
            let _ = previous.result().await;
        }
    }

    async fn send(&mut self, finding: Finding) {
        self.wait_until_taken().await;
        self.previous = Some(self.control.report(Report { link: self.link, finding }));
    }
}

/// The clone waits only for its own reports.
impl Clone for Reporter {
    fn clone(&self) -> Self {
        Self::new(self.link, self.bus_name.clone(), self.control.clone())
    }
}
