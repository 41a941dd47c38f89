//! Finds out what a push would do to a running app, so that the user can be asked first.

use std::collections::BTreeSet;

use plantroom_assist::edit::{Edit, number_value};
use plantroom_formats::image::Image;
use plantroom_model::app::{App, Resource, VerifiedApp, counterpart};
use plantroom_runtime::Kept;

pub use crate::protocol::{Changes, SiteChange, ValueChange};
use crate::target::Target;

impl Changes {
    /// Tries the push on `running`, which is a copy, so the answer is what will really happen.
    pub fn of(running: Option<Target>, image: Image) -> Self {
        let Some(before) = running else {
            return Self { files: image.project().files.into_keys().collect(), ..Self::default() };
        };
        let mut after = before.clone();
        after.replace(image);
        let (site_kept, site_dropped) = site_changes(&before, &after);
        let removed = state_only_in(before.image.app(), after.image.app());
        let mut tuned_dropped = tuned_values(&before);
        tuned_dropped.retain(|tuned| removed.contains(&tuned.name));
        Self {
            tuned_dropped,
            site_kept,
            site_dropped,
            files: changed_files(&before.image, &after.image),
            added: state_only_in(after.image.app(), before.image.app()),
            removed,
            reset: changed_values(&before, &after),
            tuned: tuned_values(&after),
        }
    }

    /// Writes the values, calendars and curves that were tuned on site into the project file of `app`, so that they no
    /// longer depend on the gateway's knowing them by name.
    pub fn write_tuning(&self, app: &App, manifest: &mut Edit) {
        for tuned in &self.tuned {
            // What a device's own entry gives a parameter goes before the channel's setting.
            if let Some((device, parameter)) = tuned.name.split_once('.')
                && manifest.get(&["devices", device, "parameters", parameter]).is_some()
            {
                manifest.set(
                    &["devices", device, "parameters"],
                    parameter,
                    number_value(tuned.from),
                );
                continue;
            }
            let is_parameter = app.parameters.iter().any(|parameter| parameter.name == tuned.name);
            let table = if is_parameter { "parameters" } else { "channels" };
            manifest.set(&[table, &tuned.name], "value", number_value(tuned.from));
        }
        for change in &self.site_kept {
            manifest.set_site_setting(&change.name, &change.on_site);
        }
    }
}

fn changed_files(old: &Image, new: &Image) -> Vec<String> {
    let old_files = old.project().files;
    let new_files = new.project().files;
    let mut paths: BTreeSet<&String> = old_files.keys().chain(new_files.keys()).collect();
    paths.retain(|&path| old_files.get(path) != new_files.get(path));
    paths.into_iter().cloned().collect()
}

/// The names of the values and buffers of `app` that `other` lacks.
fn state_only_in(app: &VerifiedApp, other: &VerifiedApp) -> Vec<String> {
    let mut names = Vec::new();
    for point in app.points().all() {
        // A calendar follows the clock and a figure only counts, so neither has anything to lose.
        let has_state = !matches!(point.resource, Resource::Calendar(_) | Resource::Figure(_));
        if has_state && counterpart(point, other.points()).is_none() {
            names.push(point.name.clone());
        }
    }
    for buffer in &app.buffers {
        if other.buffers.iter().all(|known| known.name != buffer.name) {
            names.push(buffer.name.clone());
        }
    }
    names
}

fn changed_values(before: &Target, after: &Target) -> Vec<ValueChange> {
    let mut changes = Vec::new();
    for point in after.image.app().points().all() {
        let Some(old_point) = counterpart(point, before.image.app().points()) else { continue };
        let from = before.runtime.value(old_point);
        let to = after.runtime.value(point);
        if from != to {
            changes.push(ValueChange { name: point.name.clone(), from, to });
        }
    }
    changes
}

fn tuned_values(target: &Target) -> Vec<ValueChange> {
    let mut changes = Vec::new();
    for kept in target.runtime.kept() {
        if let Kept::Tuned { name, value, project_value } = kept {
            changes.push(ValueChange { name, from: value, to: project_value });
        }
    }
    changes
}

/// What was changed on site and stays so, and what is lost. One that the project has taken up is neither.
fn site_changes(before: &Target, after: &Target) -> (Vec<SiteChange>, Vec<SiteChange>) {
    let app = after.image.app();
    let mut kept = Vec::new();
    let mut dropped = Vec::new();
    for (old_id, on_site) in before.runtime.changed_on_site() {
        let name = before.image.app().site_setting_name(old_id).to_owned();
        let id = app.find_site_setting(on_site.kind(), &name).ok();
        let in_project = id.map(|id| app.project_setting(id));
        if in_project.as_ref() == Some(&on_site) {
            continue;
        }
        let stays = id.is_some_and(|id| after.runtime.site_setting(id) == on_site);
        let list = if stays { &mut kept } else { &mut dropped };
        list.push(SiteChange { name, on_site, in_project });
    }
    (kept, dropped)
}
