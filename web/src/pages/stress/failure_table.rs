//! The failure table: what every output does when each part fails, and whether an alarm tells.

use leptos::prelude::*;
use plantroom_core::stress::{FailureRow, FailureTable, OutputEffect};

use crate::widgets::{Icon, SmallButton, download, icon};

pub fn failure_table(table: FailureTable) -> impl IntoView {
    let method = table.method();
    let rows = table.rows.iter().map(failure_row).collect_view();
    let is_empty = table.rows.is_empty();
    let export = move || download("failure-table.html", table.to_page().as_bytes());
    view! {
        <div class="heading apart">
            <h3 class="grow">"Failure table"</h3>
            <SmallButton label="Export for the handover" on_click=export />
        </div>
        <table class="list failures" aria-label="Failure table" hidden=is_empty>
            <thead>
                <tr>
                    <th>"Failure"</th>
                    <th>"Alarm"</th>
                    <th>"Outputs"</th>
                </tr>
            </thead>
            <tbody>{rows}</tbody>
        </table>
        <p class="muted">{method}</p>
    }
}

fn failure_row(row: &FailureRow) -> impl IntoView + use<> {
    view! {
        <tr class="outcome">
            <th scope="row">{row.failure.clone()}</th>
            <td>{row.telling()}</td>
            <td>{row.affected().map(output_line).collect_view()}<p class="muted">{row.unaffected()}</p></td>
        </tr>
    }
}

fn output_line(output: &OutputEffect) -> impl IntoView + use<> {
    let is_untold = output.stays_on_untold();
    let mark = if is_untold { Some(icon(Icon::Warning)) } else { None };
    view! { <p class:untold=is_untold>{mark}{format!("{} {}", output.name, output.words())}</p> }
}
