//! The signatures under the checklist, and the dialog that adds one.

use leptos::prelude::*;
use plantroom_core::protocol::{Command, Signature};

use super::ledger::Ledger;
use crate::widgets::{FormDialog, TextField};

pub fn open_signing(ledger: Ledger) {
    ledger.ide.dialogs.open(move || view! { <SignDialog ledger /> });
}

/// Newest first. On paper, lines for a pen follow.
#[component]
pub fn Signatures(ledger: Ledger) -> impl IntoView {
    let entries = move || {
        let sheet = ledger.sheet.read();
        let mut entries = Vec::new();
        for signature in sheet.signatures.iter().rev() {
            let standing = if sheet.is_covered_by(signature) {
                ("tag sound", "Holds")
            } else {
                ("tag warning", "The list has changed since")
            };
            entries.push(entry(ledger, signature, standing));
        }
        entries
    };
    let hint = move || {
        if !ledger.sheet.read().signatures.is_empty() {
            return "";
        }
        "Nobody has signed. The list can be signed once every point has passed, failed or been skipped."
    };
    view! {
        <section class="signatures" aria-label="Signatures">
            <div class="heading">
                <h3>"Signatures"</h3>
            </div>
            <ul>{entries}</ul>
            <p class="muted">{hint}</p>
            <p class="on-paper pen-lines">
                <span>"Handed over by, and date"</span>
                <span>"Taken over by, and date"</span>
            </p>
        </section>
    }
}

/// `standing` is the class and the words of its tag.
fn entry(
    ledger: Ledger,
    signature: &Signature,
    (class, words): (&'static str, &'static str),
) -> impl IntoView + use<> {
    let Signature { name, by, time, remark, fingerprint, .. } = signature.clone();
    let facts = format!(" as {by}, {}, for version {fingerprint} ", ledger.time_text(time));
    view! {
        <li>
            <strong>{name}</strong>
            {facts}
            <span class=class>{words}</span>
            <small>{remark}</small>
        </li>
    }
}

/// It signs the sheet as it was when the dialog opened.
#[component]
fn SignDialog(ledger: Ledger) -> impl IntoView {
    let Ledger { feed, sheet, .. } = ledger;
    let digest = sheet.read_untracked().digest.clone();
    let account = feed.user.read_untracked().name.clone();
    let text = format!("You sign as {account} for this list: {}.", sheet.read_untracked().tally());
    let name = RwSignal::new(String::new());
    let remark = RwSignal::new(String::new());
    let has_overrides = move || feed.frame.read().overrides.iter().any(|status| !status.by_program);
    let sign = move || {
        ledger.send(Command::SignChecklist {
            name: name.get_untracked(),
            remark: remark.get_untracked(),
            digest: digest.clone(),
        })
    };
    view! {
        <FormDialog title="Sign the checklist" action="Sign" on_submit=sign>
            <p>{text}</p>
            <Show when=has_overrides>
                <p class="banner">"Overrides are still in force. Release them before you hand the plant over."</p>
            </Show>
            <TextField label="Your name" value=name />
            <TextField label="Remark" value=remark />
        </FormDialog>
    }
}
