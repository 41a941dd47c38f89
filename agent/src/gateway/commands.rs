//! The one door for a client's commands: the check of its role, and which part of the gateway answers what.

use std::time::Duration;

use plantroom_core::bus::modbus::Block;
use plantroom_core::graphic;
use plantroom_core::history::{History, Query};
use plantroom_core::protocol::{Answer, Bytes, Command, Identity};
use plantroom_core::runtime::Event;
use plantroom_core::time::WallTime;
use tokio::task::spawn_blocking;

use super::Gateway;
use super::accounts::Bearer;
use super::checklist::entry;
use super::control::{Control, InitialValues, ProbeOutcome};
use super::error::GatewayError;
use crate::control_handle::ControlError;
use crate::links::{SearchError, Sought};
use crate::store::Bank;

/// How many events one answer holds where the client names no limit, and at most.
const DEFAULT_EVENTS: u32 = 1000;
const MAX_EVENTS: u32 = 50_000;
/// A search that waits for a port that has broken meanwhile would never end.
const SEARCH_TIMEOUT: Duration = Duration::from_secs(120);

impl Gateway {
    /// Checks the bearer's role as it is now, and returns once any change is on the disk.
    pub async fn perform(&self, command: Command, bearer: &Bearer) -> Result<Answer, GatewayError> {
        let user = self.authorize(&command, bearer)?;
        let by = user.name.as_str();
        let mut answer = Answer::default();
        match command {
            Command::Push { image, base, reset_values } => {
                let values = if reset_values {
                    InitialValues::WithoutTuning { by: by.to_owned() }
                } else {
                    InitialValues::Current
                };
                answer.warnings = self.push(image.0, base, values, by).await?;
            }
            Command::Rollback { fingerprint } => {
                answer.warnings = self.roll_back(fingerprint, by).await?;
            }
            Command::Restore { backup } => answer.warnings = self.restore(*backup, by).await?,
            Command::Preview { image } => answer.changes = Some(self.preview(image.0).await?),
            Command::Pull => {
                let image = self.current_image().await?.ok_or(ControlError::NoApp)?;
                answer.image = Some(Bytes(image));
            }
            Command::PullVersion { fingerprint } => {
                answer.image = Some(Bytes(self.kept_image(fingerprint).await?));
            }
            Command::Graphic { path } => answer.text = Some(self.graphic(path).await?),
            Command::Versions => answer.versions = Some(self.read_bank(Bank::versions).await?),
            Command::Backup => answer.backup = Some(self.backup().await?),

            Command::Status => answer.status = Some(self.status().await?),
            Command::History { query } => answer.history = Some(self.history(query).await?),
            Command::Events { skip, limit } => {
                answer.events = Some(self.events(skip, limit).await?)
            }
            Command::AlarmEvents { name, from } => {
                answer.events = Some(self.alarm_events(name, from).await?);
            }
            Command::Recording { seconds, from } => return self.recording(seconds, from).await,
            Command::Probe { bus, unit, block } => return self.probe(bus, unit, block).await,
            Command::Discover { bus, address } => {
                return self.search(bus, Sought::Devices { address }).await;
            }
            Command::Browse { bus, address, from } => {
                return self.search(bus, Sought::Objects { address, from }).await;
            }
            Command::ScanUnit { step } => answer.scan = Some(self.scan_unit(step).await?),

            Command::Checklist => answer.checklist = Some(self.checklist_sheet().await?),
            Command::Verify { names, verdict, remark, base } => {
                answer.checklist =
                    Some(self.verify(names, verdict, base, entry(by, remark)).await?);
            }
            Command::SignChecklist { name, remark, digest } => {
                answer.checklist =
                    Some(self.sign_checklist(name, digest, entry(by, remark)).await?);
            }

            Command::Accounts => {
                answer.users = Some(self.accounts.users());
                answer.tokens = Some(self.accounts.tokens());
            }
            Command::SaveUser { name, role, password } => {
                let with_password = if password.is_some() { " with a new password" } else { "" };
                self.accounts.save_user(&name, role, password).await?;
                self.note(format!("user `{name}` saved as {}{with_password}", role.name()), by)
                    .await;
            }
            Command::RemoveUser { name } => {
                self.accounts.remove_user(&name).await?;
                self.note(format!("user `{name}` removed"), by).await;
            }
            Command::CreateToken { name, role } => {
                answer.token = Some(self.accounts.create_token(&name, role).await?);
                self.note(format!("token `{name}` created as {}", role.name()), by).await;
            }
            Command::Revoke { token } => {
                answer.token = self.accounts.revoke(&token).await?;
                self.note(format!("token {token} revoked"), by).await;
            }
            Command::SignOut => self.accounts.sign_out(bearer).await?,

            Command::Connections => answer.connections = Some(self.connection_statuses().await?),
            Command::SaveConnection { connection } => {
                let id = connection.id.clone();
                self.save_connection(connection).await?;
                self.note(format!("connection `{id}` saved"), by).await;
            }
            Command::RemoveConnection { connection } => {
                self.remove_connection(&connection).await?;
                self.note(format!("connection `{connection}` removed"), by).await;
            }
            Command::TestConnection { connection, to } => {
                let queued = self.workers.outbox.ask(|outbox| outbox.test(connection, to));
                queued.result().await?.map_err(GatewayError::TestNotSent)?;
            }

            _ => return self.perform_in_runtime(command, user).await,
        }
        Ok(answer)
    }

    fn authorize(&self, command: &Command, bearer: &Bearer) -> Result<Identity, GatewayError> {
        let user = self.accounts.identify(bearer).ok_or(GatewayError::SignedOut)?;
        let needed = command.role();
        if user.role < needed {
            return Err(GatewayError::RoleTooLow { needed, user: user.name, role: user.role });
        }
        Ok(user)
    }

    /// For the commands that the simulator has too.
    async fn perform_in_runtime(
        &self,
        command: Command,
        user: Identity,
    ) -> Result<Answer, GatewayError> {
        let performing = self.control.ask(move |control| control.perform(&command, &user));
        let (answer, save) = performing.result().await??;
        if let Some(save) = save {
            save.stored().await?;
        }
        Ok(answer)
    }

    /// Unpacking the sources takes too long for the control thread, and for the clients' own.
    async fn graphic(&self, path: String) -> Result<String, GatewayError> {
        let running =
            self.control.ask(|control| control.target().map(|target| target.image.clone()));
        let image = running.result().await?.ok_or(ControlError::NoApp)?;
        Ok(spawn_blocking(move || graphic::address(&image.project(), &path)).await??)
    }

    pub(super) async fn history(&self, query: Query) -> Result<History, GatewayError> {
        let current = self.control.ask(|control| control.sampler.current()).result().await?;
        let found =
            self.workers.archive.ask(move |archive| archive.query(&query, current.as_ref()));
        Ok(found.result().await??)
    }

    async fn events(&self, skip: u32, limit: Option<u32>) -> Result<Vec<Event>, GatewayError> {
        // A save hands the bank the newest. Those that it has not stored yet are listed all the same.
        self.control.ask(Control::save_if_changed).result().await?.attempted().await;
        let limit = limit.unwrap_or(DEFAULT_EVENTS).min(MAX_EVENTS);
        self.read_bank(move |bank| bank.events(skip, limit)).await
    }

    async fn alarm_events(
        &self,
        name: Option<String>,
        from: Option<WallTime>,
    ) -> Result<Vec<Event>, GatewayError> {
        self.control.ask(Control::save_if_changed).result().await?.attempted().await;
        let from = from.unwrap_or(WallTime(i64::MIN));
        self.read_bank(move |bank| bank.alarm_events(name.as_deref(), from)).await
    }

    /// One stretch of the last `seconds`, from the stretch `from` on.
    async fn recording(&self, seconds: u64, from: u64) -> Result<Answer, GatewayError> {
        let store = self.workers.recording.as_ref().ok_or(GatewayError::NotRecording)?;
        self.control.ask(|control| control.recording.flush()).result().await?;
        let reading = store.ask(move |store| store.read(Duration::from_secs(seconds), from));
        let excerpt = reading.result().await?.map_err(GatewayError::RecordingUnreadable)?;
        Ok(Answer {
            recording: Some(Bytes(excerpt.chunks)),
            next: excerpt.next,
            ..Answer::default()
        })
    }

    async fn search(&self, bus: String, sought: Sought) -> Result<Answer, GatewayError> {
        let queued = self.control.ask(move |control| control.search(bus, sought));
        let searching = queued.result().await??;
        match tokio::time::timeout(SEARCH_TIMEOUT, searching.result()).await {
            Ok(Ok(found)) => Ok(found?),
            _ => Err(SearchError::Interrupted.into()),
        }
    }

    async fn probe(&self, bus: String, unit: u8, block: Block) -> Result<Answer, GatewayError> {
        let queued = self.control.ask(move |control| control.probe(bus, unit, block));
        let outcome = queued.result().await??;
        match outcome.result().await {
            Ok(ProbeOutcome::Registers(registers)) => Ok(registers.into()),
            Ok(ProbeOutcome::Failed(outcome)) => Err(GatewayError::ProbeFailed(outcome)),
            Err(_) => Err(GatewayError::ProbeInterrupted),
        }
    }
}
