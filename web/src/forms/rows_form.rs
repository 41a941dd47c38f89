//! A dialog that edits a list in the project file, a row of text fields for each entry.

use std::future::ready;
use std::sync::Arc;

use leptos::prelude::*;
use plantroom_core::compare;
use plantroom_core::manifest::edit::Edit;

use crate::differences::unpushed_list;
use crate::failure::Failure;
use crate::ide::Ide;
use crate::widgets::{FormDialog, Icon, IconButton};

/// One text for each column.
pub type Row = Vec<String>;

/// The fields of a row. They are counted and not owned by a view, so they outlast a redrawing.
type Cells = Vec<ArcRwSignal<String>>;
type Save = Arc<dyn Fn(&mut Edit, Vec<Row>) -> Result<(), Failure> + Send + Sync>;

/// One column of the dialog's table.
#[derive(Clone, Copy)]
pub struct Column {
    pub heading: &'static str,
    /// It shows in the column's empty fields.
    pub example: &'static str,
}

/// What such a dialog shows when it opens.
#[derive(Clone)]
pub struct RowsForm {
    pub title: String,
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
}

impl RowsForm {
    /// `save` gets the rows that are not blank, with their texts trimmed.
    pub fn open(
        self,
        ide: Ide,
        save: impl Fn(&mut Edit, Vec<Row>) -> Result<(), Failure> + Send + Sync + 'static,
    ) {
        self.open_shared(ide, Arc::new(save));
    }

    fn open_shared(self, ide: Ide, save: Save) {
        ide.dialogs.open(move || self.clone().view(ide, Arc::clone(&save)));
    }

    fn view(self, ide: Ide, save: Save) -> impl IntoView {
        let Self { title, columns, rows } = self;
        let column_count = columns.len();
        let unpushed = unpushed_rows(ide, &save, rows.clone()).and_then(unpushed_list);
        let rows = RwSignal::new(rows.into_iter().map(cells_of).collect::<Vec<_>>());
        let add_row = move || rows.write().push(cells_of(vec![String::new(); column_count]));
        if rows.read_untracked().is_empty() {
            add_row();
        }
        let submit = move || {
            let filled = filled_rows(&rows.read_untracked());
            ready(ide.workspace.configure(|manifest| save(manifest, filled)))
        };
        let heading = |column: &Column| view! { <th class="muted">{column.heading}</th> };
        let headings = columns.iter().map(heading).collect_view();
        let body = move || {
            let row = |(index, cells)| row_view(rows, index, cells, &columns);
            rows.get().into_iter().enumerate().map(row).collect_view()
        };
        view! {
            <FormDialog title action="Save" class="settings" on_submit=submit>
                {unpushed}
                <table class="rows">
                    <thead>
                        <tr>{headings}</tr>
                    </thead>
                    <tbody>{body}</tbody>
                </table>
                <div>
                    <button type="button" class="small" on:click=move |_| add_row()>
                        "Add a row"
                    </button>
                </div>
            </FormDialog>
        }
    }
}

/// While live: what saving the rows would change in the gateway's project file, which is how they differ from it.
fn unpushed_rows(ide: Ide, save: &Save, rows: Vec<Row>) -> Option<Vec<String>> {
    let running = ide.unpushed.running_manifest()?;
    let mut saved = running.clone();
    save(&mut saved, rows).ok()?;
    let mut differences = compare::settings(&running, &saved);
    // Saving may also write in another way what is the same in both.
    let unpushed = ide.unpushed.settings.read_untracked();
    differences.retain(|difference| unpushed.iter().any(|known| known.path == difference.path));
    Some(differences.iter().map(|difference| difference.describe(1)).collect())
}

fn row_view(
    rows: RwSignal<Vec<Cells>>,
    index: usize,
    cells: Cells,
    columns: &[Column],
) -> impl IntoView + use<> {
    let field = |(cell, column): (ArcRwSignal<String>, &Column)| {
        let label = format!("{} {}", column.heading, index + 1);
        let value = RwSignal::from(cell);
        view! {
            <td>
                <input aria-label=label placeholder=column.example bind:value=value />
            </td>
        }
    };
    let remove = move || {
        rows.write().remove(index);
    };
    view! {
        <tr>
            {cells.into_iter().zip(columns).map(field).collect_view()} <td>
                <IconButton symbol=Icon::Bin label="Remove this row" on_click=remove />
            </td>
        </tr>
    }
}

fn cells_of(row: Row) -> Cells {
    row.into_iter().map(ArcRwSignal::new).collect()
}

fn filled_rows(rows: &[Cells]) -> Vec<Row> {
    let mut filled = Vec::new();
    for cells in rows {
        let row: Row = cells.iter().map(|cell| cell.get_untracked().trim().to_owned()).collect();
        if row.iter().any(|text| !text.is_empty()) {
            filled.push(row);
        }
    }
    filled
}
