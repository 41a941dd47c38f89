//! Renaming a program, a device, a bus or a register, with a word on what that means for a running plant.
//!
//! A gateway knows everything by its name, so to it a renamed thing is a new one.

use std::future::ready;

use leptos::prelude::*;
use leptos::task::spawn_local;
use plantroom_core::assist::Part;
use plantroom_core::changes::Changes;
use plantroom_core::manifest::edit::Edit;
use plantroom_core::number;
use plantroom_core::protocol::{Bytes, Command, Role};

use crate::failure::Failure;
use crate::ide::Ide;
use crate::widgets::{Checkbox, FormDialog, TextField};

/// The state of a dialog that can rename a part.
#[derive(Clone, Copy)]
pub struct Renaming {
    ide: Ide,
    part: StoredValue<Part>,
    /// What of the part was tuned on site, once the gateway has said.
    tuning: RwSignal<Changes>,
    keeps_tuning: RwSignal<bool>,
}

/// The dialog starts with `name` in its field.
pub fn ask_to_rename_part(ide: Ide, part: Part, name: String) {
    ide.dialogs.open(move || {
        let renaming = Renaming::new(ide, part.clone());
        let name = RwSignal::new(name.clone());
        let rename = move || ready(renaming.apply(name.get_untracked().trim(), |_| Ok(())));
        view! {
            <FormDialog title="Rename everywhere" action="OK" on_submit=rename>
                <TextField label="New name" value=name />
                {renaming.consequences()}
            </FormDialog>
        }
    });
}

impl Renaming {
    pub fn new(ide: Ide, part: Part) -> Self {
        Self {
            ide,
            part: StoredValue::new(part),
            tuning: RwSignal::default(),
            keeps_tuning: RwSignal::new(true),
        }
    }

    /// Whether `name` is another than the part has.
    pub fn renames_to(self, name: &str) -> bool {
        self.part.read_value().name() != name.trim()
    }

    /// Says what the next push will do, and offers to save what was tuned on site.
    pub fn consequences(self) -> impl IntoView {
        // With no answer there is nothing to offer. The push's own dialog still lists what is lost.
        spawn_local(async move { drop(self.fetch_tuning().await) });
        let text = match *self.part.read_value() {
            Part::Bus(_) => {
                "Its devices and its alarm follow. A gateway maps each bus to its port by name, so its devices do not \
                 answer after the next push until the new name has a connection too."
            }
            _ => {
                "Wires, settings, pictures, summaries and scenarios follow. At the next push a gateway takes it for a \
                 new one: its counters, overrides and tuned values start afresh, and its history stays under the old \
                 name. Other systems that ask for it by name need the new one."
            }
        };
        let offer = move || {
            let tuned = describe_tuning(&self.tuning.read())?;
            Some(view! {
                <Checkbox label="Write what was tuned on site into the project" value=self.keeps_tuning />
                <p class="muted">{tuned}</p>
            })
        };
        view! {
            <div class="renaming" role="note">
                <p>{text}</p>
                {offer}
            </div>
        }
    }

    /// Makes `change` to the project file, which still has the old name then, and renames. That is one step to undo.
    pub fn apply(
        self,
        new: &str,
        change: impl FnOnce(&mut Edit) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let workspace = self.ide.workspace;
        let keeps_tuning = self.keeps_tuning.get_untracked() && self.renames_to(new);
        workspace.configure_and_rename(&self.part.get_value(), new, |manifest| {
            if keeps_tuning {
                self.tuning
                    .read_untracked()
                    .write_tuning(&workspace.survey.read_untracked().app, manifest);
            }
            change(manifest)
        })
    }

    /// A preview of the project as it is says what a push with no renaming would keep.
    async fn fetch_tuning(self) -> Result<(), Failure> {
        let Self { ide, part, tuning, .. } = self;
        let feed = ide.gateway.feed;
        let image = ide.workspace.checked.read_untracked().image.clone();
        let (Some(image), Some(part)) = (image, part.try_get_value()) else { return Ok(()) };
        if !untrack(|| feed.allows(Role::Engineer) && feed.has_app()) {
            return Ok(());
        }
        let answer = feed.ask(Command::Preview { image: Bytes(image.bytes().to_vec()) }).await?;
        let mut changes = answer.changes.unwrap_or_default();
        let manifest = ide.workspace.manifest_untracked();
        changes.tuned.retain(|tuned| part.gives_name_to(&tuned.name, &manifest));
        changes.site_kept.retain(|change| part.gives_name_to(&change.name, &manifest));
        tuning.try_set(changes);
        Ok(())
    }
}

/// None where nothing was tuned.
fn describe_tuning(changes: &Changes) -> Option<String> {
    let mut texts = Vec::new();
    for tuned in &changes.tuned {
        texts.push(format!("{} = {}", tuned.name, number::rounded(tuned.from, None)));
    }
    texts.extend(changes.site_kept.iter().map(|change| change.name.clone()));
    if texts.is_empty() { None } else { Some(texts.join(", ")) }
}
