//! The form for the default of a wire from a device. The canvas and the resources page both open it.

use std::future::ready;

use leptos::prelude::*;
use plantroom_core::manifest::wire_defaults::{set_default, source_of};

use super::input::read_number;
use super::setting::text_of;
use crate::differences::unpushed_list;
use crate::ide::Ide;
use crate::widgets::{FormDialog, TextField};

/// `sink` is the full name of the input that the wire ends at.
pub fn edit_wire(ide: Ide, sink: &str) {
    ide.workspace.check();
    let sink = sink.to_owned();
    ide.dialogs.open(move || view! { <WireDialog ide sink=sink.clone() /> });
}

#[component]
fn WireDialog(ide: Ide, sink: String) -> impl IntoView {
    let manifest = ide.workspace.manifest_untracked();
    let title = format!("The wire to {sink}");
    let source = source_of(&manifest, &sink).unwrap_or_default();
    let text = format!(
        "{sink} gets the default while {source} is unknown or has failed. \
         With no default, it keeps its last value."
    );
    let default = RwSignal::new(text_of(&manifest, &["wires", &sink, "default"]));
    let settings = ide.unpushed.settings.get_untracked();
    let of_wire = settings.iter().filter(|setting| setting.is_within(&["wires", &sink]));
    let unpushed = unpushed_list(of_wire.map(|setting| setting.describe(1)).collect());
    let save = move || {
        ready(ide.workspace.configure(|manifest| {
            let typed = default.get_untracked();
            let default =
                if typed.trim().is_empty() { None } else { Some(read_number(typed.trim())?) };
            set_default(manifest, &sink, default);
            Ok(())
        }))
    };
    view! {
        <FormDialog title action="Save" on_submit=save>
            <p>{text}</p>
            {unpushed}
            <TextField label="Default" value=default placeholder="none" />
        </FormDialog>
    }
}
