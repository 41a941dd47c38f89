//! The part of a summary's form that lists its rows. The compiler judges what they name.

use leptos::prelude::*;
use plantroom_core::app::{RowKind, SummaryRow};
use plantroom_core::manifest::edit::{Array, InlineTable};

use crate::actions::projects::upload_graphic;
use crate::ide::Ide;
use crate::widgets::{Icon, IconButton};

/// The rows as they stand in the open dialog.
#[derive(Clone, Copy)]
pub struct RowsEditor(RwSignal<Vec<SummaryRow>>);

impl RowsEditor {
    pub fn new(rows: Vec<SummaryRow>) -> Self {
        Self(RwSignal::new(rows))
    }

    /// As the project file has them.
    pub fn to_list(self) -> Array {
        let mut list = Array::new();
        for SummaryRow { kind, content, label } in self.0.get_untracked() {
            let mut table = InlineTable::new();
            let value = if kind == RowKind::Line { true.into() } else { content.trim().into() };
            table.insert(kind.into_str(), value);
            if kind.takes_label() && !label.trim().is_empty() {
                table.insert("label", label.trim().into());
            }
            list.push(table);
        }
        list
    }

    pub fn view(self, ide: Ide) -> impl IntoView {
        // A memo of the kinds alone, so that typing does not draw the fields again.
        let kinds =
            Memo::new(move |_| self.0.read().iter().map(|row| row.kind).collect::<Vec<_>>());
        let rows = move || {
            let row = |(index, kind)| self.row_view(ide, index, kind);
            kinds.get().into_iter().enumerate().map(row).collect_view()
        };
        let add_button = move |(name, kind): (&'static str, RowKind)| {
            let add = move |_| {
                self.0.write().push(SummaryRow {
                    kind,
                    content: String::new(),
                    label: String::new(),
                })
            };
            view! {
                <button type="button" class="small" aria-label=format!("Add a row: {name}") on:click=add>
                    {name}
                </button>
            }
        };
        view! {
            <fieldset class="summary-row-forms">
                <legend>"Rows, above the values"</legend>
                {rows}
                <div>
                    <span class="muted">"Add"</span>
                    {RowKind::NAMES.map(add_button)}
                </div>
            </fieldset>
        }
    }

    fn row_view(self, ide: Ide, index: usize, kind: RowKind) -> impl IntoView {
        let number = index + 1;
        let field = move |name: &str,
                          example: &'static str,
                          part: fn(&mut SummaryRow) -> &mut String| {
            let text =
                move || self.0.read().get(index).cloned().map(|mut row| part(&mut row).clone());
            let take =
                move |event| self.change(index, |row| *part(row) = event_target_value(&event));
            let label = format!("Row {number} {name}");
            view! { <input aria-label=label placeholder=example prop:value=text on:input=take /> }
        };
        let content =
            example_of(kind).map(|example| field(kind.into_str(), example, |row| &mut row.content));
        let label = kind
            .takes_label()
            .then(|| field("label", "What it is, in words", |row| &mut row.label));
        let upload =
            move || upload_graphic(ide, move |path| self.change(index, |row| row.content = path));
        let upload = (kind == RowKind::Image).then(|| {
            let label = format!("Upload an image for row {number}");
            view! { <IconButton symbol=Icon::Upload label on_click=upload /> }
        });
        let move_up = move || self.0.write().swap(index.saturating_sub(1), index);
        let remove = move || {
            self.0.write().remove(index);
        };
        view! {
            <div>
                <span class="muted">{kind.into_str()}</span>
                {content}
                {upload}
                {label}
                <IconButton
                    symbol=Icon::Up
                    label=format!("Move row {number} up")
                    disabled=index == 0
                    on_click=move_up
                />
                <IconButton symbol=Icon::Bin label=format!("Remove row {number}") on_click=remove />
            </div>
        }
    }

    /// The dialog may have closed while a file was chosen.
    fn change(self, index: usize, change: impl FnOnce(&mut SummaryRow)) {
        self.0.try_update(|rows| rows.get_mut(index).map(change));
    }
}

/// None for a row that has no content.
fn example_of(kind: RowKind) -> Option<&'static str> {
    Some(match kind {
        RowKind::Line => return None,
        RowKind::Text | RowKind::Heading => "",
        RowKind::Value => "Heat.Room",
        RowKind::Image => "plan.png",
        RowKind::Link => "A summary, a picture's file, or https://…",
        RowKind::Curve => "Heat.Radiators",
        RowKind::Calendar => "Heat.Daytime",
    })
}
