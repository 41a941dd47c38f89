//! A backup of the gateway as a file on the user's disk, and back again.

use std::sync::Arc;

use leptos::prelude::*;
use plantroom_core::image;
use plantroom_core::protocol::{Backup, Command};

use super::requests::{Replacement, Requests};
use crate::failure::Failure;
use crate::feed::Feed;
use crate::widgets::{NamedBytes, PickError, download, pick_file};

#[derive(Debug, thiserror::Error)]
#[error("the gateway sent no backup")]
struct NoBackup;

/// The file is named for the app and the day.
pub async fn download_backup(feed: Feed) -> Result<(), Failure> {
    let backup = feed.ask(Command::Backup).await?.backup.ok_or(NoBackup)?;
    let date = untrack(|| feed.format_time(feed.now(), "%Y-%m-%d"));
    let name = format!("{} {date}.backup.json", feed.catalog.read_untracked().name);
    download(name.trim(), &backup.to_file());
    Ok(())
}

/// Has the user pick a backup, and says what is in it before it is sent.
pub fn restore(requests: Requests) {
    pick_file(move |picked| requests.ide.attempt(ask_to_restore(requests, picked)));
}

async fn ask_to_restore(
    requests: Requests,
    picked: Result<NamedBytes, PickError>,
) -> Result<(), Failure> {
    let backup = Backup::parse(&picked?.bytes)?;
    let text = format!(
        "Its app, its {} kept values and its {} users take the place of the gateway's.",
        backup.kept.len(),
        backup.users.len()
    );
    // The gateway refuses a backup with no app, and says why.
    let sources = match &backup.image {
        Some(bytes) => Arc::new(image::read_project(&bytes.0)?),
        None => Arc::default(),
    };
    let title = "Restore this backup?".to_owned();
    let command = Command::Restore { backup: Box::new(backup) };
    requests.confirm_new_app(Replacement { title, text, action: "Restore", command, sources }).await
}
