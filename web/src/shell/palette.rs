//! The command palette: a dialog that finds any of `commands` from a few letters.

use std::time::Duration;

use leptos::ev::{self, KeyboardEvent};
use leptos::prelude::*;

use super::commands::{Entry, all_entries};
use crate::ide::Ide;
use crate::widgets::{has_command_key, modal_dialog_ref};

const MAX_ROWS: usize = 12;

/// The best first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Relevance {
    WholeLabel,
    StartOfLabel,
    EveryWord,
}

/// Opens it on Ctrl-K, Ctrl-P and Ctrl-Shift-P, for as long as the current view lives.
pub fn listen_for_palette_keys(ide: Ide) {
    let keys = window_event_listener(ev::keydown, move |event| {
        let is_palette_key = matches!(&*event.key().to_lowercase(), "k" | "p");
        if has_command_key(&event) && is_palette_key && !is_dialog_open() {
            event.prevent_default();
            open_palette(ide);
        }
    });
    on_cleanup(move || keys.remove());
}

pub fn open_palette(ide: Ide) {
    ide.workspace.check();
    ide.dialogs.open(move || view! { <Palette ide /> });
}

#[component]
fn Palette(ide: Ide) -> impl IntoView {
    let entries = StoredValue::new(all_entries(ide));
    let typed = RwSignal::new(String::new());
    let chosen_row = RwSignal::new(0);
    // For each row, the index of its entry.
    let found = Memo::new(move |_| search(&entries.read_value(), &typed.get().to_lowercase()));
    let run_row = move |row: usize| {
        let Some(&index) = found.get_untracked().get(row) else { return };
        let run = entries.read_value()[index].run.clone();
        ide.dialogs.close();
        // Only once the dialog is gone can the command move the focus, or open another.
        set_timeout(move || run(), Duration::ZERO);
    };
    let on_key = move |event: KeyboardEvent| {
        let count = found.read_untracked().len().max(1);
        let row = chosen_row.get_untracked();
        match event.key().as_str() {
            "ArrowDown" => chosen_row.set((row + 1) % count),
            "ArrowUp" => chosen_row.set((row + count - 1) % count),
            "Enter" => run_row(row),
            _ => return,
        }
        event.prevent_default();
    };
    let on_input = move |event| {
        typed.set(event_target_value(&event));
        chosen_row.set(0);
    };
    let row_view = move |(row, index): (usize, usize)| {
        let Entry { label, detail, .. } = entries.read_value()[index].clone();
        let is_chosen = move || (chosen_row.get() == row).to_string();
        view! {
            <li role="option" aria-selected=is_chosen on:click=move |_| run_row(row)>
                {label}
                <span class="muted">{detail}</span>
            </li>
        }
    };
    let dialog = modal_dialog_ref();
    view! {
        <dialog node_ref=dialog class="commands" aria-label="Commands" on:close=move |_| ide.dialogs.close()>
            <input
                aria-label="Command"
                placeholder="Go to a page, a file or a name, or do something"
                spellcheck="false"
                on:keydown=on_key
                on:input=on_input
            />
            <ul role="listbox">{move || found.get().into_iter().enumerate().map(row_view).collect_view()}</ul>
            <p class="empty">{move || if found.read().is_empty() { "Nothing matches." } else { "" }}</p>
        </dialog>
    }
}

fn is_dialog_open() -> bool {
    matches!(document().query_selector("dialog"), Ok(Some(_)))
}

/// The indexes of the best entries. `typed` is in lower case.
fn search(entries: &[Entry], typed: &str) -> Vec<usize> {
    let mut found = Vec::new();
    for (index, entry) in entries.iter().enumerate() {
        if let Some(relevance) = relevance(entry, typed) {
            found.push((relevance, index));
        }
    }
    found.sort();
    found.into_iter().map(|(_, index)| index).take(MAX_ROWS).collect()
}

fn relevance(entry: &Entry, typed: &str) -> Option<Relevance> {
    let label = entry.label.to_lowercase();
    let whole_line = format!("{label} {}", entry.detail.to_lowercase());
    if label == typed {
        Some(Relevance::WholeLabel)
    } else if label.starts_with(typed) {
        Some(Relevance::StartOfLabel)
    } else if typed.split_whitespace().all(|word| whole_line.contains(word)) {
        Some(Relevance::EveryWord)
    } else {
        None
    }
}
