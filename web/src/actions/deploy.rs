//! Pushing the project to the gateway, after a look at what it changes.

use std::sync::Arc;

use leptos::prelude::*;
use plantroom_core::changes::{Changes, SiteChange, ValueChange};
use plantroom_core::image::Image;
use plantroom_core::number;
use plantroom_core::project::Project;
use plantroom_core::protocol::{Bytes, Command, Version};

use super::connect::ask_to_connect;
use crate::differences::Differences;
use crate::failure::Failure;
use crate::feed::Feed;
use crate::ide::Ide;
use crate::settings::Settings;
use crate::widgets::{Checkbox, FormDialog};
use crate::workspace::project_name;

/// How many changes of one kind the dialog lists.
const MAX_LISTED: usize = 1000;

#[derive(Debug, thiserror::Error)]
#[error("The project has errors. Mend them before you push.")]
struct ProjectHasErrors;

/// What a push would do, as the gateway saw it when the dialog opened.
#[derive(Clone)]
struct PushPreview {
    image: Image,
    changes: Changes,
    /// The fingerprint of the app that it would replace.
    running: Option<String>,
    running_sources: Arc<Project>,
    /// Set where that app is someone else's work.
    warning: Option<String>,
}

/// Takes the next step towards a push.
pub fn push_or_connect(ide: Ide) {
    if ide.gateway.link.get_untracked().needs_sign_in() {
        ask_to_connect(ide);
    } else {
        ask_to_push(ide);
    }
}

/// Asks the gateway what the push would change, and shows that before anything is sent for good.
pub fn ask_to_push(ide: Ide) {
    ide.workspace.check();
    ide.attempt(async move {
        let preview = preview_push(ide).await?;
        ide.dialogs.open(move || view! { <PushDialog ide preview=preview.clone() /> });
        Ok(())
    });
}

async fn preview_push(ide: Ide) -> Result<PushPreview, Failure> {
    let feed = ide.gateway.feed;
    let image = ide.workspace.checked.read_untracked().image.clone();
    let image = image.ok_or(ProjectHasErrors)?;
    // It is read first, so that a push by someone else while the rest is fetched makes this one fail.
    let running = feed.catalog.read_untracked().fingerprint.clone();
    let running_sources = ide.unpushed.fetch_running().await?;
    let answer = feed.ask(Command::Preview { image: Bytes(image.bytes().to_vec()) }).await?;
    let changes = answer.changes.unwrap_or_default();
    let latest = latest_version(feed).await;
    if running.is_empty() {
        return Ok(PushPreview { image, changes, running: None, running_sources, warning: None });
    }
    let base = Settings::load().bases.remove(&ide.workspace.id.get_untracked());
    let is_own_work = base.as_ref() == Some(&running) || running == image.fingerprint();
    let warning = match latest {
        Some(latest) if !is_own_work => Some(overwrite_warning(feed, &latest)),
        _ => None,
    };
    Ok(PushPreview { image, changes, running: Some(running), running_sources, warning })
}

async fn latest_version(feed: Feed) -> Option<Version> {
    feed.ask(Command::Versions).await.ok()?.versions?.into_iter().next()
}

fn overwrite_warning(feed: Feed, latest: &Version) -> String {
    let Version { name, fingerprint, user, .. } = latest;
    let time = untrack(|| feed.format_time(latest.time, "%Y-%m-%d %H:%M"));
    format!(
        "The gateway runs {name} {fingerprint}, pushed by {user} on {time}. \
         This project is not based on it, so that work will be overwritten."
    )
}

#[component]
fn PushDialog(ide: Ide, preview: PushPreview) -> impl IntoView {
    let PushPreview { image, changes, running, running_sources, warning } = preview;
    let sources = Arc::new(image.project());
    let lists = change_lists(&changes);
    let title = format!("Push {}?", project_name(&ide.workspace.project.read_untracked()));
    let action = if warning.is_some() { "Overwrite" } else { "Push" };
    let has_tuned = !changes.tuned.is_empty() || !changes.site_kept.is_empty();
    let keeps_tuned = RwSignal::new(true);
    let submit = move || {
        // With the version that was shown as its base, it does not overwrite a push made meanwhile.
        let command = Command::Push {
            image: Bytes(image.bytes().to_vec()),
            base: running.clone(),
            reset_values: !keeps_tuned.get_untracked(),
        };
        push(ide, command, image.clone())
    };
    let consequence = format!(
        "{} will control the plant with it from the next tick. \
         Whatever keeps its name keeps its state.",
        ide.gateway.address()
    );
    view! {
        <FormDialog title action class="comparing" on_submit=submit>
            {warning
                .map(|warning| {
                    view! {
                        <p class="banner" role="alert">
                            {warning}
                        </p>
                    }
                })}
            <p>{consequence}</p>
            <div class="changes">{lists}</div>
            <Differences old=running_sources new=sources />
            <Show when=move || has_tuned>
                <Checkbox label="Keep the values that were tuned on site" value=keeps_tuned />
            </Show>
        </FormDialog>
    }
}

async fn push(ide: Ide, command: Command, image: Image) -> Result<(), Failure> {
    for warning in ide.gateway.feed.ask(command).await?.warnings {
        ide.toasts.error(warning);
    }
    remember_base(ide, image.fingerprint());
    ide.toasts.info(format!("The gateway runs version {}.", image.fingerprint()));
    Ok(())
}

/// Each list scrolls by itself, so a long one leaves the others in view.
fn change_lists(changes: &Changes) -> impl IntoView + use<> {
    let describe_lost =
        |lost: &ValueChange| format!("{} {}", lost.name, number::rounded(lost.from, None));
    let tuned_dropped = changes.tuned_dropped.iter().map(describe_lost).collect();
    [
        change_list("Gone, with their state", changes.removed.clone()),
        change_list("Tuned under a name that is gone", tuned_dropped),
        change_list("Reset", describe_values(&changes.reset, "becomes")),
        change_list("Tuned on site", describe_values(&changes.tuned, "instead of")),
        change_list("Changed on site", describe_site_changes(&changes.site_kept)),
        change_list("Changed on site, and lost", describe_site_changes(&changes.site_dropped)),
        change_list("New, starting afresh", changes.added.clone()),
    ]
}

/// Nothing where there are no changes of the kind.
fn change_list(heading: &'static str, mut items: Vec<String>) -> Option<impl IntoView> {
    let count = items.len();
    if count == 0 {
        return None;
    }
    if count > MAX_LISTED {
        items.truncate(MAX_LISTED);
        items.push(format!("and {} more", count - MAX_LISTED));
    }
    let items = items.into_iter().map(|item| view! { <li>{item}</li> }).collect_view();
    Some(view! {
        <section aria-label=heading>
            <h3>{format!("{heading} ({count})")}</h3>
            <ul tabindex="0">{items}</ul>
        </section>
    })
}

/// `relation` stands between each value's two numbers.
fn describe_values(changes: &[ValueChange], relation: &str) -> Vec<String> {
    let describe = |change: &ValueChange| {
        let from = number::rounded(change.from, None);
        let to = number::rounded(change.to, None);
        format!("{} {from} {relation} {to}", change.name)
    };
    changes.iter().map(describe).collect()
}

fn describe_site_changes(changes: &[SiteChange]) -> Vec<String> {
    changes.iter().map(ToString::to_string).collect()
}

/// Notes which version the project stems from, so that a later push can tell another's work from it.
pub(super) fn remember_base(ide: Ide, fingerprint: String) {
    Settings::change(|settings| {
        settings.bases.insert(ide.workspace.id.get_untracked(), fingerprint);
    });
}
