//! The runtime as the agent hosts it, with its stores and accounts. Every request comes through here.

mod accounts;
mod clock;
mod connections;
mod control;
mod deployment;
mod journal;
mod recorder;
mod tape;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use plantroom_core::history::Query;
use plantroom_core::image::Image;
use plantroom_core::protocol::{Answer, Bytes, Command, Connection, GatewayStatus};
use plantroom_core::target::{NO_APP, Target};
use tokio::sync::{Mutex, broadcast};

pub use accounts::{Accounts, Bearer};
pub use clock::wall_time;
pub use control::Control;
pub use journal::Published;

use crate::outbox::Outbox;
use crate::ports::{Mapping, Ports};
use crate::store::{Alert, Archive, Bank, Reel};
use crate::worker::{self, Worker};
use control::{Saved, Start};
use journal::Journal;
use recorder::Recorder;

/// How long a shutdown waits for the safe states to reach the devices.
const LAST_WORDS: Duration = Duration::from_secs(5);

pub struct Gateway {
    pub accounts: Accounts,
    control: Worker<Control>,
    bank: Worker<Bank>,
    archive: Worker<Archive>,
    outbox: Worker<Outbox>,
    reel: Option<Worker<Reel>>,
    folder: PathBuf,
    connections: Mutex<Vec<Connection>>,
    /// Pushes take turns, so that the stored app is always the running one.
    deploying: Mutex<()>,
}

/// The state when a client joined, and every change from then on.
pub struct Subscription {
    pub greeting: Vec<Arc<Published>>,
    pub news: broadcast::Receiver<Arc<Published>>,
}

impl Gateway {
    /// Opens the stores in `folder` and starts the app that they hold. `recorded` is how much of its inputs to keep.
    pub fn start(
        folder: &Path,
        mappings: Vec<Mapping>,
        recorded: Option<Duration>,
    ) -> anyhow::Result<Self> {
        let (control, jobs) = Worker::<Control>::new();
        let alert = || -> Alert {
            let control = control.clone();
            Box::new(move |name, trouble| {
                drop(control.ask(move |control| control.journal.alert(name, trouble)))
            })
        };
        let mut stored = Bank::open(folder.to_owned(), alert())?;
        let (image, kept, credentials) =
            (stored.image().map(Image::open), stored.kept().to_vec(), stored.credentials().clone());
        let journal = Journal::new(stored.events(0, journal::RECENT as u32).unwrap_or_default());
        let (bank, archive) = (
            Worker::spawn("bank", stored)?,
            Worker::spawn("history", Archive::new(folder.to_owned(), alert()))?,
        );
        let accounts = Accounts::new(folder, credentials, bank.clone())?;

        let connections =
            connections::read(folder, &|trouble| alert()(connections::FILE, Some(trouble)))?;
        let outbox = Outbox::start(folder, connections.clone(), control.clone(), archive.clone())?;
        let reel = recorded
            .map(|keeps| Worker::spawn("recording", Reel::new(folder.join("recording"), keeps)))
            .transpose()?;
        let mut running = Control::new(
            bank.clone(),
            journal,
            Recorder::new(archive.clone()),
            tape::Tape::new(reel.clone()),
            outbox.clone(),
            Ports::new(mappings, connections.clone(), control.clone())?,
        );
        running.journal.announce("the agent starts".to_owned(), None);
        let loaded = image.map(|image| {
            running.load(image.map_err(|error| error.to_string())?, Start::From(kept))
        });
        match loaded.transpose() {
            Ok(warnings) => {
                warnings.into_iter().flatten().for_each(|warning| tracing::warn!("{warning}"))
            }
            Err(error) => running
                .journal
                .alert("the app", Some(format!("the stored app cannot run: {error}"))),
        }
        running.save();
        worker::thread("control", move || running.run(jobs))?;
        Ok(Self {
            accounts,
            control,
            bank,
            archive,
            outbox,
            reel,
            folder: folder.to_owned(),
            connections: Mutex::new(connections),
            deploying: Mutex::new(()),
        })
    }

    /// A copy of the app as it stands, to read at leisure.
    pub async fn snapshot(&self) -> Result<Target, String> {
        self.control
            .ask(|control| control.target().cloned())
            .result()
            .await?
            .ok_or_else(|| NO_APP.to_owned())
    }

    pub async fn status(&self) -> Result<GatewayStatus, String> {
        self.control.ask(|control| control.status()).result().await
    }

    pub async fn subscribe(&self) -> Result<Subscription, String> {
        self.control.ask(|control| control.subscribe()).result().await
    }

    /// Checks the bearer's role as it is now, and returns once any change is on the disk.
    pub async fn perform(&self, command: Command, bearer: &Bearer) -> Result<Answer, String> {
        let user = self.accounts.identify(bearer).ok_or("you have been signed out")?;
        if user.role < command.role() {
            return Err(format!(
                "that needs the role {}, and {} has the role {}",
                command.role().name(),
                user.name,
                user.role.name()
            ));
        }
        let (by, mut answer) = (&*user.name, Answer::default());
        match command {
            Command::Push { image, base, reset_values } => {
                let start = if reset_values {
                    Start::ResettingValues(user.name.clone())
                } else {
                    Start::KeepingValues
                };
                answer.warnings = self.deploy(image.0, base, start, "pushed", by).await?;
            }
            Command::Rollback { fingerprint } => {
                answer.warnings = self.roll_back(fingerprint, by).await?
            }
            Command::Restore { backup } => answer.warnings = self.restore(*backup, by).await?,
            Command::Preview { image } => answer.changes = Some(self.preview(image.0).await?),
            Command::Versions => answer.versions = Some(self.read_bank(Bank::versions).await?),
            Command::Backup => answer.backup = Some(self.backup().await?),
            Command::Status => answer.status = Some(self.status().await?),
            Command::History { query } => answer.history = Some(self.history(query).await?),
            Command::Events { skip, limit } => {
                // Those that cannot be stored just now are listed all the same.
                let _ = self.control.ask(Control::save).result().await?.result().await;
                answer.events = Some(
                    self.read_bank(move |bank| {
                        bank.events(skip, limit.unwrap_or(1000).min(50_000))
                    })
                    .await?,
                );
            }
            Command::Probe { bus, unit, block } => {
                let result = self
                    .control
                    .ask(move |control| control.probe(&bus, unit, block))
                    .result()
                    .await??;
                answer = result.await.map_err(|_| "a push interrupted the probe")??.into();
            }
            Command::Accounts => {
                (answer.users, answer.tokens) =
                    (Some(self.accounts.users()), Some(self.accounts.tokens()))
            }
            Command::SaveUser { name, role, password } => {
                self.note(self.accounts.save_user(&name, role, password).await?, by).await
            }
            Command::RemoveUser { name } => {
                self.note(self.accounts.remove_user(&name).await?, by).await
            }
            Command::CreateToken { name, role } => {
                answer.token = Some(self.accounts.create_token(&name, role).await?);
                self.note(format!("token `{name}` created as {}", role.name()), by).await;
            }
            Command::Revoke { token } => {
                answer.token = self.accounts.revoke(&token).await?;
                self.note(format!("token {token} revoked"), by).await;
            }
            Command::Connections => answer.connections = Some(self.connection_statuses().await?),
            Command::SaveConnection { connection } => {
                let id = connection.id.clone();
                self.change_connection(&id, Some(connection)).await?;
                self.note(format!("connection `{id}` saved"), by).await;
            }
            Command::RemoveConnection { connection } => {
                self.change_connection(&connection, None).await?;
                self.note(format!("connection `{connection}` removed"), by).await;
            }
            Command::TestConnection { connection, to } => {
                self.outbox.ask(|outbox| outbox.test(connection, to)).result().await??
            }
            Command::Recording { seconds, from } => {
                let reel = self.reel.as_ref().ok_or("this agent was started with --record off")?;
                self.control.ask(|control| control.tape.flush()).result().await?;
                let (chunks, next) = reel
                    .ask(move |reel| reel.read(Duration::from_secs(seconds), from))
                    .result()
                    .await?
                    .map_err(|error| format!("the recording cannot be read: {error}"))?;
                (answer.recording, answer.next) = (Some(Bytes(chunks)), next);
            }
            Command::SignOut => self.accounts.sign_out(bearer).await?,
            _ => {
                let (performed, saved) = self
                    .control
                    .ask(move |control| control.perform(&command, &user))
                    .result()
                    .await??;
                if let Some(saved) = saved {
                    stored(saved).await?;
                }
                answer = performed;
            }
        }
        Ok(answer)
    }

    /// Stores what should survive, and waits a little for the outputs to reach their safe states.
    pub async fn shut_down(&self) -> Result<(), String> {
        let saved = self.control.ask(Control::shut_down).result().await?;
        let settle = async {
            while self.control.ask(|control| control.is_idle()).result().await == Ok(false) {
                tokio::time::sleep(Duration::from_millis(10)).await;
            }
        };
        if tokio::time::timeout(LAST_WORDS, settle).await.is_err() {
            tracing::warn!("not every device confirmed its safe state");
        }
        self.archive.ask(|_| ()).result().await?;
        self.outbox.ask(Outbox::save).result().await?;
        if let Some(reel) = &self.reel {
            reel.ask(|_| ()).result().await?;
        }
        stored(saved).await
    }

    /// Puts a line in the stored log.
    pub async fn note(&self, text: String, by: &str) {
        let by = by.to_owned();
        let logged = self.control.ask(move |control| {
            control.journal.announce(text, Some(&by));
            control.save()
        });
        // The bank raises its own alarm where it fails.
        if let Ok(saved) = logged.result().await {
            let _ = saved.result().await;
        }
    }

    async fn history(&self, query: Query) -> Result<plantroom_core::history::History, String> {
        let current = self.control.ask(|control| control.recorder.current()).result().await?;
        let found = self.archive.ask(move |archive| archive.query(&query, current.as_ref()));
        found.result().await?.map_err(|error| error.to_string())
    }

    async fn read_bank<T: Send + 'static>(
        &self,
        read: impl FnOnce(&mut Bank) -> anyhow::Result<T> + Send + 'static,
    ) -> Result<T, String> {
        self.bank
            .ask(read)
            .result()
            .await?
            .map_err(|error| format!("the gateway's database cannot be read: {error}"))
    }
}

pub async fn stored(saved: Saved) -> Result<(), String> {
    saved
        .result()
        .await?
        .map_err(|error| format!("the change is in force, but could not be stored: {error}"))
}
