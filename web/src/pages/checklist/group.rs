//! The points of one device or one program, as a table.

use leptos::prelude::*;
use plantroom_core::protocol::{ChecklistRow, Role, Verdict};

use super::ledger::Ledger;
use super::row::PointRow;
use crate::widgets::{FormDialog, TextField};

#[component]
pub fn Group(ledger: Ledger, name: String) -> impl IntoView {
    let group = StoredValue::new(name.clone());
    let names = Memo::new(move |_| ledger.names_in(&group.read_value(), |_| true));
    let open = Memo::new(move |_| ledger.names_in(&group.read_value(), ChecklistRow::is_to_verify));
    let cannot_skip = move || open.read().is_empty() || !ledger.feed.allows(Role::Engineer);
    let skip = move |_| {
        let names = open.get_untracked();
        ledger.ide.dialogs.open(move || view! { <SkipDialog ledger names=names.clone() /> });
    };
    view! {
        <section aria-label=name.clone()>
            <div class="heading">
                <h3 class="grow">{name.clone()}</h3>
                <button class="small on-screen" disabled=cannot_skip on:click=skip>
                    "Skip the rest"
                </button>
            </div>
            <table class="list">
                <thead>
                    <tr>
                        <th class="point">"Point"</th>
                        <th class="now on-screen">"Now"</th>
                        <th class="result">"Result"</th>
                        <th class="judge on-screen">"Verify"</th>
                    </tr>
                </thead>
                <tbody>
                    <For each=move || names.get() key=String::clone let:name>
                        <PointRow ledger name />
                    </For>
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
