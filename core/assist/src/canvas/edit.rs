//! Changes that the canvas makes to a diagram or to the project's top level, with their settings.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_abelko::diagram::Kind;
use plantroom_abelko::diagram::read::split;
use plantroom_abelko::diagram::translate::join;
use plantroom_base::project::MANIFEST;
use plantroom_compiler::{Language, Project};
use plantroom_model::manifest::drawing::{MAX_COORDINATE, Point};

use super::scene::{Scene, Shape};
use crate::edit::{Array, Edit, InlineTable, Value, number_value};
use crate::survey::Survey;

/// The project file's tables whose keys are the names of resources.
const SETTINGS: [&str; 7] =
    ["channels", "parameters", "alarms", "curves", "calendars", "subapplications", "datapoints"];
/// The tables that hold nodes.
const NODES: [&str; 4] = ["blocks", "programs", "devices", "comments"];

pub enum Change {
    /// A block of the named type; on the top level, a program.
    Place(String, Point),
    /// With no name, a new one at that place.
    Comment(Result<String, Point>, String),
    Move(BTreeSet<String>, Point),
    /// Gives an input an output, a number or nothing.
    Feed(String, Option<Result<String, f64>>),
    /// Takes the wire off the first input, and puts it on the second.
    Rewire(String, String),
    Remove(BTreeSet<String>),
    /// With its top left node's place.
    Paste(Box<Clipping>, Point),
}

/// Nodes as they were when they were copied.
#[derive(Clone)]
pub struct Clipping {
    sheet: Edit,
    manifest: Edit,
    is_plant: bool,
    /// What the names of their settings start with.
    prefix: String,
    places: Vec<(String, Point)>,
}

/// One file on the canvas.
#[derive(Clone, Copy)]
pub struct Sheet<'s> {
    pub survey: &'s Survey,
    pub scene: &'s Scene,
    pub path: &'s str,
}

struct Work<'s> {
    on: Sheet<'s>,
    /// None on the top level, where the project file is the sheet.
    diagram: Option<Edit>,
    manifest: Edit,
    /// The nodes that the change has made.
    added: BTreeSet<String>,
}

impl<'s> Sheet<'s> {
    /// Returns the changed project, and the names of the nodes that are new.
    pub fn apply(self, change: Change) -> Result<(Project, BTreeSet<String>), String> {
        let mut work = self.open()?;
        // What was laid out automatically must not jump when a wire changes.
        for node in &self.scene.nodes {
            if work.sheet().get(&["layout", &node.name]).is_none() {
                work.put(&node.name, node.at);
            }
        }
        work.apply(change)?;
        let mut project = self.survey.project.clone();
        project.files.extend(work.diagram.map(|diagram| (self.path.to_owned(), diagram.text())));
        project.files.insert(MANIFEST.to_owned(), work.manifest.text());
        Ok((project, work.added))
    }

    pub fn copy(self, names: &BTreeSet<String>) -> Result<Clipping, String> {
        let (prefix, mut work) =
            (self.prefixes().into_iter().next().unwrap_or_default(), self.open()?);
        let nodes = self.scene.nodes.iter().filter(|node| names.contains(&node.name));
        let places = nodes.map(|node| (node.name.clone(), node.at)).collect();
        Ok(Clipping {
            sheet: work.sheet().clone(),
            manifest: work.manifest,
            is_plant: self.path == MANIFEST,
            prefix,
            places,
        })
    }

    /// What the full names of the sheet's values start with, for each of its instances.
    pub fn prefixes(self) -> Vec<String> {
        if self.path == MANIFEST {
            return vec![String::new()];
        }
        self.survey
            .instances_of(self.path)
            .into_iter()
            .map(|instance| format!("{instance}."))
            .collect()
    }

    fn open(self) -> Result<Work<'s>, String> {
        let open = |path| {
            let file = self
                .survey
                .project
                .find(path)
                .ok_or_else(|| format!("the project has no `{path}`"))?;
            Edit::open(file.text).map_err(|_| format!("mend the syntax of `{path}` first"))
        };
        let diagram = (self.path != MANIFEST).then(|| open(self.path)).transpose()?;
        let work = Work { on: self, diagram, manifest: open(MANIFEST)?, added: BTreeSet::new() };
        self.scene
            .is_readable
            .then_some(work)
            .ok_or_else(|| format!("`{}` cannot be read; see the problems", self.path))
    }
}

impl Work<'_> {
    fn sheet(&mut self) -> &mut Edit {
        self.diagram.as_mut().unwrap_or(&mut self.manifest)
    }

    fn apply(&mut self, change: Change) -> Result<(), String> {
        match change {
            Change::Place(type_name, at) => self.place(&type_name, at)?,
            Change::Comment(name, text) => {
                let name = name.unwrap_or_else(|at| self.add("Note", at));
                self.sheet().set(&["comments"], &name, text);
            }
            Change::Move(names, by) => {
                for node in self.on.scene.nodes.iter().filter(|node| names.contains(&node.name)) {
                    self.put(
                        &node.name,
                        (node.at.0.saturating_add(by.0), node.at.1.saturating_add(by.1)),
                    );
                }
            }
            Change::Feed(sink, source) => self.feed(&sink, source)?,
            Change::Rewire(from, to) => {
                let pins = self.on.scene.nodes.iter().flat_map(|node| &node.inputs);
                let source =
                    pins.into_iter().find(|pin| pin.end == from).and_then(|pin| pin.source.clone());
                self.feed(&from, None)?;
                self.feed(&to, source)?;
            }
            Change::Remove(names) => self.remove(&names),
            Change::Paste(clipping, at) => self.paste(&clipping, at)?,
        }
        Ok(())
    }

    fn place(&mut self, type_name: &str, at: Point) -> Result<(), String> {
        let survey = self.on.survey;
        let known = survey
            .palette
            .find(type_name)
            .ok_or_else(|| format!("there is no block type `{type_name}`"))?;
        let source = known.definition.and_then(|span| survey.project.file(span.file));
        if source.is_some_and(|file| file.path == self.on.path) {
            return Err("a diagram cannot contain itself".to_owned());
        }
        let name = self.add(
            &(type_name
                .chars()
                .take(1)
                .flat_map(char::to_uppercase)
                .chain(type_name.chars().skip(1))
                .collect::<String>()),
            at,
        );
        let Some(diagram) = &mut self.diagram else {
            let source = source.ok_or(
                "the top level takes the project's own applications; blocks go on a diagram",
            )?;
            self.manifest.set(&["programs", &name], "source", source.path);
            return Ok(());
        };
        diagram.set(&["blocks"], &name, type_name);
        for pin in &known.inputs {
            pin.suggested.into_iter().for_each(|value| {
                diagram.set(&["wires"], &join(&name, &pin.name), number_value(value))
            });
        }
        Ok(())
    }

    /// Finds a free name, and gives it its place.
    fn add(&mut self, wanted: &str, at: Point) -> String {
        let stem = wanted.trim_end_matches(|c: char| c.is_ascii_digit());
        let taken: BTreeSet<_> =
            NODES.iter().flat_map(|table| self.sheet().keys(&[table])).collect();
        let is_free = |name: &String| {
            !taken.contains(name)
                && !self.added.contains(name)
                && plantroom_abelko::ultra::check_name(name).is_ok()
        };
        let numbered =
            (2..taken.len() + self.added.len() + 3).map(|count| format!("{stem}{count}"));
        let name = std::iter::once(wanted.to_owned())
            .chain(numbered)
            .find(is_free)
            .unwrap_or_else(|| wanted.to_owned());
        self.put(&name, at);
        self.added.insert(name.clone());
        name
    }

    fn put(&mut self, name: &str, (x, y): Point) {
        let place =
            [x, y].map(|coordinate| i64::from(coordinate.clamp(-MAX_COORDINATE, MAX_COORDINATE)));
        self.sheet().set(&["layout"], name, Array::from_iter(place));
    }

    /// A new wire goes last in the file, so that it is the one to close a loop.
    fn feed(&mut self, sink: &str, source: Option<Result<String, f64>>) -> Result<(), String> {
        match source {
            Some(Err(_)) if self.diagram.is_none() => {
                return Err(
                    "set a program's input among the values, or give it a first value".to_owned()
                );
            }
            Some(Err(constant)) => self.sheet().set(&["wires"], sink, number_value(constant)),
            source => {
                let default = self.sheet().get(&["wires", sink, "default"]).is_some();
                let from_device = |source: &str| {
                    self.on
                        .scene
                        .node(split(source).0)
                        .is_some_and(|node| node.shape == Shape::Device)
                        && !source.ends_with(".Status")
                };
                match source.and_then(Result::ok) {
                    Some(source) if default && from_device(&source) => {
                        self.sheet().set(&["wires", sink], "source", source)
                    }
                    source => {
                        self.sheet().remove(&["wires"], sink);
                        source
                            .into_iter()
                            .for_each(|source| self.sheet().set(&["wires"], sink, source));
                    }
                }
            }
        }
        Ok(())
    }

    /// `names` are of nodes, or from [`wire_name`].
    fn remove(&mut self, names: &BTreeSet<String>) {
        let is_gone = |end: &str| names.contains(split(end).0);
        for (sink, source) in wires(self.sheet()) {
            if is_gone(&sink)
                || names.contains(&wire_name(&sink))
                || source.is_some_and(|source| is_gone(&source))
            {
                self.sheet().remove(&["wires"], &sink);
            }
        }
        for (table, name) in NODES
            .iter()
            .chain(&["layout"])
            .flat_map(|table| names.iter().map(move |name| (table, name)))
        {
            self.sheet().remove(&[table], name);
        }
        let nodes = self.on.scene.nodes.iter().filter(|node| names.contains(&node.name));
        let own = nodes.flat_map(|node| {
            node.outputs.iter().filter_map(|pin| pin.value.clone()).chain([node.name.clone()])
        });
        let (own, prefixes): (Vec<_>, _) = (own.collect(), self.on.prefixes());
        let gone: BTreeSet<_> = prefixes
            .iter()
            .flat_map(|prefix| own.iter().map(move |name| format!("{prefix}{name}")))
            .collect();
        forget(&mut self.manifest, &|name| {
            name.match_indices('.')
                .map(|(dot, _)| &name[..dot])
                .chain([name])
                .any(|part| gone.contains(part))
        });
    }

    fn paste(&mut self, clipping: &Clipping, at: Point) -> Result<(), String> {
        if clipping.is_plant != self.diagram.is_none() {
            return Err("programs go on the top level, and blocks on a diagram".to_owned());
        }
        let corner = clipping.corner();
        let mut names = BTreeMap::new();
        for (old, place) in &clipping.places {
            let new = self.add(old, (at.0 + place.0 - corner.0, at.1 + place.1 - corner.1));
            NODES.iter().for_each(|table| self.sheet().copy(table, &new, &clipping.sheet, old));
            names.insert(old.as_str(), new);
        }
        let renamed = |end: &str| names.get(split(end).0).map(|block| join(block, split(end).1));
        for (sink, source) in wires(&clipping.sheet) {
            let Some(new) = renamed(&sink) else { continue };
            match source.map(|source| renamed(&source)) {
                Some(None) => {}
                Some(Some(source)) if clipping.sheet.get(&["wires", &sink, "source"]).is_some() => {
                    self.sheet().copy("wires", &new, &clipping.sheet, &sink);
                    self.sheet().set(&["wires", &new], "source", source);
                }
                Some(Some(source)) => self.sheet().set(&["wires"], &new, source),
                None => self.sheet().copy("wires", &new, &clipping.sheet, &sink),
            }
        }
        for (table, prefix) in SETTINGS
            .iter()
            .flat_map(|table| self.on.prefixes().into_iter().map(move |prefix| (table, prefix)))
            .collect::<Vec<_>>()
        {
            for key in clipping.manifest.keys(&[table]) {
                if let Some(own) = key.strip_prefix(&clipping.prefix).and_then(renamed) {
                    self.manifest.copy(table, &format!("{prefix}{own}"), &clipping.manifest, &key);
                }
            }
        }
        Ok(())
    }
}

impl Clipping {
    /// Where its top left node stood.
    pub fn corner(&self) -> Point {
        self.places
            .iter()
            .map(|&(_, place)| place)
            .reduce(|a, b| (a.0.min(b.0), a.1.min(b.1)))
            .unwrap_or_default()
    }
}

/// What a selection calls the wire that ends at `sink`. No node has such a name.
pub fn wire_name(sink: &str) -> String {
    format!(">{sink}")
}

/// Gives the alarms, curves and calendars of diagrams that have no settings some to start from.
pub fn with_first_settings(project: Project) -> Project {
    let mut survey = Survey::of(project);
    let Some(mut manifest) =
        survey.project.find(MANIFEST).and_then(|file| Edit::open(file.text).ok())
    else {
        return survey.project;
    };
    for file in
        survey.project.iter().filter(|file| Language::of_path(file.path) == Some(Language::Diagram))
    {
        let blocks = plantroom_abelko::diagram::Diagram::read(file).blocks;
        for (instance, block) in survey
            .instances_of(file.path)
            .iter()
            .flat_map(|instance| blocks.iter().map(move |block| (instance, block)))
        {
            let name = format!("{instance}.{}", block.name.value);
            let (table, name, settings): (_, _, Vec<(_, Value)>) =
                match Kind::of(&block.type_name.value) {
                    Kind::Alarm => (
                        "alarms",
                        name + ".Active",
                        vec![("condition", "over".into()), ("limit", 0.into())],
                    ),
                    Kind::Curve => (
                        "curves",
                        name,
                        vec![(
                            "points",
                            Array::from_iter([[0, 0], [100, 100]].map(Array::from_iter)).into(),
                        )],
                    ),
                    Kind::Calendar => {
                        let period = InlineTable::from_iter([
                            ("days", "Mon-Fri"),
                            ("from", "07:00"),
                            ("to", "17:00"),
                        ]);
                        ("calendars", name, vec![("week", Array::from_iter([period]).into())])
                    }
                    _ => continue,
                };
            if manifest.get(&[table, &name]).is_none() {
                settings
                    .into_iter()
                    .for_each(|(key, value)| manifest.set(&[table, &name], key, value));
            }
        }
    }
    survey.project.files.insert(MANIFEST.to_owned(), manifest.text());
    survey.project
}

/// Each wire's input, and its source unless that is a number.
fn wires(sheet: &Edit) -> Vec<(String, Option<String>)> {
    let source = |sink: &str| {
        Some(
            sheet
                .get(&["wires", sink, "source"])
                .or(sheet.get(&["wires", sink]))?
                .as_str()?
                .to_owned(),
        )
    };
    sheet
        .keys(&["wires"])
        .into_iter()
        .map(|sink| (source(&sink), sink))
        .map(|(source, sink)| (sink, source))
        .collect()
}

/// Takes the settings, wires and listings of values that are gone out of the project file.
fn forget(manifest: &mut Edit, is_gone: &dyn Fn(&str) -> bool) {
    for (sink, source) in wires(manifest) {
        if is_gone(&sink) || source.is_some_and(|source| is_gone(&source)) {
            manifest.remove(&["wires"], &sink);
        }
    }
    let slaves = manifest.keys(&["slaves"]);
    let tables = SETTINGS
        .map(|table| vec![table])
        .into_iter()
        .chain(slaves.iter().map(|slave| vec!["slaves", slave, "registers"]));
    for table in tables {
        manifest
            .keys(&table)
            .iter()
            .filter(|name| is_gone(name))
            .for_each(|name| manifest.remove(&table, name));
    }
    for (title, key) in
        manifest.keys(&["summaries"]).iter().flat_map(|title| [(title, "values"), (title, "plot")])
    {
        let Some(mut list) =
            manifest.get(&["summaries", title, key]).and_then(|item| item.as_array()).cloned()
        else {
            continue;
        };
        let length = list.len();
        list.retain(|name| !name.as_str().is_some_and(is_gone));
        if list.len() < length {
            list.fmt();
            manifest.set(&["summaries", title], key, list);
        }
    }
}
