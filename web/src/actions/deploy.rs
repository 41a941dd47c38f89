//! Pushing the project to the gateway, after a look at what it changes, and pulling its app back.

use leptos::prelude::*;
use plantroom_core::changes::{Changes, SiteChange, ValueChange};
use plantroom_core::image::{self, Image};
use plantroom_core::number;
use plantroom_core::protocol::{Bytes, Command, Version};

use super::connect::ask_to_connect;
use crate::failure::Failure;
use crate::feed::Feed;
use crate::ide::{Ide, Target};
use crate::settings::Settings;
use crate::widgets::{Checkbox, FormDialog};
use crate::workspace::project_name;

/// How many changes of one kind the dialog lists.
const MAX_LISTED: usize = 50;

/// Why a push or a pull stops on the page's side. The gateway's refusals are `RequestError`s.
#[derive(Debug, thiserror::Error)]
enum DeployError {
    #[error("The project has errors. Mend them before you push.")]
    ProjectHasErrors,
    #[error("the gateway sent no app")]
    NoApp,
}

/// What a push would do, as the gateway saw it when the dialog opened.
#[derive(Clone)]
struct PushPreview {
    image: Image,
    changes: Changes,
    /// The fingerprint of the app that it would replace.
    running: Option<String>,
    /// Set where that app is someone else's work.
    warning: Option<String>,
}

/// Goes to the gateway, and takes the next step towards a push.
pub fn push_or_connect(ide: Ide) {
    ide.target.set(Target::Gateway);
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

/// Opens the gateway's app as a new project.
pub fn pull(ide: Ide) {
    ide.attempt(async move {
        let bytes = ide.gateway.feed.ask(Command::Pull).await?.image.ok_or(DeployError::NoApp)?;
        // The sources may be wanted just because they no longer compile.
        if ide.workspace.create(image::read_project(&bytes.0)?) {
            remember_base(ide, image::read_fingerprint(&bytes.0)?);
            ide.toasts.info("The gateway's app is open as a new project.");
        }
        Ok(())
    });
}

async fn preview_push(ide: Ide) -> Result<PushPreview, Failure> {
    let feed = ide.gateway.feed;
    let image = ide.workspace.checked.read_untracked().image.clone();
    let image = image.ok_or(DeployError::ProjectHasErrors)?;
    let answer = feed.ask(Command::Preview { image: Bytes(image.bytes().to_vec()) }).await?;
    let changes = answer.changes.unwrap_or_default();
    let latest = latest_version(feed).await;
    let running = feed.catalog.read_untracked().fingerprint.clone();
    if running.is_empty() {
        return Ok(PushPreview { image, changes, running: None, warning: None });
    }
    let base = Settings::load().bases.remove(&ide.workspace.id.get_untracked());
    let is_own_work = base.as_ref() == Some(&running) || running == image.fingerprint();
    let warning = match latest {
        Some(latest) if !is_own_work => Some(overwrite_warning(feed, &latest)),
        _ => None,
    };
    Ok(PushPreview { image, changes, running: Some(running), warning })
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
    let PushPreview { image, changes, running, warning } = preview;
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
        <FormDialog title action class="settings" on_submit=submit>
            {warning
                .map(|warning| {
                    view! {
                        <p class="banner" role="alert">
                            {warning}
                        </p>
                    }
                })}
            <p>{consequence}</p>
            <dl class="changes">
                {change_list("Changed files", changes.files)} {change_list("Gone, with their state", changes.removed)}
                {change_list("Reset", describe_values(&changes.reset, "becomes"))}
                {change_list("Tuned on site", describe_values(&changes.tuned, "instead of"))}
                {change_list("Changed on site", describe_site_changes(&changes.site_kept))}
                {change_list("Changed on site, and lost", describe_site_changes(&changes.site_dropped))}
                {change_list("New, starting afresh", changes.added)}
            </dl>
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
        <dt>{format!("{heading} ({count})")}</dt>
        <dd>
            <ul>{items}</ul>
        </dd>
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
fn remember_base(ide: Ide, fingerprint: String) {
    Settings::change(|settings| {
        settings.bases.insert(ide.workspace.id.get_untracked(), fingerprint);
    });
}
