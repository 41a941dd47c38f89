//! The listing of what the open OpenBAS program uses, as a dialog.

use std::future::ready;

use leptos::prelude::*;
use plantroom_core::openbas::listing::{Cell, ListedLine, Listing, Table};

use crate::ide::Ide;
use crate::widgets::{AfterSubmit, FormDialog, download};

pub fn show_listing(ide: Ide) {
    // The lines that a click goes to are those of the last compilation.
    ide.workspace.check();
    let project = ide.workspace.project.get_untracked();
    let Some(file) = project.find(&ide.workspace.path.get_untracked()) else { return };
    let listing = Listing::of(&project, file);
    ide.dialogs.open(move || dialog(ide, &listing));
}

fn dialog(ide: Ide, listing: &Listing) -> AnyView {
    let text = listing.text();
    let save = move || {
        download("listing.txt", text.as_bytes());
        ready(Ok(()))
    };
    let caveat = if listing.has_errors { Listing::CAVEAT } else { "" };
    let tables = listing.tables.iter().map(|table| table_view(ide, table)).collect_view();
    view! {
        <FormDialog
            title="Listing"
            action="Save as text"
            on_submit=save
            class="wide listing"
            after_submit=AfterSubmit::StayOpen
        >
            <div
                class="tables"
                tabindex="0"
                role="group"
                aria-label="What the program uses"
                data-help="openbas-listing.md"
            >
                <p class="trouble error">{caveat}</p>
                {tables}
            </div>
        </FormDialog>
    }
    .into_any()
}

fn table_view(ide: Ide, table: &Table) -> AnyView {
    let headings =
        table.headings.iter().map(|&heading| view! { <th>{heading}</th> }).collect_view();
    let mut rows = Vec::new();
    for row in &table.rows {
        let cells = row.iter().map(|cell| view! { <td>{cell_view(ide, cell)}</td> }).collect_view();
        rows.push(view! { <tr>{cells}</tr> });
    }
    view! {
        <table class="list">
            <caption>{table.title}</caption>
            <thead>
                <tr>{headings}</tr>
            </thead>
            <tbody>{rows}</tbody>
        </table>
    }
    .into_any()
}

fn cell_view(ide: Ide, cell: &Cell) -> AnyView {
    match cell {
        Cell::Text(text) => text.clone().into_any(),
        Cell::Warning(text) => view! { <span class="tag warning">{*text}</span> }.into_any(),
        Cell::Lines(lines) => {
            lines.iter().map(|line| link(ide, line.clone())).collect_view().into_any()
        }
    }
}

fn link(ide: Ide, ListedLine { path, line, label }: ListedLine) -> impl IntoView {
    let place = format!("{path}:{line}");
    let go = move |_| {
        ide.dialogs.close();
        ide.workspace.go_to_line(&path, line);
    };
    view! {
        <button type="button" class="link" aria-label=place on:click=go>
            {label}
        </button>
    }
}
