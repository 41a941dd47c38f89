//! The preview's table: the register that each row of the list becomes, or why it becomes none.

use leptos::prelude::*;
use plantroom_core::bus::import::{Entry, ListRow, Preview, RowError};
use plantroom_core::number;

use super::state::Import;
use crate::widgets::sentence;

const HEADINGS: [&str; 8] =
    ["Name", "Listed as", "On the wire", "Type", "Scale", "Offset", "Unit", "Access"];
const MAX_ROWS: usize = 1000;

pub fn rows(import: Import) -> impl IntoView {
    let headings = HEADINGS.map(|heading| view! { <th>{heading}</th> });
    let body = move || {
        let row = |row: &ListRow| match &row.entry {
            Ok(entry) => entry_row(import, entry),
            Err(error) => error_row(row.line, error),
        };
        let preview = import.preview.read();
        // A fault far down a long list must not go unseen.
        let later_faults = preview.rows.iter().skip(MAX_ROWS).filter(|row| is_faulty(row));
        preview
            .rows
            .iter()
            .take(MAX_ROWS)
            .chain(later_faults.take(MAX_ROWS))
            .map(row)
            .collect_view()
    };
    let summary = move || {
        import.numbering.get()?;
        Some(summary(&import.preview.read()))
    };
    view! {
        <div class="preview" tabindex="0">
            <table class="list" aria-label="Preview">
                <thead>
                    <tr>{headings}</tr>
                </thead>
                <tbody>{body}</tbody>
            </table>
        </div>
        <p class="muted">{summary}</p>
    }
}

fn is_faulty(row: &ListRow) -> bool {
    !matches!(row.entry, Ok(_) | Err(RowError::Open(_)))
}

fn summary(preview: &Preview) -> String {
    let sound = preview.entries().count();
    let faulty = preview.rows.iter().filter(|row| is_faulty(row)).count();
    let waiting = preview.rows.len() - sound - faulty;
    let mut text = format!("Registers to import: {sound}");
    if waiting > 0 {
        text += &format!("; waiting for an answer: {waiting}");
    }
    if faulty > 0 {
        text += &format!("; {faulty} marked in red will be left out");
    }
    text + "."
}

fn entry_row(import: Import, entry: &Entry) -> AnyView {
    let on_the_wire = match import.numbering.get() {
        Some(_) => format!("{} {}", entry.table.into_str(), entry.address),
        None => "?".to_owned(),
    };
    let cells = [
        entry.listed.clone(),
        on_the_wire,
        entry.type_name(),
        number::exact(entry.scale),
        number::exact(entry.offset),
        entry.unit.clone(),
        entry.access_name().to_owned(),
    ];
    view! {
        <tr>
            <th scope="row" title=entry.description.clone()>
                {entry.name.clone()}
            </th>
            {cells.map(|text| view! { <td>{text}</td> })}
        </tr>
    }
    .into_any()
}

fn error_row(line: usize, error: &RowError) -> AnyView {
    let class = if matches!(error, RowError::Open(_)) { "wide muted" } else { "wide form-error" };
    view! {
        <tr>
            <td class=class colspan=HEADINGS.len()>
                {sentence(&format!("line {line}: {error}"))}
            </td>
        </tr>
    }
    .into_any()
}
