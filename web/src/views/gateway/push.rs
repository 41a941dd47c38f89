//! Pushing, after a look at what it changes, and pulling.

use leptos::prelude::*;
use plantroom_core::changes::{Changes, ValueChange};
use plantroom_core::image::Image;
use plantroom_core::number;
use plantroom_core::protocol::{Bytes, Command};

use crate::ide::Ide;
use crate::settings::Settings;
use crate::widgets::Form;
use crate::workspace;

pub fn ask_to_push(ide: Ide) {
    ide.workspace.check();
    ide.attempt(async move {
        let image = ide.workspace.checked.with_untracked(|checked| checked.image.clone()).ok_or("The project has errors. Mend them before you push.")?;
        let feed = ide.gateway.feed;
        let changes = feed.ask(Command::Preview { image: Bytes(image.bytes().to_vec()) }).await?.changes.unwrap_or_default();
        let latest = feed.ask(Command::Versions).await.ok().and_then(|answer| answer.versions?.into_iter().next());
        let running = Some(feed.catalog.with_untracked(|catalog| catalog.fingerprint.clone())).filter(|running| !running.is_empty());
        let base = Settings::load().bases.remove(&ide.workspace.id.get_untracked());
        let is_outdated = running.as_ref().is_some_and(|running| Some(running) != base.as_ref() && *running != image.fingerprint());
        let warning = latest.filter(|_| is_outdated).map(|latest| {
            let time = untrack(|| feed.format_time(latest.time, "%Y-%m-%d %H:%M"));
            format!("The gateway runs {} {}, pushed by {} on {time}. This project is not based on it, so that work will be overwritten.", latest.name, latest.fingerprint, latest.user)
        });
        ide.dialogs.open(move || dialog(ide, image.clone(), changes.clone(), running.clone(), warning.clone()));
        Ok(())
    });
}

pub fn pull(ide: Ide) {
    ide.attempt(async move {
        let bytes =
            ide.gateway.feed.ask(Command::Pull).await?.image.ok_or("the gateway sent no app")?;
        let image = Image::open(&bytes.0).map_err(|error| error.to_string())?;
        if ide.workspace.create(image.project()) {
            remember_base(ide, &image);
            ide.toasts.info("The gateway's app is open as a new project.");
        }
        Ok(())
    });
}

fn dialog(
    ide: Ide,
    image: Image,
    changes: Changes,
    running: Option<String>,
    warning: Option<String>,
) -> impl IntoView {
    let name = ide.workspace.project.with_untracked(workspace::name_of);
    let (keeps_tuned, action) =
        (RwSignal::new(true), if warning.is_some() { "Overwrite" } else { "Push" });
    let push = move || {
        // With the version that was shown as its base, a push that came in meanwhile is not overwritten.
        let command = Command::Push {
            image: Bytes(image.bytes().to_vec()),
            base: running.clone(),
            reset_values: !keeps_tuned.get_untracked(),
        };
        let image = image.clone();
        async move {
            ide.gateway
                .feed
                .ask(command)
                .await?
                .warnings
                .into_iter()
                .for_each(|warning| ide.toasts.error(warning));
            remember_base(ide, &image);
            ide.toasts.info(format!("The gateway runs version {}.", image.fingerprint()));
            Ok(())
        }
    };
    let described = |changes: &[ValueChange], word: &str| {
        changes
            .iter()
            .map(|change| {
                format!(
                    "{} {} {word} {}",
                    change.name,
                    number::rounded(change.from, None),
                    number::rounded(change.to, None)
                )
            })
            .collect()
    };
    let has_tuned = !changes.tuned.is_empty();
    let lists: [(_, Vec<String>); 5] = [
        ("Changed files", changes.files),
        ("Gone, with their state", changes.removed),
        ("Reset", described(&changes.reset, "becomes")),
        ("Tuned on site", described(&changes.tuned, "instead of")),
        ("New, starting afresh", changes.added),
    ];
    let list = |(heading, items): (&'static str, Vec<String>)| {
        let rest = (items.len() > 50)
            .then(|| view! { <li>{format!("and {} more", items.len() - 50)}</li> });
        (!items.is_empty()).then(|| view! { <dt>{format!("{heading} ({})", items.len())}</dt><dd><ul>{items.into_iter().take(50).map(|item| view! { <li>{item}</li> }).collect_view()}{rest}</ul></dd> })
    };
    view! {
        <Form title=format!("Push {name}?") action=action class="settings" on_submit=push>
            {warning.map(|warning| view! { <p class="banner" role="alert">{warning}</p> })}
            <p>{format!("{} will control the plant with it from the next tick. Whatever keeps its name keeps its state.", super::address(ide))}</p>
            <dl class="changes">{lists.map(list)}</dl>
            {has_tuned.then(|| view! { <label class="check"><input type="checkbox" bind:checked=keeps_tuned />"Keep the values that were tuned on site"</label> })}
        </Form>
    }
}

fn remember_base(ide: Ide, image: &Image) {
    Settings::change(|settings| {
        settings.bases.extend([(ide.workspace.id.get_untracked(), image.fingerprint())])
    });
}
