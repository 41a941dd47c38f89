//! Changing which app runs: push, rollback, backup and restore. Each change returns its warnings.

use plantroom_core::changes::Changes;
use plantroom_core::image::Image;
use plantroom_core::protocol::{Backup, Bytes, Version};
use plantroom_core::runtime::Kept;
use tokio::task::spawn_blocking;

use super::Gateway;
use super::accounts::check_users;
use super::control::{InitialValues, PreparedApp};
use super::error::GatewayError;
use crate::store::Bank;
use crate::wall_clock::wall_time;
use crate::worker::ShuttingDown;

/// An app that is to take the running one's place.
struct Deployment<'d> {
    image: Vec<u8>,
    /// The fingerprint of the version that it was made from, where that must still be the running one.
    base: Option<String>,
    values: InitialValues,
    /// How the log says that it came, as in "version 1a2b3c4d pushed".
    how: &'static str,
    by: &'d str,
}

impl Gateway {
    pub(super) async fn push(
        &self,
        image: Vec<u8>,
        base: Option<String>,
        values: InitialValues,
        by: &str,
    ) -> Result<Vec<String>, GatewayError> {
        self.deploy(Deployment { image, base, values, how: "pushed", by }).await
    }

    /// What pushing the image would change.
    pub(super) async fn preview(&self, image: Vec<u8>) -> Result<Changes, GatewayError> {
        let image = open_for_gateway(image).await?;
        let running = self.control.ask(|control| control.target().cloned()).result().await?;
        Ok(spawn_blocking(move || Changes::of(running, image)).await?)
    }

    /// With no fingerprint, goes back to the newest version that is not the running one.
    pub(super) async fn roll_back(
        &self,
        fingerprint: Option<String>,
        by: &str,
    ) -> Result<Vec<String>, GatewayError> {
        let current = self.workers.bank.ask(|bank| bank.version().cloned()).result().await?;
        let running = current.map(|version| version.fingerprint);
        let versions = self.read_bank(Bank::versions).await?;
        let previous = versions
            .into_iter()
            .map(|version| version.fingerprint)
            .find(|known| Some(known) != running.as_ref());
        let wanted = fingerprint.or(previous).ok_or(GatewayError::NoEarlierVersion)?;
        let image = self.kept_image(wanted).await?;
        let values = InitialValues::Current;
        self.deploy(Deployment { image, base: None, values, how: "brought back", by }).await
    }

    /// The image of one of the versions that the bank keeps.
    pub(super) async fn kept_image(&self, fingerprint: String) -> Result<Vec<u8>, GatewayError> {
        let sought = fingerprint.clone();
        let image = self.read_bank(move |bank| bank.earlier_image(&sought)).await?;
        image.ok_or(GatewayError::NoSuchVersion(fingerprint))
    }

    /// From memory, so that it works when the disk does not.
    pub(super) async fn backup(&self) -> Result<Backup, GatewayError> {
        let _turn = self.deploying.lock().await;
        let kept = self.control.ask(|control| control.kept()).result().await?;
        let image = self.current_image().await?.map(Bytes);
        // A restore takes them in this order, so a current value has the last word.
        let mut kept = [kept.unapplied, kept.current].concat();
        // Where the programs were is of use only to this gateway's next start, and so is what is commanded.
        kept.retain(|fact| !matches!(fact, Kept::Program { .. } | Kept::Commanded { .. }));
        let users = self.accounts.users_with_hashes();
        let checklist = self.checklist.lock().await.clone();
        let checklist = if checklist.verifications.is_empty() { None } else { Some(checklist) };
        Ok(Backup { format: Backup::FORMAT, image, kept, users, checklist })
    }

    /// The running app's image, or else the stored one's, which cannot run.
    pub(super) async fn current_image(&self) -> Result<Option<Vec<u8>>, ShuttingDown> {
        let running =
            self.control.ask(|control| control.target().map(|target| target.image.clone()));
        if let Some(image) = running.result().await? {
            return Ok(Some(image.bytes().to_vec()));
        }
        self.workers.bank.ask(|bank| bank.image().map(<[u8]>::to_vec)).result().await
    }

    /// The users are checked first and replaced last, so a backup that is refused changes nothing.
    pub(super) async fn restore(
        &self,
        mut backup: Backup,
        by: &str,
    ) -> Result<Vec<String>, GatewayError> {
        Backup::validate_format(backup.format).map_err(GatewayError::UnknownBackupFormat)?;
        check_users(&backup.users)?;
        let users = std::mem::take(&mut backup.users);
        let checklist = backup.checklist.take();
        let warnings = self.restore_app(backup, by).await?;
        if let Some(checklist) = checklist {
            self.replace_checklist(&mut *self.checklist.lock().await, checklist).await?;
            self.note("checklist: restored from a backup".to_owned(), by).await;
        }
        self.accounts.replace_users(users).await?;
        Ok(warnings)
    }

    /// All but the users and the checklist, which a bus must not replace. The backup's format has been checked.
    pub(super) async fn restore_app(
        &self,
        backup: Backup,
        by: &str,
    ) -> Result<Vec<String>, GatewayError> {
        let Bytes(image) = backup.image.ok_or(GatewayError::BackupWithoutApp)?;
        let values = InitialValues::Stored(backup.kept);
        let deployment =
            Deployment { image, base: None, values, how: "restored from a backup", by };
        self.deploy(deployment).await
    }

    /// The running app is touched only after the new one has been verified and stored.
    async fn deploy(&self, deployment: Deployment<'_>) -> Result<Vec<String>, GatewayError> {
        let Deployment { image, base, values, how, by } = deployment;
        let _turn = self.deploying.lock().await;
        let image = open_for_gateway(image).await?;
        self.check_base(base, &image).await?;
        self.store_app(&image, by).await?;

        let log_line = format!("version {} {how}", image.fingerprint());
        let running = self.control.ask(|control| control.running_app()).result().await?;
        let (app, replaced) =
            spawn_blocking(move || (PreparedApp::new(image, running.as_ref()), running)).await?;
        let by = by.to_owned();
        let loading = self.control.ask(move |control| -> Result<_, ShuttingDown> {
            control.journal.announce(log_line, Some(&by));
            let warnings = control.load(app, values)?;
            Ok((warnings, control.save()))
        });
        let (warnings, save) = loading.result().await??;
        spawn_blocking(move || drop(replaced));
        save.stored().await?;
        Ok(warnings)
    }

    /// Refuses to overwrite what someone else has pushed since `base`. The same app again overwrites nothing.
    async fn check_base(&self, base: Option<String>, image: &Image) -> Result<(), GatewayError> {
        let Some(running) = self.running_fingerprint().await? else { return Ok(()) };
        let Some(base) = base else { return Ok(()) };
        if running == base || running == image.fingerprint() {
            return Ok(());
        }
        let versions = self.read_bank(Bank::versions).await.unwrap_or_default();
        let pushed_by = versions.first().map(|version| version.user.clone());
        Err(GatewayError::StaleBase { base, running, pushed_by })
    }

    async fn store_app(&self, image: &Image, by: &str) -> Result<(), GatewayError> {
        let version = Version {
            fingerprint: image.fingerprint(),
            name: image.app().name.clone(),
            time: wall_time(),
            user: by.to_owned(),
        };
        let image = image.clone();
        let saving = self.workers.bank.ask(move |bank| bank.save_image(&image, version));
        saving.result().await?.map_err(GatewayError::AppNotStored)
    }

    async fn running_fingerprint(&self) -> Result<Option<String>, ShuttingDown> {
        self.control.ask(|control| control.running_fingerprint()).result().await
    }
}

/// Verifies an image away from the clients' thread. One with a plant model is refused: it would feed a real plant's
/// programs with simulated values.
async fn open_for_gateway(bytes: Vec<u8>) -> Result<Image, GatewayError> {
    let image = spawn_blocking(move || Image::open(&bytes)).await??;
    if let Some(model) = image.app().programs.iter().find(|program| program.is_model) {
        return Err(GatewayError::HoldsPlantModel(model.name.clone()));
    }
    Ok(image)
}
