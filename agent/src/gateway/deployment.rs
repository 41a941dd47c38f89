//! Changing which app runs: push, rollback, backup and restore.

use plantroom_core::changes::Changes;
use plantroom_core::image::Image;
use plantroom_core::protocol::{Backup, Bytes, Version};
use tokio::task::spawn_blocking;

use super::control::{Control, Start};
use super::{Gateway, stored, wall_time};
use crate::store::Bank;

impl Gateway {
    /// The running app is touched only after the new one has been verified and stored. Returns warnings.
    pub(super) async fn deploy(
        &self,
        bytes: Vec<u8>,
        base: Option<String>,
        start: Start,
        how: &str,
        by: &str,
    ) -> Result<Vec<String>, String> {
        let _turn = self.deploying.lock().await;
        let image = open(bytes).await?;
        let running = self.running().await?;
        if let Some((base, running)) = base
            .zip(running)
            .filter(|(base, running)| running != base && *running != image.fingerprint())
        {
            let versions = self.read_bank(Bank::versions).await.unwrap_or_default();
            let from = versions
                .first()
                .map(|version| format!(" from {}", version.user))
                .unwrap_or_default();
            return Err(format!(
                "this is based on version {base}, but the gateway now runs {running}{from}; pushing would overwrite that work"
            ));
        }
        let version = Version {
            fingerprint: image.fingerprint(),
            name: image.app().name.clone(),
            time: wall_time(),
            user: by.to_owned(),
        };
        let copy = image.clone();
        let written = self.bank.ask(move |bank| bank.save_image(&copy, version)).result().await?;
        written
            .map_err(|error| format!("the app cannot be stored, so it was not started: {error}"))?;

        let (text, by) = (format!("version {} {how}", image.fingerprint()), by.to_owned());
        let load = move |control: &mut Control| {
            control.journal.announce(text, Some(&by));
            control.load(image, start).map(|warnings| (warnings, control.save()))
        };
        let (warnings, saved) = self.control.ask(load).result().await??;
        stored(saved).await.map(|()| warnings)
    }

    pub(super) async fn preview(&self, bytes: Vec<u8>) -> Result<Changes, String> {
        let image = open(bytes).await?;
        let running = self.control.ask(|control| control.target().cloned()).result().await?;
        spawn_blocking(move || Changes::of(running, image)).await.map_err(|error| error.to_string())
    }

    pub(super) async fn roll_back(
        &self,
        fingerprint: Option<String>,
        by: &str,
    ) -> Result<Vec<String>, String> {
        let running = self.running().await?;
        let earlier = self
            .read_bank(Bank::versions)
            .await?
            .into_iter()
            .map(|version| version.fingerprint)
            .find(|known| Some(known) != running.as_ref());
        let wanted = fingerprint.or(earlier).ok_or("there is no earlier version")?;
        let missing = format!("the gateway has no version {wanted}");
        let bytes =
            self.read_bank(move |bank| bank.earlier_image(&wanted)).await?.ok_or(missing)?;
        self.deploy(bytes, None, Start::KeepingValues, "brought back", by).await
    }

    /// From memory, so that it works when the disk does not.
    pub(super) async fn backup(&self) -> Result<Backup, String> {
        let contents = |control: &mut Control| {
            control.target().map(|target| (target.image.clone(), target.runtime.kept()))
        };
        let (image, kept) = self.control.ask(contents).result().await?.unzip();
        let image = image.map(|image| Bytes(image.bytes().to_vec()));
        Ok(Backup {
            format: Backup::FORMAT,
            image,
            kept: kept.unwrap_or_default(),
            users: self.accounts.users_with_hashes(),
        })
    }

    pub(super) async fn restore(&self, backup: Backup, by: &str) -> Result<Vec<String>, String> {
        Backup::check_format(backup.format)?;
        super::accounts::check_users(&backup.users)?;
        let image = backup.image.ok_or("the backup holds no app")?;
        let warnings = self
            .deploy(image.0, None, Start::From(backup.kept), "restored from a backup", by)
            .await?;
        self.accounts.replace_users(backup.users).await.map(|()| warnings)
    }

    async fn running(&self) -> Result<Option<String>, String> {
        self.control
            .ask(|control| control.target().map(|target| target.image.fingerprint()))
            .result()
            .await
    }
}

async fn open(bytes: Vec<u8>) -> Result<Image, String> {
    let opened =
        spawn_blocking(move || Image::open(&bytes)).await.map_err(|error| error.to_string())?;
    let image = opened.map_err(|error| error.to_string())?;
    match image.app().programs.iter().find(|program| program.is_model) {
        Some(model) => Err(format!(
            "this image holds the plant model `{}`, so it is for the simulator alone",
            model.name
        )),
        None => Ok(image),
    }
}
