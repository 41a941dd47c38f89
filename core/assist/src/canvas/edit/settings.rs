//! Gives the blocks that come onto the canvas their first settings in the project file.

use plantroom_abelko::diagram::{Diagram, Kind};
use plantroom_base::project::MANIFEST;
use plantroom_compiler::{Language, Project};

use crate::edit::{Array, Edit, InlineTable, Value};
use crate::survey::Survey;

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
