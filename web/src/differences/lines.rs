//! One file's changed lines, with their numbers in both versions.

use leptos::prelude::*;
use plantroom_core::compare::{Change, FileDifference, Line};

/// So many lines are drawn at first, and so many more at each click.
const LINES_AT_A_TIME: usize = 1000;

pub fn changed_lines(file: FileDifference) -> impl IntoView {
    let remark = file.remark().map(|remark| view! { <p class="empty">{remark}</p> });
    let count: usize = file.hunks.iter().map(|hunk| hunk.lines.len()).sum();
    let limit = RwSignal::new(LINES_AT_A_TIME);
    let hunks = move || {
        let mut room = limit.get();
        let mut bodies = Vec::new();
        for hunk in &file.hunks {
            if room == 0 {
                break;
            }
            let rows = hunk.lines.iter().take(room).map(row).collect_view();
            bodies.push(view! { <tbody>{rows}</tbody> });
            room = room.saturating_sub(hunk.lines.len());
        }
        bodies
    };
    let hidden = move || count.saturating_sub(limit.get());
    view! {
        {remark}
        <table class="changed-lines">{hunks}</table>
        <Show when=move || { hidden() > 0 }>
            <button type="button" class="small" on:click=move |_| *limit.write() += LINES_AT_A_TIME>
                {move || format!("Show more of the other {} lines", hidden())}
            </button>
        </Show>
    }
}

fn row(line: &Line) -> impl IntoView + use<> {
    view! {
        <tr data-change=line.change().map(Change::word)>
            <td class="number">{line.old_number}</td>
            <td class="number">{line.new_number}</td>
            <td class="sign">{line.sign()}</td>
            <td>{line.text.clone()}</td>
        </tr>
    }
}
