//! Makes a change on copies of a sheet's files, so that one that is refused halfway leaves nothing behind.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_abelko::diagram::read::join;
use plantroom_abelko::diagram::read::split;
use plantroom_base::project::MANIFEST;
use plantroom_compiler::Project;
use plantroom_model::manifest::drawing::{MAX_COORDINATE, Point};

use super::change::{Change, ChangeError, Clipping};
use super::sheet::Sheet;
use super::wires::{wire_name, wires_of};
use crate::canvas::scene::{Shape, Spacing};
use crate::edit::{Array, Edit, number_value};
use crate::references::{Fate, SETTINGS_TABLES, follow_in_manifest};

/// The tables that hold nodes.
const NODE_TABLES: [&str; 4] = ["blocks", "programs", "devices", "comments"];

impl Sheet<'_> {
    /// The project with the change made, and the names of the nodes that are new.
    pub fn changed(self, change: Change) -> Result<(Project, BTreeSet<String>), ChangeError> {
        let mut draft = Draft::open(self)?;
        draft.write_down_layout();
        draft.apply(change)?;
        let mut project = self.survey.project.clone();
        if let Some(diagram) = draft.diagram {
            project.files.insert(self.path.to_owned(), diagram.text());
        }
        project.files.insert(MANIFEST.to_owned(), draft.manifest.text());
        Ok((project, draft.added))
    }

    /// Copies the named nodes, for [`Change::Paste`].
    pub fn clip(self, names: &BTreeSet<String>) -> Result<Clipping, ChangeError> {
        let mut draft = Draft::open(self)?;
        let nodes = self.scene.nodes.iter().filter(|node| names.contains(&node.name));
        Ok(Clipping {
            sheet: draft.file().clone(),
            manifest: draft.manifest,
            is_top_level: self.is_top_level(),
            prefix: self.prefixes().into_iter().next().unwrap_or_default(),
            places: nodes.map(|node| (node.name.clone(), node.at)).collect(),
        })
    }
}

/// A sheet's files, part of the way through a change.
struct Draft<'s> {
    sheet: Sheet<'s>,
    /// None on the top level, where the project file is the sheet.
    diagram: Option<Edit>,
    manifest: Edit,
    /// The nodes that the change has made.
    added: BTreeSet<String>,
}

/// The name of each pasted node, by the name that it was copied under.
struct NewNames<'c>(BTreeMap<&'c str, String>);

impl<'s> Draft<'s> {
    fn open(sheet: Sheet<'s>) -> Result<Self, ChangeError> {
        let project = &sheet.survey.project;
        let diagram =
            if sheet.is_top_level() { None } else { Some(open_file(project, sheet.path)?) };
        let manifest = open_file(project, MANIFEST)?;
        if !sheet.scene.is_readable {
            return Err(ChangeError::Unreadable(sheet.path.to_owned()));
        }
        Ok(Self { sheet, diagram, manifest, added: BTreeSet::new() })
    }

    /// The file that holds the sheet's nodes and wires.
    fn file(&mut self) -> &mut Edit {
        self.diagram.as_mut().unwrap_or(&mut self.manifest)
    }

    /// What was laid out automatically must not jump when a wire changes.
    fn write_down_layout(&mut self) {
        for node in &self.sheet.scene.nodes {
            if self.file().get(&["layout", &node.name]).is_none() {
                self.set_place(&node.name, node.at);
            }
        }
    }

    fn apply(&mut self, change: Change) -> Result<(), ChangeError> {
        match change {
            Change::Place(type_name, at) => self.place(&type_name, at)?,
            Change::Comment(name_or_place, text) => {
                let name = name_or_place.unwrap_or_else(|at| self.add_node("Note", at));
                self.file().set(&["comments"], &name, text);
            }
            Change::Move(names, offset) => self.move_nodes(&names, offset),
            Change::Feed(sink, source) => self.feed(&sink, source)?,
            Change::Rewire(from, to) => self.rewire(&from, &to)?,
            Change::Remove(names) => self.remove(&names),
            Change::Paste(clipping, at) => self.paste(&clipping, at)?,
            Change::Arrange => self.arrange(),
        }
        Ok(())
    }

    fn place(&mut self, type_name: &str, at: Point) -> Result<(), ChangeError> {
        let survey = self.sheet.survey;
        let Some(block_type) = survey.palette.find(type_name) else {
            return Err(ChangeError::UnknownBlockType(type_name.to_owned()));
        };
        let source = block_type.definition.and_then(|span| survey.project.file(span.file));
        if source.is_some_and(|file| file.path == self.sheet.path) {
            return Err(ChangeError::ContainsItself);
        }
        let name = self.add_node(&capitalised(type_name), at);
        let Some(diagram) = &mut self.diagram else {
            let source = source.ok_or(ChangeError::BlockOnTopLevel)?;
            self.manifest.set(&["programs", &name], "source", source.path);
            return Ok(());
        };
        diagram.set(&["blocks"], &name, type_name);
        for pin in &block_type.inputs {
            if let Some(value) = pin.suggested {
                diagram.set(&["wires"], &join(&name, &pin.name), number_value(value));
            }
        }
        Ok(())
    }

    /// Gives a new node its place, and returns its name.
    fn add_node(&mut self, wanted: &str, at: Point) -> String {
        let name = self.free_name(wanted);
        self.set_place(&name, at);
        self.added.insert(name.clone());
        name
    }

    /// `wanted`, or else its stem with the lowest number from 2 up that is free.
    fn free_name(&mut self, wanted: &str) -> String {
        let mut taken: BTreeSet<_> = self.added.clone();
        for table in NODE_TABLES {
            taken.extend(self.file().keys(&[table]));
        }
        let is_free =
            |name: &str| !taken.contains(name) && plantroom_abelko::check_name(name).is_ok();
        if is_free(wanted) {
            return wanted.to_owned();
        }
        let stem = wanted.trim_end_matches(|character: char| character.is_ascii_digit());
        // There are more of these than names that are taken, so only a stem that is no name finds none.
        let mut numbered = (2..taken.len() + 3).map(|number| format!("{stem}{number}"));
        numbered.find(|name| is_free(name)).unwrap_or_else(|| wanted.to_owned())
    }

    fn set_place(&mut self, name: &str, (x, y): Point) {
        let place =
            [x, y].map(|coordinate| i64::from(coordinate.clamp(-MAX_COORDINATE, MAX_COORDINATE)));
        self.file().set(&["layout"], name, Array::from_iter(place));
    }

    fn arrange(&mut self) {
        let mut scene = self.sheet.scene.clone();
        scene.rearrange(Spacing::of(self.sheet.path));
        for node in &scene.nodes {
            self.set_place(&node.name, node.at);
        }
    }

    fn move_nodes(&mut self, names: &BTreeSet<String>, (right, down): Point) {
        for node in self.sheet.scene.nodes.iter().filter(|node| names.contains(&node.name)) {
            let (x, y) = node.at;
            self.set_place(&node.name, (x.saturating_add(right), y.saturating_add(down)));
        }
    }

    fn feed(&mut self, sink: &str, source: Option<Result<String, f64>>) -> Result<(), ChangeError> {
        match source {
            Some(Ok(output)) => self.connect(sink, output),
            Some(Err(_)) if self.sheet.is_top_level() => {
                return Err(ChangeError::ConstantOnTopLevel);
            }
            Some(Err(constant)) => self.file().set(&["wires"], sink, number_value(constant)),
            None => self.file().remove(&["wires"], sink),
        }
        Ok(())
    }

    fn connect(&mut self, sink: &str, output: String) {
        // A wire's default stands in for a device that fails, so it is kept only while a device is the source.
        let has_default = self.file().get(&["wires", sink, "default"]).is_some();
        if has_default && self.is_value_of_device(&output) {
            self.file().set(&["wires", sink], "source", output);
            return;
        }
        // A new wire goes last in the file, so that it is the one to close a loop.
        self.file().remove(&["wires"], sink);
        self.file().set(&["wires"], sink, output);
    }

    fn is_value_of_device(&self, output: &str) -> bool {
        let (owner, _) = split(output);
        let is_device =
            self.sheet.scene.node(owner).is_some_and(|node| node.shape == Shape::Device);
        is_device && !output.ends_with(".Status")
    }

    fn rewire(&mut self, from: &str, to: &str) -> Result<(), ChangeError> {
        let mut inputs = self.sheet.scene.nodes.iter().flat_map(|node| &node.inputs);
        let source = inputs.find(|pin| pin.end == from).and_then(|pin| pin.source.clone());
        self.feed(from, None)?;
        self.feed(to, source)
    }

    /// `names` are of nodes, or from [`wire_name`].
    fn remove(&mut self, names: &BTreeSet<String>) {
        let is_on_removed_node = |end: &str| names.contains(split(end).0);
        for wire in wires_of(self.file()) {
            if names.contains(&wire_name(&wire.sink))
                || is_on_removed_node(&wire.sink)
                || wire.source.as_deref().is_some_and(is_on_removed_node)
            {
                self.file().remove(&["wires"], &wire.sink);
            }
        }
        for name in names {
            for table in NODE_TABLES {
                self.file().remove(&[table], name);
            }
            self.file().remove(&["layout"], name);
        }
        let gone = self.full_names_of(names);
        let judge = |name: &str| if is_or_is_within(name, &gone) { Fate::Gone } else { Fate::Kept };
        follow_in_manifest(&mut self.manifest, &judge);
    }

    /// What the project file calls the nodes and the values of their outputs, in every instance of the sheet.
    fn full_names_of(&self, nodes: &BTreeSet<String>) -> BTreeSet<String> {
        let mut names = BTreeSet::new();
        for prefix in self.sheet.prefixes() {
            for node in self.sheet.scene.nodes.iter().filter(|node| nodes.contains(&node.name)) {
                names.insert(format!("{prefix}{}", node.name));
                for value in node.outputs.iter().filter_map(|pin| pin.value.as_ref()) {
                    names.insert(format!("{prefix}{value}"));
                }
            }
        }
        names
    }

    fn paste(&mut self, clipping: &Clipping, at: Point) -> Result<(), ChangeError> {
        if clipping.is_top_level != self.sheet.is_top_level() {
            return Err(ChangeError::PastedOnOtherLevel);
        }
        let names = self.paste_nodes(clipping, at);
        self.paste_wires(clipping, &names);
        self.paste_settings(clipping, &names);
        Ok(())
    }

    fn paste_nodes<'c>(&mut self, clipping: &'c Clipping, at: Point) -> NewNames<'c> {
        let (left, top) = clipping.corner();
        let mut names = BTreeMap::new();
        for (old, (x, y)) in &clipping.places {
            let new = self.add_node(old, (at.0 + x - left, at.1 + y - top));
            for table in NODE_TABLES {
                self.file().copy(table, &new, &clipping.sheet, old);
            }
            names.insert(old.as_str(), new);
        }
        NewNames(names)
    }

    /// Constants come along, and so do the wires that have both ends among the copied nodes.
    fn paste_wires(&mut self, clipping: &Clipping, names: &NewNames) {
        for wire in wires_of(&clipping.sheet) {
            let Some(sink) = names.of(&wire.sink) else { continue };
            let Some(old_source) = wire.source else {
                self.file().copy("wires", &sink, &clipping.sheet, &wire.sink);
                continue;
            };
            let Some(source) = names.of(&old_source) else { continue };
            let is_table = clipping.sheet.get(&["wires", &wire.sink, "source"]).is_some();
            if is_table {
                self.file().copy("wires", &sink, &clipping.sheet, &wire.sink);
                self.file().set(&["wires", &sink], "source", source);
            } else {
                self.file().set(&["wires"], &sink, source);
            }
        }
    }

    /// Each instance of this sheet gets the settings that the nodes had in the first instance of theirs.
    fn paste_settings(&mut self, clipping: &Clipping, names: &NewNames) {
        let prefixes = self.sheet.prefixes();
        for table in SETTINGS_TABLES {
            for prefix in &prefixes {
                for key in clipping.manifest.keys(&[table]) {
                    let Some(old) = key.strip_prefix(&clipping.prefix) else { continue };
                    let Some(new) = names.of(old) else { continue };
                    self.manifest.copy(table, &format!("{prefix}{new}"), &clipping.manifest, &key);
                }
            }
        }
    }
}

impl NewNames<'_> {
    /// The new name of a node or of one of its pins; none where the node was not copied.
    fn of(&self, old: &str) -> Option<String> {
        let (node, pin) = split(old);
        Some(join(self.0.get(node)?, pin))
    }
}

fn open_file(project: &Project, path: &str) -> Result<Edit, ChangeError> {
    let file = project.find(path).ok_or_else(|| ChangeError::MissingFile(path.to_owned()))?;
    Edit::parse(file.text).map_err(|_| ChangeError::Syntax(path.to_owned()))
}

fn capitalised(word: &str) -> String {
    let mut characters = word.chars();
    let Some(first) = characters.next() else { return String::new() };
    first.to_uppercase().chain(characters).collect()
}

/// `Unit.Fan.Running` is within `Unit.Fan`, and within `Unit`.
fn is_or_is_within(name: &str, owners: &BTreeSet<String>) -> bool {
    owners.contains(name) || name.match_indices('.').any(|(dot, _)| owners.contains(&name[..dot]))
}
