//! Projects in the browser's local storage, one key each.

use plantroom_core::project::Project;
use serde::{Deserialize, Serialize};

use crate::settings::storage;

const PREFIX: &str = "plantroom.project.";
const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Stored {
    format: u32,
    #[serde(flatten)]
    project: Project,
}

/// Ids sort by age.
pub fn new_id() -> String {
    format!("{:013}-{:04}", js_sys::Date::now() as u64, (js_sys::Math::random() * 1e4) as u32)
}

pub fn key(id: &str) -> String {
    format!("{PREFIX}{id}")
}

pub fn ids() -> Vec<String> {
    let Some(storage) = storage() else { return Vec::new() };
    let keys =
        (0..storage.length().unwrap_or_default()).filter_map(|index| storage.key(index).ok()?);
    let mut ids: Vec<_> =
        keys.filter_map(|key| Some(key.strip_prefix(PREFIX)?.to_owned())).collect();
    ids.sort();
    ids
}

/// None also for what a later version stored, which is then left as it is.
pub fn load(id: &str) -> Option<Project> {
    decode(&storage()?.get_item(&key(id)).ok()??)
}

pub fn save(id: &str, project: &Project) -> Option<()> {
    let text = serde_json::to_string(&Stored { format: FORMAT, project: project.clone() }).ok()?;
    storage()?.set_item(&key(id), &text).ok()
}

pub fn delete(id: &str) {
    storage().and_then(|storage| storage.remove_item(&key(id)).ok());
}

fn decode(text: &str) -> Option<Project> {
    serde_json::from_str::<Stored>(text)
        .ok()
        .filter(|stored| stored.format == FORMAT)
        .map(|stored| stored.project)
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
