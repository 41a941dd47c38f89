//! Comparing any two of the versions that the gateway keeps, or one of them with the open project.

use std::sync::Arc;

use leptos::prelude::*;
use plantroom_core::project::Project;
use plantroom_core::protocol::Command;

use crate::differences::Differences;
use crate::failure::Failure;
use crate::ide::Ide;
use crate::unpushed::Sources;
use crate::widgets::{ChoiceField, FormDialog, sentence};

const OPEN_PROJECT: &str = "The open project";

/// Shows what a push would change in the files.
pub fn compare_with_gateway(ide: Ide) {
    let running = ide.gateway.feed.catalog.read_untracked().fingerprint.clone();
    compare_versions(ide, running, None);
}

/// The dialog starts with these fingerprints. With no `new` one, it starts with the open project.
pub fn compare_versions(ide: Ide, old: String, new: Option<String>) {
    let feed = ide.gateway.feed;
    ide.attempt(async move {
        let versions = feed.ask(Command::Versions).await?.versions.unwrap_or_default();
        let mut options = vec![OPEN_PROJECT.to_owned()];
        for version in versions {
            let time = untrack(|| feed.format_time(version.time, "%Y-%m-%d %H:%M"));
            options.push(format!(
                "{} · {} · {time} · {}",
                version.fingerprint, version.name, version.user
            ));
        }
        let old = option_for(&old, &mut options);
        let new = new.map_or(OPEN_PROJECT.to_owned(), |new| option_for(&new, &mut options));
        ide.dialogs.open(move || {
            view! { <CompareDialog ide options=options.clone() old=old.clone() new=new.clone() /> }
        });
        Ok(())
    });
}

/// The files of one of the gateway's versions.
pub async fn fetch_version(ide: Ide, fingerprint: &str) -> Result<Arc<Project>, Failure> {
    if ide.gateway.feed.catalog.read_untracked().fingerprint == fingerprint {
        return ide.unpushed.fetch_running().await;
    }
    let command = Command::PullVersion { fingerprint: fingerprint.to_owned() };
    Ok(Sources::fetch(ide.gateway.feed, command).await?.project)
}

/// A gateway whose disk has failed may run a version that it does not list.
fn option_for(fingerprint: &str, options: &mut Vec<String>) -> String {
    if let Some(option) = options.iter().find(|option| option.starts_with(fingerprint)) {
        return option.clone();
    }
    options.push(fingerprint.to_owned());
    fingerprint.to_owned()
}

#[component]
fn CompareDialog(ide: Ide, options: Vec<String>, old: String, new: String) -> impl IntoView {
    let old = RwSignal::new(old);
    let new = RwSignal::new(new);
    let fetched = RwSignal::new(None);
    Effect::new(move || {
        let chosen = [old.get(), new.get()];
        fetched.set(None);
        ide.attempt(async move {
            let result = fetch_both(ide, &chosen).await.map_err(|failure| failure.to_string());
            // The user may have chosen others meanwhile, or closed the dialog.
            if [old.try_get_untracked(), new.try_get_untracked()] == chosen.map(Some) {
                fetched.set(Some(result));
            }
            Ok(())
        });
    });
    let content = move || match fetched.get() {
        Some(Ok((old, new))) => view! { <Differences old new /> }.into_any(),
        Some(Err(reason)) => view! {
            <p class="differences empty" role="alert">
                {sentence(&reason)}
            </p>
        }
        .into_any(),
        None => view! { <p class="differences empty">"Fetching…"</p> }.into_any(),
    };
    let done = || std::future::ready(Ok(()));
    view! {
        <FormDialog title="Compare versions" action="Done" class="comparing" on_submit=done>
            <div class="fields">
                <ChoiceField label="From" value=old options=options.clone() />
                <ChoiceField label="To" value=new options />
            </div>
            {content}
        </FormDialog>
    }
}

async fn fetch_both(
    ide: Ide,
    [old, new]: &[String; 2],
) -> Result<(Arc<Project>, Arc<Project>), Failure> {
    Ok((fetch_option(ide, old).await?, fetch_option(ide, new).await?))
}

async fn fetch_option(ide: Ide, option: &str) -> Result<Arc<Project>, Failure> {
    if option == OPEN_PROJECT {
        return Ok(Arc::new(ide.workspace.project.get_untracked()));
    }
    let (fingerprint, _) = option.split_once(' ').unwrap_or((option, ""));
    fetch_version(ide, fingerprint).await
}
