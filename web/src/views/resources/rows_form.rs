//! A dialog that edits a list in the project file, a row of text fields for each entry.

use leptos::prelude::*;
use plantroom_core::manifest::edit::Edit;

use crate::ide::Ide;
use crate::widgets::{Form, Icon, IconButton};

/// Each column's heading, and an example of what goes in it.
pub type Columns = &'static [(&'static str, &'static str)];

/// `save` gets the rows that are not blank.
pub fn open(
    ide: Ide,
    title: String,
    columns: Columns,
    rows: Vec<Vec<String>>,
    save: impl Fn(&mut Edit, Vec<Vec<String>>) -> Result<(), String> + Clone + Send + Sync + 'static,
) {
    ide.dialogs.open(move || {
        let cells = |row: Vec<String>| row.into_iter().map(ArcRwSignal::new).collect::<Vec<_>>();
        let blank = move || cells(vec![String::new(); columns.len()]);
        let rows = RwSignal::new(if rows.is_empty() { vec![blank()] } else { rows.iter().cloned().map(cells).collect() });
        let save = save.clone();
        let submit = move || {
            let texts = rows.get_untracked().into_iter().map(|row| row.iter().map(|cell| cell.get_untracked().trim().to_owned()).collect::<Vec<_>>());
            let filled = texts.filter(|row| row.iter().any(|cell| !cell.is_empty())).collect();
            std::future::ready(ide.workspace.configure(|edit| save(edit, filled)))
        };
        let line = move |(index, row): (usize, Vec<ArcRwSignal<String>>)| {
            let field = |(cell, (heading, example)): (ArcRwSignal<String>, &(&str, &'static str))| view! {
                <td><input aria-label=format!("{heading} {}", index + 1) placeholder=*example bind:value=RwSignal::from(cell) /></td>
            };
            let remove = move || rows.update(|rows| drop(rows.remove(index)));
            view! { <tr>{row.into_iter().zip(columns).map(field).collect_view()}<td><IconButton symbol=Icon::Bin label="Remove this row" on_click=remove /></td></tr> }
        };
        view! {
            <Form title=title.clone() action="Save" class="settings" on_submit=submit>
                <table class="rows">
                    <thead><tr>{columns.iter().map(|(heading, _)| view! { <th class="muted">{*heading}</th> }).collect_view()}</tr></thead>
                    <tbody>{move || rows.get().into_iter().enumerate().map(line).collect_view()}</tbody>
                </table>
                <div><button type="button" class="small" on:click=move |_| rows.update(|rows| rows.push(blank()))>"Add a row"</button></div>
            </Form>
        }
    });
}
