//! The dialog that makes copies of a device, with rising names and unit ids or with pasted ones.

use std::future::ready;

use leptos::prelude::*;
use plantroom_core::manifest::device_edits::{self, DeviceCopy};

use crate::failure::Failure;
use crate::forms::read_whole_number;
use crate::ide::Ide;
use crate::widgets::{Checkbox, FormDialog, ParagraphField, TextField, sentence};

/// The texts of the fields that say which copies to make.
#[derive(Clone, Copy)]
struct Wanted {
    count: RwSignal<String>,
    first_name: RwSignal<String>,
    /// None for a device that has no number on its bus.
    first_unit: Option<RwSignal<String>>,
    rows: RwSignal<String>,
}

pub fn duplicate_device(ide: Ide, device: String) {
    ide.dialogs.open(move || view! { <DuplicateDialog ide device=device.clone() /> });
}

#[component]
fn DuplicateDialog(ide: Ide, device: String) -> impl IntoView {
    let title = format!("Duplicate {device}");
    let manifest = ide.workspace.manifest_untracked();
    let first = DeviceCopy::first_of(&manifest, &device);
    let wanted = Wanted {
        count: RwSignal::new("1".to_owned()),
        first_name: RwSignal::new(first.name),
        first_unit: first.unit.map(|unit| RwSignal::new(unit.to_string())),
        rows: RwSignal::default(),
    };
    let can_get_type = manifest.get(&["devices", &device, "registers"]).is_some()
        && device_edits::type_of(&manifest, &device).is_none();
    let shares_type = RwSignal::new(can_get_type);
    let type_name = RwSignal::new(device_edits::type_name_for(&manifest, &device));
    let duplicate = move || {
        ready(ide.workspace.configure(|manifest| {
            if shares_type.get_untracked() {
                device_edits::make_type(manifest, &device, type_name.get_untracked().trim())?;
            }
            Ok(device_edits::duplicate(manifest, &device, &untrack(|| wanted.copies())?)?)
        }))
    };
    let unit_field =
        wanted.first_unit.map(|value| view! { <TextField label="First unit id" value /> });
    let rows_field = wanted.first_unit.map(|_| {
        let label = "Or paste rows of a name and a unit id".to_owned();
        view! { <ParagraphField label value=wanted.rows placeholder="" /> }
    });
    view! {
        <FormDialog title action="Duplicate" class="settings" on_submit=duplicate>
            <div class="fields three" data-help="buses.md#many-like-devices">
                <TextField label="Copies" value=wanted.count />
                <TextField label="First name" value=wanted.first_name />
                {unit_field}
                {rows_field}
            </div>
            <p class="muted" role="status">
                {move || sentence(&wanted.summary())}
            </p>
            <Show when=move || can_get_type>
                <Checkbox label="Share the registers as a type, so that a change reaches them all" value=shares_type />
            </Show>
            <Show when=move || shares_type.get()>
                <TextField label="Name of the type" value=type_name />
            </Show>
        </FormDialog>
    }
}

impl Wanted {
    fn copies(self) -> Result<Vec<DeviceCopy>, Failure> {
        let rows = self.rows.get();
        if !rows.trim().is_empty() {
            return Ok(DeviceCopy::from_rows(&rows)?);
        }
        let mut first = DeviceCopy { name: self.first_name.get().trim().to_owned(), unit: None };
        if let Some(unit) = self.first_unit {
            first.unit = Some(read_whole_number(&unit.get())?);
        }
        Ok(first.series(read_whole_number(&self.count.get())?)?)
    }

    fn summary(self) -> String {
        let described = |copy: &DeviceCopy| match copy.unit {
            Some(unit) => format!("{} (unit {unit})", copy.name),
            None => copy.name.clone(),
        };
        match self.copies().as_deref() {
            Ok([]) => String::new(),
            Ok([only]) => format!("Adds {}.", described(only)),
            Ok(all @ [first, .., last]) => {
                format!(
                    "Adds {} devices, from {} to {}.",
                    all.len(),
                    described(first),
                    described(last)
                )
            }
            Err(failure) => failure.to_string(),
        }
    }
}
