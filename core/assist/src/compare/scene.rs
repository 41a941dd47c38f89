//! The blocks, wires and constants in which two versions of a canvas's sheet differ.
//!
//! A node that has only moved does the same as before, so it is not marked.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_base::number;
use plantroom_base::project::MANIFEST;
use plantroom_compiler::{Language, Project};
use plantroom_model::manifest::drawing::Point;

use super::change::Change;
use super::files::{file_change, text_in};
use super::settings::{SettingDifference, settings};
use crate::canvas::edit::Sheet;
use crate::canvas::scene::{Node, Pin, Scene, Shape};
use crate::edit::Edit;
use crate::references::{SETTINGS_TABLES, is_within};
use crate::survey::Survey;

/// What to draw over the new version of a sheet.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SceneDifference {
    pub nodes: Vec<MarkedNode>,
    pub wires: Vec<MarkedWire>,
    pub constants: Vec<ChangedConstant>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct MarkedNode {
    /// One that is gone is as the old version had it.
    pub node: Node,
    pub change: Change,
    /// What is different about a changed one, in a few words each.
    pub details: Vec<String>,
}

/// An input that has got another source has two: one that is removed, and one that is added.
#[derive(Clone, Debug, PartialEq)]
pub struct MarkedWire {
    pub sink: String,
    pub change: Change,
    pub corners: Vec<Point>,
}

/// An input that has gained, lost or changed its constant.
#[derive(Clone, Debug, PartialEq)]
pub struct ChangedConstant {
    pub sink: String,
    pub at: Point,
    /// What fed it in the old version: a number, an output's name or `nothing`.
    pub old: String,
}

/// What differs about something that has a full name.
struct NamedDetail {
    name: String,
    text: String,
}

impl SceneDifference {
    /// Compares a sheet with the one at the same path in the `old` version.
    pub fn between(old: &Survey, new: Sheet) -> Self {
        let old_scene = Scene::of(old, new.path);
        let old_nodes: BTreeMap<_, _> =
            logic_of(&old_scene).map(|node| (&node.name, node)).collect();
        let named_details = details_by_name(old, new.survey);
        let prefixes = new.prefixes();
        let mut difference = Self::default();
        for node in logic_of(new.scene) {
            let Some(old_node) = old_nodes.get(&node.name) else {
                difference.mark(node, Change::Added, Vec::new());
                continue;
            };
            let mut details = Vec::new();
            if old_node.caption != node.caption {
                details.push(format!("type: {} → {}", old_node.caption, node.caption));
            }
            details.extend(difference.compare_inputs(old_node, node));
            details.extend(details_within(node, &prefixes, &named_details));
            if !details.is_empty() {
                difference.mark(node, Change::Changed, details);
            }
        }
        let new_names: BTreeSet<_> = logic_of(new.scene).map(|node| &node.name).collect();
        for node in logic_of(&old_scene).filter(|node| !new_names.contains(&node.name)) {
            difference.mark(node, Change::Removed, Vec::new());
        }
        difference.mark_wires_only_in(&old_scene, new.scene, Change::Removed);
        difference.mark_wires_only_in(new.scene, &old_scene, Change::Added);
        difference
    }

    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty() && self.wires.is_empty()
    }

    fn mark(&mut self, node: &Node, change: Change, details: Vec<String>) {
        self.nodes.push(MarkedNode { node: node.clone(), change, details });
    }

    /// Notes the constants that differ, and returns a few words on each input that is fed otherwise.
    fn compare_inputs(&mut self, old: &Node, new: &Node) -> Vec<String> {
        let has_constant =
            |pin: Option<&Pin>| pin.is_some_and(|pin| matches!(pin.source, Some(Err(_))));
        let mut details = Vec::new();
        for (index, pin) in new.inputs.iter().enumerate() {
            let old_pin = old.inputs.iter().find(|old_pin| old_pin.end == pin.end);
            let old_source = source_text(old_pin);
            let new_source = source_text(Some(pin));
            if old_source == new_source {
                continue;
            }
            details.push(format!("{}: {old_source} → {new_source}", pin.end));
            if has_constant(old_pin) || has_constant(Some(pin)) {
                let at = new.input_at(index);
                self.constants.push(ChangedConstant { sink: pin.end.clone(), at, old: old_source });
            }
        }
        details
    }

    fn mark_wires_only_in(&mut self, scene: &Scene, other: &Scene, change: Change) {
        let in_other: BTreeSet<_> = ends_of_wires(other).collect();
        for (wire, ends) in scene.wires.iter().zip(ends_of_wires(scene)) {
            if !in_other.contains(&ends) {
                let (_, sink) = ends;
                let corners = wire.corners.clone();
                self.wires.push(MarkedWire { sink: sink.to_owned(), change, corners });
            }
        }
    }
}

fn logic_of(scene: &Scene) -> impl Iterator<Item = &Node> {
    scene.nodes.iter().filter(|node| node.shape != Shape::Comment)
}

/// The source and the sink of each.
fn ends_of_wires(scene: &Scene) -> impl Iterator<Item = (&str, &str)> {
    scene.wires.iter().map(|wire| {
        let (source, output) = wire.from;
        let (sink, input) = wire.to;
        (&*scene.nodes[source].outputs[output].end, &*scene.nodes[sink].inputs[input].end)
    })
}

fn source_text(pin: Option<&Pin>) -> String {
    match pin.and_then(|pin| pin.source.as_ref()) {
        Some(Ok(output)) => output.clone(),
        Some(Err(constant)) => number::exact(*constant),
        None => "nothing".to_owned(),
    }
}

/// Those of the node and of its parts, in every instance of the sheet.
fn details_within(node: &Node, prefixes: &[String], all: &[NamedDetail]) -> BTreeSet<String> {
    let mut details = BTreeSet::new();
    for prefix in prefixes {
        let owner = format!("{prefix}{}", node.name);
        let own = all.iter().filter(|detail| is_within(&detail.name, &owner));
        details.extend(own.map(|detail| detail.text.clone()));
    }
    details
}

/// The settings that differ in the project file, and the instances whose own file differs.
fn details_by_name(old: &Survey, new: &Survey) -> Vec<NamedDetail> {
    let mut details = Vec::new();
    for setting in settings_in(&old.project, &new.project, MANIFEST) {
        let [table, name, keys @ ..] = &setting.path[..] else { continue };
        // A wire's source is drawn, and its default is not.
        let is_default = table == "wires" && keys == ["default"];
        let is_node = table == "programs" || table == "devices";
        if is_default || is_node || SETTINGS_TABLES.contains(&table.as_str()) {
            details.push(NamedDetail { name: name.clone(), text: setting.describe(1) });
        }
    }
    for file in new.project.iter() {
        if has_other_logic(&old.project, &new.project, file.path) {
            for name in new.instances_of(file.path) {
                details.push(NamedDetail { name, text: format!("{} differs", file.path) });
            }
        }
    }
    details
}

fn has_other_logic(old: &Project, new: &Project, path: &str) -> bool {
    if file_change(old, new, path).is_none() {
        return false;
    }
    if Language::of_path(path) != Some(Language::Diagram) {
        return true;
    }
    !settings_in(old, new, path).iter().all(SettingDifference::is_of_drawing)
}

/// A file that is not TOML has no settings.
fn settings_in(old: &Project, new: &Project, path: &str) -> Vec<SettingDifference> {
    let open = |project| Edit::parse(text_in(project, path)).unwrap_or_default();
    settings(&open(old), &open(new))
}
