//! What a push would do to a running app.

use std::collections::BTreeSet;

use plantroom_formats::image::Image;
use plantroom_model::app::{Point, Resource, counterpart};
use plantroom_runtime::Kept;
use serde::{Deserialize, Serialize};

use crate::target::Target;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Changes {
    /// The files that are new, changed or gone.
    pub files: Vec<String>,
    /// The values and buffers that start afresh.
    pub added: Vec<String>,
    /// Those whose state is lost.
    pub removed: Vec<String>,
    /// Those that stay, but get another value at once.
    pub reset: Vec<ValueChange>,
    /// Those that were tuned on site and stay so; `to` is what the project would give them.
    pub tuned: Vec<ValueChange>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ValueChange {
    pub name: String,
    pub from: f64,
    pub to: f64,
}

impl Changes {
    /// Tries the push on `running`, which is a copy, so the answer is what will really happen.
    pub fn of(running: Option<Target>, image: Image) -> Self {
        let (new_app, new_files) = (image.app().clone(), image.project().files);
        let Some(before) = running else {
            return Self { files: new_files.into_keys().collect(), ..Self::default() };
        };
        let (old_app, old_files) = (before.image.app(), before.image.project().files);
        let mut after = before.clone();
        after.replace(image);

        let paths: BTreeSet<_> = old_files.keys().chain(new_files.keys()).collect();
        let files = paths
            .into_iter()
            .filter(|path| old_files.get(*path) != new_files.get(*path))
            .cloned()
            .collect();
        let only_in = |one: &plantroom_model::app::VerifiedApp,
                       other: &plantroom_model::app::VerifiedApp| {
            let has_state = |point: &&Point| {
                !matches!(point.resource, Resource::Calendar(_) | Resource::Figure(_))
            };
            let points = one
                .points()
                .all()
                .iter()
                .filter(has_state)
                .filter(|point| counterpart(point, other.points()).is_none());
            let buffers = one
                .buffers
                .iter()
                .filter(|buffer| other.buffers.iter().all(|known| known.name != buffer.name));
            points
                .map(|point| point.name.clone())
                .chain(buffers.map(|buffer| buffer.name.clone()))
                .collect()
        };
        let reset = new_app.points().all().iter().filter_map(|point| {
            let (from, to) = (
                before.runtime.value(counterpart(point, old_app.points())?),
                after.runtime.value(point),
            );
            (from != to).then(|| ValueChange { name: point.name.clone(), from, to })
        });
        let tuned = after.runtime.kept().into_iter().filter_map(|fact| match fact {
            Kept::Tuned { name, value, project_value } => {
                Some(ValueChange { name, from: value, to: project_value })
            }
            _ => None,
        });
        Self {
            files,
            added: only_in(&new_app, old_app),
            removed: only_in(old_app, &new_app),
            reset: reset.collect(),
            tuned: tuned.collect(),
        }
    }
}
