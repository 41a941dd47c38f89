//! The runtime as the agent hosts it: a control thread that ticks and a database thread that stores.

mod clock;
mod control;
mod database;
mod ports;
mod serial;
mod tcp;
mod worker;

use std::path::Path;
use std::sync::{Arc, OnceLock};

use anyhow::Context;
use axum::extract::ws::Utf8Bytes;
use plantroom_core::image::Image;
use plantroom_core::protocol::{Answer, Command, Notice};
use tokio::sync::{Mutex, broadcast};

use control::{Control, Saved};
use database::Database;
pub use ports::Mapping;
use ports::Ports;
use worker::Worker;

pub struct Gateway {
    control: Worker<Control>,
    database: Worker<Database>,
    /// Pushes take turns, so that the stored app is always the running one.
    pushing: Mutex<()>,
}

/// The state when a client joined, and every change from then on.
pub struct Subscription {
    pub greeting: Vec<Notice>,
    pub news: broadcast::Receiver<Arc<Published>>,
}

/// A notice for all clients. The first to send it writes its JSON, not the control thread.
pub struct Published {
    notice: Notice,
    json: OnceLock<Utf8Bytes>,
}

impl Gateway {
    /// Opens the database in `folder` and starts the app that it holds.
    pub fn start(folder: &Path, mappings: Vec<Mapping>) -> anyhow::Result<Self> {
        let path = folder.join("plantroom.db");
        let unreadable = || format!("cannot open {}", path.display());
        let mut stored = Database::open(&path).with_context(unreadable)?;
        let (image, kept) = (stored.image().with_context(unreadable)?, stored.kept());
        let ((database, disk_jobs), (worker, jobs)) = (Worker::new(), Worker::new());
        worker::spawn("database", move || disk_jobs.iter().for_each(|job| job(&mut stored)))?;
        let mut control = Control::new(database.clone(), Ports::new(mappings, worker.clone()));
        match image.map(|bytes| Image::open(&bytes)) {
            Some(Ok(image)) => {
                control
                    .load(image, &kept, "started with the agent")
                    .iter()
                    .for_each(|warning| tracing::warn!("{warning}"));
            }
            Some(Err(error)) => {
                tracing::error!("the stored app cannot run: {error}");
                control.announce(format!("the stored app cannot run: {error}"));
            }
            None => {}
        }
        worker::spawn("control", move || control.run(jobs))?;
        Ok(Self { control: worker, database, pushing: Mutex::new(()) })
    }

    pub async fn subscribe(&self) -> Result<Subscription, String> {
        self.control.ask(|control| control.subscribe()).result().await
    }

    /// Returns once any change is on the disk.
    pub async fn perform(&self, command: Command, by: String) -> Result<Answer, String> {
        match command {
            Command::Push { image } => return self.push(image.0, by).await,
            Command::Probe { bus, unit, block } => {
                let result = self
                    .control
                    .ask(move |control| control.probe(&bus, unit, block))
                    .result()
                    .await??;
                return result.await.map_err(|_| "a push interrupted the probe")?.map(Answer::from);
            }
            _ => {}
        }
        let (answer, saved) =
            self.control.ask(move |control| control.perform(&command, &by)).result().await??;
        stored(saved).await.map(|()| answer)
    }

    /// Stores what should survive, for a clean exit.
    pub async fn save(&self) -> Result<(), String> {
        stored(self.control.ask(Control::save).result().await?).await
    }

    /// The running app is touched only after the new one has been verified and stored.
    async fn push(&self, bytes: Vec<u8>, by: String) -> Result<Answer, String> {
        let _turn = self.pushing.lock().await;
        let opened = tokio::task::spawn_blocking(move || Image::open(&bytes)).await;
        let image =
            opened.map_err(|error| error.to_string())?.map_err(|error| error.to_string())?;
        let copy = image.clone();
        let written = self
            .database
            .ask(move |database| database.save_image(copy.bytes()).map(|()| database.kept()));
        let kept = written
            .result()
            .await?
            .map_err(|error| format!("the app cannot be stored, so it was not started: {error}"))?;
        tracing::info!("version {} pushed by {by}", image.fingerprint());
        let load =
            move |control: &mut Control| control.load(image, &kept, &format!("pushed by {by}"));
        let warnings = self.control.ask(load).result().await?;
        self.save().await.map(|()| Answer { warnings, ..Answer::default() })
    }
}

impl Published {
    fn new(notice: Notice) -> Self {
        Self { notice, json: OnceLock::new() }
    }

    pub fn json(&self) -> Utf8Bytes {
        self.json.get_or_init(|| self.notice.to_json().into()).clone()
    }
}

async fn stored(saved: Option<Saved>) -> Result<(), String> {
    let Some(saved) = saved else { return Ok(()) };
    saved
        .result()
        .await?
        .map_err(|error| format!("the change is in force, but will not survive a restart: {error}"))
}
