//! The Summaries tab: choosing what each summary page shows.

use std::future::ready;

use leptos::prelude::*;
use plantroom_core::app::{Point, Points, Resource, Summary};
use plantroom_core::manifest::edit::{Array, Edit};

use super::compiled::CompiledApp;
use super::summary_rows::RowsEditor;
use crate::failure::Failure;
use crate::forms::{InputError, confirm_removal};
use crate::ide::Ide;
use crate::widgets::{Checkbox, FormDialog, Icon, IconButton, SmallButton, TextField};

const MAX_ROWS: usize = 300;

/// A summary as it stands in the open dialog.
#[derive(Clone, Copy)]
struct SummaryForm {
    title: RwSignal<String>,
    /// Both in the order in which they were ticked, which is their order on the page.
    values: RwSignal<Vec<String>>,
    plot: RwSignal<Vec<String>>,
    shows_alarms: RwSignal<bool>,
    rows: RowsEditor,
}

#[component]
pub fn Summaries(app: CompiledApp) -> impl IntoView {
    let ide = Ide::get();
    let add = move || {
        let blank = Summary {
            title: String::new(),
            values: Vec::new(),
            plot: Vec::new(),
            shows_alarms: true,
            rows: Vec::new(),
        };
        edit_summary(ide, app, blank);
    };
    let rows = move || {
        let summaries = app.with(|app| app.summaries.clone());
        summaries.into_iter().map(|summary| summary_row(ide, app, summary)).collect_view()
    };
    view! {
        <p class="tools">
            <SmallButton label="Add a summary" on_click=add />
        </p>
        <table class="list">
            <tbody>{rows}</tbody>
        </table>
    }
}

fn summary_row(ide: Ide, app: CompiledApp, summary: Summary) -> impl IntoView {
    let title = summary.title.clone();
    let counts = format!("{} values, {} plotted", summary.values.len(), summary.plot.len());
    let summary = StoredValue::new(summary);
    let edit = move || edit_summary(ide, app, summary.get_value());
    let remove = move || confirm_removal(ide, &["summaries"], &summary.get_value().title);
    view! {
        <tr>
            <th scope="row">{title.clone()}</th>
            <td class="wide muted">{counts}</td>
            <td>
                <IconButton symbol=Icon::Pencil label=format!("Edit {title}") on_click=edit />
                <IconButton symbol=Icon::Bin label=format!("Remove {title}") on_click=remove />
            </td>
        </tr>
    }
}

fn edit_summary(ide: Ide, app: CompiledApp, summary: Summary) {
    let mut points = untrack(|| app.with(|app| Points::of(app).all().to_vec()));
    points.retain(|point| point.resource != Resource::Variable);
    ide.dialogs.open(
        move || view! { <SummaryDialog ide summary=summary.clone() points=points.clone() /> },
    );
}

/// `points` are those that a summary may show.
#[component]
fn SummaryDialog(ide: Ide, summary: Summary, points: Vec<Point>) -> impl IntoView {
    let form = SummaryForm {
        title: RwSignal::new(summary.title.clone()),
        values: RwSignal::new(summary.values),
        plot: RwSignal::new(summary.plot),
        shows_alarms: RwSignal::new(summary.shows_alarms),
        rows: RowsEditor::new(summary.rows),
    };
    let old_title = summary.title;
    let save = move || ready(ide.workspace.configure(|manifest| form.save(manifest, &old_title)));
    let filter = RwSignal::new(String::new());
    let rows = move || {
        let filter = filter.read().to_lowercase();
        let matching = points.iter().filter(|point| point.name.to_lowercase().contains(&filter));
        matching.take(MAX_ROWS).map(|point| form.point_row(point)).collect_view()
    };
    view! {
        <FormDialog title="Summary" action="Save" class="wide" on_submit=save>
            <div class="fields">
                <TextField label="Title" value=form.title />
                <TextField label="Filter" value=filter />
            </div>
            <div class="preview">
                <table class="list">
                    <thead>
                        <tr>
                            <th>"Show"</th>
                            <th>"Plot"</th>
                            <th></th>
                        </tr>
                    </thead>
                    <tbody>{rows}</tbody>
                </table>
            </div>
            <Checkbox label="Show the active alarms" value=form.shows_alarms />
            {form.rows.view(ide)}
        </FormDialog>
    }
}

impl SummaryForm {
    /// The title is the summary's key in the project file, so a new title is a new entry.
    fn save(self, manifest: &mut Edit, old_title: &str) -> Result<(), Failure> {
        let title = self.title.get_untracked();
        let title = title.trim();
        let entry = ["summaries", title];
        let is_renamed = title != old_title;
        if title.is_empty() || (is_renamed && manifest.get(&entry).is_some()) {
            return Err(InputError::TitleTaken.into());
        }
        if is_renamed {
            manifest.remove(&["summaries"], old_title);
        }
        manifest.set_lines(&entry, "values", Array::from_iter(self.values.get_untracked()));
        manifest.set_lines(&entry, "plot", Array::from_iter(self.plot.get_untracked()));
        manifest.set_lines(&entry, "rows", self.rows.to_list());
        manifest.set(&entry, "alarms", self.shows_alarms.get_untracked());
        Ok(())
    }

    fn point_row(self, point: &Point) -> impl IntoView + use<> {
        let plot_box = match point.resource {
            Resource::Channel(_) => Some(membership_box(self.plot, "Chart", &point.name)),
            _ => None,
        };
        view! {
            <tr>
                <td>{membership_box(self.values, "Show", &point.name)}</td>
                <td>{plot_box}</td>
                <td class="wide">{point.name.clone()}</td>
            </tr>
        }
    }
}

/// A box that puts the name into the list, or takes it out.
fn membership_box(list: RwSignal<Vec<String>>, verb: &str, name: &str) -> impl IntoView + use<> {
    let label = format!("{verb} {name}");
    let name = name.to_owned();
    let is_member = list.read_untracked().contains(&name);
    let toggle = move |event| {
        if event_target_checked(&event) {
            list.write().push(name.clone());
        } else {
            list.write().retain(|other| *other != name);
        }
    };
    view! { <input type="checkbox" aria-label=label checked=is_member on:change=toggle /> }
}
