//! A table of a WMPro script's aliases, to reconnect them or add one.

use leptos::prelude::*;
use plantroom_core::assist::aliases;

use crate::ide::Ide;
use crate::widgets::{Choice, Field, Form};

pub fn edit(ide: Ide) {
    let workspace = ide.workspace;
    let path = workspace.path.get_untracked();
    let text = workspace.project.read_untracked().files.get(&path).cloned().unwrap_or_default();
    let routines = aliases::aliases(&text);
    let Some(first) = routines.first().map(|first| first.routine.clone()) else {
        return ide.toasts.error("Write a `ROUTINE` first. Aliases belong to one.");
    };
    ide.dialogs.open(move || {
        let (chosen, name, target) = (RwSignal::new(first.clone()), RwSignal::new(String::new()), RwSignal::new("CHANNEL[1]".to_owned()));
        let names = routines.iter().map(|routine| routine.routine.clone()).collect();
        let signals = |routine: &aliases::RoutineAliases| routine.aliases.iter().map(|alias| RwSignal::new(alias.target.clone())).collect::<Vec<_>>();
        let all = StoredValue::new(routines.iter().map(|routine| (routine.clone(), signals(routine))).collect::<Vec<_>>());
        let (path, text) = (path.clone(), text.clone());
        let save = move || {
            let (name, target, mut text) = (name.get_untracked(), target.get_untracked(), Ok(text.clone()));
            let mut routines = all.get_value();
            // From the end of the file backwards, so that the places of the others hold.
            routines.sort_by_key(|(routine, _)| std::cmp::Reverse(routine.place()));
            for (routine, targets) in routines {
                let added = (routine.routine == chosen.get_untracked() && !name.trim().is_empty()).then(|| (name.trim(), target.as_str()));
                text = text.and_then(|text| routine.rewrite(&text, &targets.iter().map(GetUntracked::get_untracked).collect::<Vec<_>>(), added));
            }
            std::future::ready(text.and_then(|text| workspace.change(|project, _| Ok(_ = project.files.insert(path.clone(), text)))))
        };
        let rows = move || {
            let (routine, targets) = all.get_value().into_iter().find(|(routine, _)| routine.routine == chosen.get())?;
            let row = |(alias, target): (aliases::Alias, RwSignal<String>)| {
                view! { <tr><th scope="row">{alias.name.clone()}</th><td class="muted wide">{alias.comment}</td><td>{objects(ide, alias.name, target, &alias.target)}</td></tr> }
            };
            Some(routine.aliases.into_iter().zip(targets).map(row).collect_view())
        };
        view! {
            <Form title="Aliases" action="Save" class="wide" on_submit=save>
                <Choice label="Routine" value=chosen options=names />
                <table class="list"><tbody>{rows}</tbody></table>
                <Field label="New alias" value=name placeholder="Its name" />
                {objects(ide, "the new alias".to_owned(), target, "")}
            </Form>
        }
    });
}

/// The objects of the kind of `like`, each with what the project calls it.
fn objects(ide: Ide, alias: String, target: RwSignal<String>, like: &str) -> impl IntoView + use<> {
    let (feed, current) = (ide.simulator.feed, target.get_untracked());
    let prefix = ide.workspace.instance.get_untracked().unwrap_or_default();
    let option = |name: &str| {
        let described = untrack(|| {
            Some(
                feed.catalog
                    .read()
                    .points
                    .get(feed.point(&format!("{prefix}.{name}"))?)?
                    .presentation
                    .description
                    .clone(),
            )
        });
        view! { <option value=name.to_owned() selected=name == current>{format!("{name} {}", described.unwrap_or_default())}</option> }
    };
    let known = aliases::targets(like);
    let own = (!known.contains(&current.as_str())).then(|| option(&current));
    let options = known.into_iter().map(option).collect_view();
    view! { <select aria-label=format!("Object of {alias}") on:change=move |event| target.set(event_target_value(&event))>{own}{options}</select> }
}
