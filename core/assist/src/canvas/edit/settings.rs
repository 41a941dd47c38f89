//! Keeps the project file's settings in step with the blocks that come and go on the canvas.

use plantroom_abelko::diagram::{Diagram, Kind};
use plantroom_base::project::MANIFEST;
use plantroom_compiler::{Language, Project};

use super::wires::wires_of;
use crate::edit::{Array, Edit, InlineTable, Value};
use crate::survey::Survey;

/// The project file's tables whose keys are the names of resources.
pub const SETTINGS_TABLES: [&str; 7] =
    ["channels", "parameters", "alarms", "curves", "calendars", "subapplications", "datapoints"];

/// Gives the alarms, curves and calendars of diagrams that have no settings some to start from.
pub fn with_first_settings(project: Project) -> Project {
    let mut survey = Survey::of(project);
    let Some(file) = survey.project.find(MANIFEST) else { return survey.project };
    let Ok(mut manifest) = Edit::parse(file.text) else { return survey.project };
    for file in survey.project.iter() {
        if Language::of_path(file.path) != Some(Language::Diagram) {
            continue;
        }
        let blocks = Diagram::read(file).blocks;
        for instance in survey.instances_of(file.path) {
            for block in &blocks {
                let name = format!("{instance}.{}", block.name.value);
                add_first_settings(&mut manifest, Kind::of(&block.type_name.value), &name);
            }
        }
    }
    survey.project.files.insert(MANIFEST.to_owned(), manifest.text());
    survey.project
}

/// Takes the settings, wires and listings of values that are gone out of the project file.
pub fn forget(manifest: &mut Edit, is_gone: &dyn Fn(&str) -> bool) {
    for wire in wires_of(manifest) {
        if is_gone(&wire.sink) || wire.source.as_deref().is_some_and(is_gone) {
            manifest.remove(&["wires"], &wire.sink);
        }
    }
    for table in SETTINGS_TABLES {
        forget_keys(manifest, &[table], is_gone);
    }
    for slave in manifest.keys(&["slaves"]) {
        forget_keys(manifest, &["slaves", &slave, "registers"], is_gone);
    }
    for title in manifest.keys(&["summaries"]) {
        forget_in_summary(manifest, &title, "values", is_gone);
        forget_in_summary(manifest, &title, "plot", is_gone);
    }
}

fn add_first_settings(manifest: &mut Edit, kind: Kind, name: &str) {
    match kind {
        Kind::Alarm => {
            let settings = [("condition", "over".into()), ("limit", 0.into())];
            add_if_missing(manifest, &["alarms", &format!("{name}.Active")], settings);
        }
        Kind::Curve => {
            let points = Array::from_iter([[0, 0], [100, 100]].map(Array::from_iter));
            add_if_missing(manifest, &["curves", name], [("points", points.into())]);
        }
        Kind::Calendar => {
            let period =
                InlineTable::from_iter([("days", "Mon-Fri"), ("from", "07:00"), ("to", "17:00")]);
            let week = Array::from_iter([period]);
            add_if_missing(manifest, &["calendars", name], [("week", week.into())]);
        }
        _ => {}
    }
}

fn add_if_missing(
    manifest: &mut Edit,
    path: &[&str],
    settings: impl IntoIterator<Item = (&'static str, Value)>,
) {
    if manifest.get(path).is_some() {
        return;
    }
    for (key, value) in settings {
        manifest.set(path, key, value);
    }
}

fn forget_keys(manifest: &mut Edit, table: &[&str], is_gone: &dyn Fn(&str) -> bool) {
    for name in manifest.keys(table) {
        if is_gone(&name) {
            manifest.remove(table, &name);
        }
    }
}

/// A list that loses nothing keeps its layout.
fn forget_in_summary(manifest: &mut Edit, title: &str, key: &str, is_gone: &dyn Fn(&str) -> bool) {
    let Some(list) = manifest.get(&["summaries", title, key]).and_then(|item| item.as_array())
    else {
        return;
    };
    let mut kept = list.clone();
    kept.retain(|name| !name.as_str().is_some_and(is_gone));
    if kept.len() < list.len() {
        kept.fmt();
        manifest.set(&["summaries", title], key, kept);
    }
}
