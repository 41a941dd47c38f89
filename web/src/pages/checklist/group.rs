//! The points of one device or one program, as a table that can be folded away.

use leptos::prelude::*;
use plantroom_core::protocol::{ChecklistRow, Role, Verdict};

use super::ledger::Ledger;
use super::row::{PointRow, still_row};
use crate::widgets::{FormDialog, Icon, TextField, icon};

/// A longer list starts with its groups folded, since every live row costs time in every frame.
const MAX_POINTS_UNFOLDED: usize = 40;

#[component]
pub fn Group(ledger: Ledger, name: String) -> impl IntoView {
    let group = StoredValue::new(name.clone());
    let rows = Memo::new(move |_| ledger.rows_in(&group.read_value()));
    let is_open = RwSignal::new(ledger.sheet.read_untracked().rows.len() <= MAX_POINTS_UNFOLDED);
    let names = move |is_wanted: fn(&ChecklistRow) -> bool| -> Vec<String> {
        rows.read().iter().filter(|row| is_wanted(row)).map(|row| row.name.clone()).collect()
    };
    let cannot_skip = move || {
        !rows.read().iter().any(ChecklistRow::is_to_verify) || !ledger.feed.allows(Role::Engineer)
    };
    let skip = move |_| {
        let names = untrack(|| names(ChecklistRow::is_to_verify));
        ledger.ide.dialogs.open(move || view! { <SkipDialog ledger names=names.clone() /> });
    };
    // A folded group is printed all the same.
    let still_rows =
        move || rows.get().into_iter().map(|row| still_row(ledger, row)).collect_view();
    view! {
        <section aria-label=name.clone()>
            <div class="heading">
                <h3>
                    <button
                        class="plain small"
                        aria-expanded=move || is_open.get().to_string()
                        on:click=move |_| is_open.set(!is_open.get_untracked())
                    >
                        {move || icon(if is_open.get() { Icon::Chevron } else { Icon::Right })}
                        {name.clone()}
                    </button>
                </h3>
                <span class="muted grow">{move || ChecklistRow::tally(&rows.read())}</span>
                <button class="small on-screen" disabled=cannot_skip on:click=skip>
                    "Skip the rest"
                </button>
            </div>
            <table class="list" class:on-paper=move || !is_open.get()>
                <thead>
                    <tr>
                        <th class="point">"Point"</th>
                        <th class="now on-screen">"Now"</th>
                        <th class="result">"Result"</th>
                        <th class="judge on-screen">"Verify"</th>
                    </tr>
                </thead>
                <tbody>
                    <Show when=move || is_open.get() fallback=still_rows>
                        <For each=move || names(|_| true) key=String::clone let:name>
                            <PointRow ledger rows name />
                        </For>
                    </Show>
                </tbody>
            </table>
        </section>
    }
}

#[component]
fn SkipDialog(ledger: Ledger, names: Vec<String>) -> impl IntoView {
    let text =
        format!("The handover will show that {} of these points went untested.", names.len());
    let remark = RwSignal::new(String::new());
    let skip = move || ledger.verify(names.clone(), Verdict::Skip, remark.get_untracked());
    view! {
        <FormDialog title="Skip the rest" action="Skip" on_submit=skip>
            <p>{text}</p>
            <TextField label="Remark" value=remark placeholder="Why they are left out" />
        </FormDialog>
    }
}
