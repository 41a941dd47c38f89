//! Projects in the browser's local storage, one key each.

use plantroom_core::project::Project;
use serde::{Deserialize, Serialize};

use crate::settings::storage;

const PREFIX: &str = "plantroom.project.";
const FORMAT: u32 = 1;

/// The browser does not say which of the two it is.
#[derive(Debug, thiserror::Error)]
#[error("The browser's storage is full or blocked. Export this project to keep it.")]
pub struct SaveError;

/// The JSON under a project's key: its own fields, and the format's number beside them.
#[derive(Serialize, Deserialize)]
struct Stored {
    format: u32,
    #[serde(flatten)]
    project: Project,
}

/// Ids sort by age. The random part keeps two tabs from making the same one.
pub fn new_id() -> String {
    let milliseconds = js_sys::Date::now() as u64;
    let random = (js_sys::Math::random() * 1e4) as u32;
    format!("{milliseconds:013}-{random:04}")
}

/// The storage key of a project.
pub fn key(id: &str) -> String {
    format!("{PREFIX}{id}")
}

/// The ids of all stored projects, oldest first.
pub fn ids() -> Vec<String> {
    let Some(storage) = storage() else { return Vec::new() };
    let mut ids = Vec::new();
    for index in 0..storage.length().unwrap_or_default() {
        if let Ok(Some(key)) = storage.key(index)
            && let Some(id) = key.strip_prefix(PREFIX)
        {
            ids.push(id.to_owned());
        }
    }
    ids.sort();
    ids
}

/// None also for what a later version stored, which is then left as it is.
pub fn load(id: &str) -> Option<Project> {
    let text = storage()?.get_item(&key(id)).ok().flatten()?;
    decode(&text)
}

/// Replaces what was stored under the id. Other tabs hear of it through the `storage` event.
pub fn save(id: &str, project: &Project) -> Result<(), SaveError> {
    let stored = Stored { format: FORMAT, project: project.clone() };
    let text = serde_json::to_string(&stored).map_err(|_| SaveError)?;
    storage().ok_or(SaveError)?.set_item(&key(id), &text).map_err(|_| SaveError)
}

pub fn delete(id: &str) {
    if let Some(storage) = storage() {
        // A storage that is blocked holds nothing to delete.
        let _ = storage.remove_item(&key(id));
    }
}

fn decode(text: &str) -> Option<Project> {
    let stored: Stored = serde_json::from_str(text).ok()?;
    if stored.format == FORMAT { Some(stored.project) } else { None }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn format_1_opens_and_a_later_one_does_not() {
        let stored = r#"{"format":1,"files":{"a.upg":"text"},"language":null}"#;
        assert_eq!(decode(stored), Some(Project::of([("a.upg", "text")])));
        assert_eq!(decode(&stored.replace('1', "2")), None);
    }
}
