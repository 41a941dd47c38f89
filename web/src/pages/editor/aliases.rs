//! A table of a WMPro script's aliases, to reconnect them or add one.

use std::cmp::Reverse;
use std::future::ready;

use leptos::prelude::*;
use plantroom_core::assist::aliases::{self, Alias, RoutineAliases};

use crate::failure::Failure;
use crate::ide::Ide;
use crate::widgets::{ChoiceField, FormDialog, TextField};

/// The open dialog's state.
#[derive(Clone, Copy)]
struct AliasForm {
    routines: StoredValue<Vec<EditedRoutine>>,
    /// The name of the routine on show. A new alias goes into it.
    chosen: RwSignal<String>,
    new_name: RwSignal<String>,
    new_target: RwSignal<String>,
}

/// One routine's aliases. Each keeps its choices while another routine is on show.
#[derive(Clone)]
struct EditedRoutine {
    routine: RoutineAliases,
    /// What each of its aliases stands for, as chosen in the dialog.
    targets: Vec<RwSignal<String>>,
}

/// Opens the table for the open script. Saving changes the script's text.
pub fn edit_aliases(ide: Ide) {
    let path = ide.workspace.path.get_untracked();
    let text = ide.workspace.project.read_untracked().files.get(&path).cloned().unwrap_or_default();
    if aliases::aliases(&text).is_empty() {
        ide.toasts.error("Write a `ROUTINE` first. Aliases belong to one.");
        return;
    }
    ide.dialogs.open(move || view! { <AliasDialog ide path=path.clone() text=text.clone() /> });
}

#[component]
fn AliasDialog(ide: Ide, path: String, text: String) -> impl IntoView {
    let routines = aliases::aliases(&text);
    let names: Vec<_> = routines.iter().map(|routine| routine.routine.clone()).collect();
    let form = AliasForm {
        routines: StoredValue::new(routines.into_iter().map(EditedRoutine::new).collect()),
        chosen: RwSignal::new(names.first().cloned().unwrap_or_default()),
        new_name: RwSignal::new(String::new()),
        new_target: RwSignal::new("CHANNEL[1]".to_owned()),
    };
    let save =
        move || ready(form.rewrite(&text).and_then(|text| ide.workspace.write_file(&path, text)));
    let rows = move || {
        let EditedRoutine { routine, targets } = form.chosen_routine()?;
        let row = |(alias, target)| alias_row(ide, alias, target);
        Some(routine.aliases.into_iter().zip(targets).map(row).collect_view())
    };
    view! {
        <FormDialog title="Aliases" action="Save" class="wide" on_submit=save>
            <ChoiceField label="Routine" value=form.chosen options=names />
            <table class="list">
                <tbody>{rows}</tbody>
            </table>
            <TextField label="New alias" value=form.new_name placeholder="Its name" />
            {target_select(ide, "the new alias", form.new_target, "")}
        </FormDialog>
    }
}

impl EditedRoutine {
    fn new(routine: RoutineAliases) -> Self {
        let targets =
            routine.aliases.iter().map(|alias| RwSignal::new(alias.target.clone())).collect();
        Self { routine, targets }
    }
}

impl AliasForm {
    fn chosen_routine(self) -> Option<EditedRoutine> {
        let chosen = self.chosen.get();
        self.routines.get_value().into_iter().find(|edited| edited.routine.routine == chosen)
    }

    /// The script with the aliases as they stand in the dialog.
    fn rewrite(self, text: &str) -> Result<String, Failure> {
        let new_name = self.new_name.get_untracked();
        let new_name = new_name.trim();
        let new_target = self.new_target.get_untracked();
        let mut routines = self.routines.get_value();
        // From the end of the file backwards, so that the places of the others hold.
        routines.sort_by_key(|edited| Reverse(edited.routine.place()));
        let mut text = text.to_owned();
        for EditedRoutine { routine, targets } in routines {
            let targets: Vec<_> = targets.iter().map(|target| target.get_untracked()).collect();
            let gets_new_alias =
                !new_name.is_empty() && routine.routine == self.chosen.get_untracked();
            let added = if gets_new_alias { Some((new_name, new_target.as_str())) } else { None };
            text = routine.edit(&text, &targets, added)?;
        }
        Ok(text)
    }
}

fn alias_row(ide: Ide, alias: Alias, target: RwSignal<String>) -> impl IntoView {
    let select = target_select(ide, &alias.name, target, &alias.target);
    view! {
        <tr>
            <th scope="row">{alias.name}</th>
            <td class="muted wide">{alias.comment}</td>
            <td>{select}</td>
        </tr>
    }
}

/// Offers the objects of the kind of `like`, each with what the project calls it.
fn target_select(
    ide: Ide,
    alias: &str,
    target: RwSignal<String>,
    like: &str,
) -> impl IntoView + use<> {
    let current = target.get_untracked();
    let mut objects: Vec<&str> = aliases::targets(like);
    // Opening the dialog and saving must not change an alias that names something unusual.
    if !objects.contains(&current.as_str()) {
        objects.insert(0, &current);
    }
    let option = |object: &str| {
        let description = untrack(|| description_of(ide, object)).unwrap_or_default();
        let text = format!("{object} {description}");
        view! {
            <option value=object.to_owned() selected=object == current>
                {text}
            </option>
        }
    };
    let options = objects.into_iter().map(option).collect_view();
    let choose = move |event| target.set(event_target_value(&event));
    view! {
        <select aria-label=format!("Object of {alias}") on:change=choose>
            {options}
        </select>
    }
}

fn description_of(ide: Ide, object: &str) -> Option<String> {
    let feed = ide.simulator.feed;
    let program = ide.workspace.instance.get().unwrap_or_default();
    let index = feed.index_of(&format!("{program}.{object}"))?;
    Some(feed.point(index)?.info.presentation.description)
}
