//! Taking an entry out of the project file.

use std::future::ready;

use crate::failure::Failure;
use crate::ide::Ide;

/// The project would have an error without the entry.
#[derive(Debug, thiserror::Error)]
#[error("it is still in use: {cause}")]
struct StillInUse {
    cause: Failure,
}

/// Asks, then takes `name` out of the table at `parent`, unless something still needs it.
pub fn confirm_removal(ide: Ide, parent: &[&str], name: &str) {
    let title = format!("Remove {name}?");
    let text = match parent {
        ["device_types", shared, _] => format!("Every device of the type {shared} loses it."),
        _ => "It is taken out of plantroom.toml.".to_owned(),
    };
    let parent: Vec<_> = parent.iter().map(|&key| key.to_owned()).collect();
    let name = name.to_owned();
    let remove = move || ready(remove_entry(ide, &parent, &name));
    ide.dialogs.confirm(title, &text, "Remove", remove);
}

fn remove_entry(ide: Ide, parent: &[String], name: &str) -> Result<(), Failure> {
    let parent: Vec<_> = parent.iter().map(String::as_str).collect();
    let removed = ide.workspace.configure(|manifest| {
        manifest.remove(&parent, name);
        Ok(())
    });
    removed.map_err(|cause| StillInUse { cause }.into())
}
