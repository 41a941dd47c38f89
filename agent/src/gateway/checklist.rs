//! The gateway's commissioning checklist. It has a file of its own, so no push touches it.

use plantroom_core::checklist::{ChecklistError, Entry};
use plantroom_core::protocol::{Checklist, ChecklistSheet, Verdict};
use plantroom_core::runtime::shortened_list;
use plantroom_core::target::Target;
use tokio::task::spawn_blocking;

use super::Gateway;
use super::error::GatewayError;
use crate::store::{self, CHECKLIST};
use crate::wall_clock::wall_time;

/// An entry that `by` makes now.
pub fn entry(by: &str, remark: String) -> Entry {
    Entry { by: by.to_owned(), time: wall_time(), remark }
}

impl Gateway {
    pub(super) async fn checklist_sheet(&self) -> Result<ChecklistSheet, GatewayError> {
        let checklist = self.checklist.lock().await.clone();
        let target = self.snapshot().await?;
        Ok(spawn_blocking(move || checklist.sheet(&target)).await?)
    }

    /// With a `base`, it refuses unless that is the running version, since the user has looked at that one's points.
    pub(super) async fn verify(
        &self,
        names: Vec<String>,
        verdict: Verdict,
        base: Option<String>,
        entry: Entry,
    ) -> Result<ChecklistSheet, GatewayError> {
        let log_line = format!("checklist: {} {}", shortened_list(&names), verdict.participle());
        let by = entry.by.clone();
        let change = move |checklist: &mut Checklist, target: &Target| {
            if base.is_some_and(|base| base != target.image.fingerprint()) {
                return Err(ChecklistError::Outdated);
            }
            checklist.verify(target, &names, verdict, &entry)
        };
        let sheet = self.change_checklist(change).await?;
        self.note(log_line, &by).await;
        Ok(sheet)
    }

    pub(super) async fn sign_checklist(
        &self,
        name: String,
        digest: String,
        entry: Entry,
    ) -> Result<ChecklistSheet, GatewayError> {
        let by = entry.by.clone();
        let change = move |checklist: &mut Checklist, target: &Target| {
            checklist.sign(target, &name, &digest, &entry)
        };
        let sheet = self.change_checklist(change).await?;
        self.note(format!("checklist: signed with {}", sheet.tally()), &by).await;
        Ok(sheet)
    }

    /// The file is written first, so that nothing counts as verified that a restart would not find.
    pub(super) async fn replace_checklist(
        &self,
        current: &mut Checklist,
        changed: Checklist,
    ) -> Result<(), GatewayError> {
        let files = self.files.clone();
        let writing = self
            .workers
            .bank
            .ask(move |_| store::write_json(&files, CHECKLIST, &changed).map(|()| changed));
        *current = writing.result().await?.map_err(GatewayError::ChecklistNotStored)?;
        Ok(())
    }

    async fn change_checklist(
        &self,
        change: impl FnOnce(&mut Checklist, &Target) -> Result<(), ChecklistError> + Send + 'static,
    ) -> Result<ChecklistSheet, GatewayError> {
        let mut current = self.checklist.lock().await;
        let target = self.snapshot().await?;
        let mut changed = current.clone();
        let changing = spawn_blocking(move || -> Result<_, ChecklistError> {
            change(&mut changed, &target)?;
            Ok((changed.sheet(&target), changed))
        });
        let (sheet, changed) = changing.await??;
        self.replace_checklist(&mut current, changed).await?;
        Ok(sheet)
    }
}
