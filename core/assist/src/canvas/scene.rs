//! What the canvas draws: a diagram, or the project's programs and devices with the wires between them.

use std::collections::BTreeMap;

use plantroom_abelko::diagram::order::Flow;
use plantroom_abelko::diagram::read::split;
use plantroom_abelko::diagram::translate::{Circuit, join};
use plantroom_abelko::diagram::{Diagram, Kind, PinType};
use plantroom_base::diagnostic::Diagnostics;
use plantroom_base::project::{File, MANIFEST, Span};
use plantroom_compiler::Manifest;
use plantroom_model::app::{Owner, Role};
use plantroom_model::manifest::drawing::{Drawing, Point};

use super::route::{Rectangle, Router};
use crate::survey::Survey;

pub const GRID: i32 = 20;
const COMMENT_WIDTH: usize = 44;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scene {
    /// False where the file cannot be read at all.
    pub is_readable: bool,
    pub nodes: Vec<Node>,
    pub wires: Vec<Wire>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub name: String,
    pub shape: Shape,
    /// Its type, or a comment's text.
    pub caption: String,
    pub help: String,
    pub at: Point,
    pub inputs: Vec<Pin>,
    pub outputs: Vec<Pin>,
    /// What it is an instance of.
    pub definition: Option<Span>,
    /// The places in the file that are about it, for errors to be marked on it.
    pub spans: Vec<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Block(Kind),
    Device,
    Comment,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Pin {
    pub label: String,
    /// What a wire calls it.
    pub end: String,
    /// Its value's name, within the diagram's instance.
    pub value: Option<String>,
    pub help: String,
    /// For an input: what feeds it, an output's `end` or a number.
    pub source: Option<Result<String, f64>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Wire {
    /// Each is a node and one of its pins.
    pub from: (usize, usize),
    pub to: (usize, usize),
    /// Whether it carries the previous tick's value.
    pub is_delayed: bool,
    pub corners: Vec<Point>,
}

impl Scene {
    /// `path` is a diagram or the project file.
    pub fn of(survey: &Survey, path: &str) -> Self {
        let Some(file) = survey.project.find(path) else { return Self::default() };
        let (mut scene, drawing) =
            if path == MANIFEST { Self::plant(survey, file) } else { Self::diagram(survey, file) };
        for (name, text) in &drawing.comments {
            scene.nodes.push(Node::new(&name.value, Shape::Comment, text, name.span));
        }
        scene.place(&drawing);
        let mut router = Router::around(
            scene
                .nodes
                .iter()
                .filter(|node| node.shape != Shape::Comment)
                .map(Node::bounds)
                .collect(),
        );
        let ends = |wire: &Wire| {
            (
                scene.nodes[wire.from.0].output_at(wire.from.1),
                scene.nodes[wire.to.0].input_at(wire.to.1),
            )
        };
        let ends: Vec<_> = scene.wires.iter().map(ends).collect();
        ends.iter().for_each(|&(from, to)| router.reserve(from, to));
        for (wire, (from, to)) in scene.wires.iter_mut().zip(ends) {
            wire.corners = router.route(from, to);
        }
        scene
    }

    pub fn node(&self, name: &str) -> Option<&Node> {
        self.nodes.iter().find(|node| node.name == name)
    }

    /// The node that a place in the file is about.
    pub fn node_at(&self, place: Span) -> Option<&Node> {
        self.nodes.iter().find(|node| {
            node.spans.iter().any(|span| {
                span.file == place.file && (span.start..span.end).contains(&place.start)
            })
        })
    }

    pub fn bounds(&self) -> Option<Rectangle> {
        let corners = self
            .wires
            .iter()
            .flat_map(|wire| &wire.corners)
            .map(|&corner| Rectangle::between(corner, corner));
        self.nodes.iter().map(Node::bounds).chain(corners).reduce(Rectangle::union)
    }

    fn diagram(survey: &Survey, file: File) -> (Self, Drawing) {
        let diagram = Diagram::read(file);
        let circuit = Circuit::new(&diagram, &survey.palette);
        let mut scene = Self { is_readable: diagram.is_readable, ..Self::default() };
        for (block, known) in diagram.blocks.iter().zip(&circuit.types) {
            let (name, kind) = (&block.name.value, Kind::of(&block.type_name.value));
            let mut node =
                Node::new(name, Shape::Block(kind), &block.type_name.value, block.name.span);
            let pin = |pin: &PinType| Pin {
                label: pin.name.clone(),
                end: join(name, &pin.name),
                value: kind.value_on(name, &pin.name),
                help: pin.help.clone(),
                source: None,
            };
            if let Some(known) = known {
                (node.help, node.definition) = (known.help.clone(), known.definition);
                (node.inputs, node.outputs) = (
                    known.inputs.iter().map(pin).collect(),
                    known.outputs.iter().map(pin).collect(),
                );
            }
            node.spans.push(block.type_name.span);
            scene.nodes.push(node);
        }
        // An error at either end of a wire is marked on the block that it feeds.
        let ends = diagram.wires.iter().flat_map(|wire| {
            [Some(&wire.sink), wire.source.pin()]
                .map(|end| Some((wire.sink.value.clone(), end?.span)))
        });
        scene.claim(
            ends.flatten().chain(diagram.drawing.names().map(|name| (name.value, name.span))),
        );
        for feed in circuit.feeds.iter().flatten() {
            let to = (feed.sink.block, feed.sink.pin);
            scene.nodes[to.0].inputs[to.1].source =
                Some(feed.source.map(|source| source.text.value.clone()));
            if let Ok(source) = feed.source {
                scene.wires.push(Wire {
                    from: (source.block, source.pin),
                    to,
                    is_delayed: feed.is_delayed,
                    corners: Vec::new(),
                });
            }
        }
        drop(circuit);
        (scene, diagram.drawing)
    }

    fn plant(survey: &Survey, file: File) -> (Self, Drawing) {
        let (manifest, app) = (Manifest::read(file, &mut Diagnostics::default()), &survey.app);
        let mut scene = Self { is_readable: manifest.is_readable, ..Self::default() };
        for program in &manifest.programs {
            let (name, source) = (&program.name.value, program.source.clone().unwrap_or_default());
            let mut node =
                Node::new(name, Shape::Block(Kind::Application), &source.value, program.name.span);
            node.definition = survey.definition_of(name);
            node.spans.push(source.span);
            scene.nodes.push(node);
        }
        for device in &manifest.devices {
            let model = app
                .devices
                .iter()
                .find(|known| known.name == device.name.value)
                .map_or("", |known| &known.model);
            scene.nodes.push(Node::new(&device.name.value, Shape::Device, model, device.name.span));
        }
        let numbers = scene.numbers();
        for channel in &app.channels {
            let (owner, own) = split(&channel.name);
            let Some(node) = numbers
                .get(owner)
                .filter(|_| !own.contains('.') && !channel.settings.presentation.menu)
            else {
                continue;
            };
            let node = &mut scene.nodes[*node];
            match (channel.role, channel.owner) {
                (Role::Input, _) => _ = pin_for(&mut node.inputs, &channel.name),
                (Role::Output, _) | (_, Owner::Device(_)) => {
                    _ = pin_for(&mut node.outputs, &channel.name)
                }
                _ => {}
            }
        }
        let rank = |name: &str| {
            app.programs.iter().find(|program| program.name == name).map(|program| program.rank)
        };
        for wire in &manifest.wires {
            let (sink, source) = (&wire.sink.value, &wire.source.value);
            let Some((&to, &from)) = numbers.get(split(sink).0).zip(numbers.get(split(source).0))
            else {
                continue;
            };
            let (to, from) = (
                (to, pin_for(&mut scene.nodes[to].inputs, sink)),
                (from, pin_for(&mut scene.nodes[from].outputs, source)),
            );
            scene.nodes[to.0].inputs[to.1].source = Some(Ok(source.clone()));
            let is_delayed = rank(split(source).0)
                .zip(rank(split(sink).0))
                .is_some_and(|(source, sink)| source >= sink);
            scene.wires.push(Wire { from, to, is_delayed, corners: Vec::new() });
        }
        for node in scene.nodes.iter_mut().filter(|node| node.shape == Shape::Device) {
            pin_for(&mut node.outputs, &format!("{}.Status", node.name));
        }
        scene.claim(manifest.names().map(|name| (name.value, name.span)));
        (scene, manifest.drawing)
    }

    fn numbers(&self) -> BTreeMap<String, usize> {
        self.nodes.iter().enumerate().map(|(index, node)| (node.name.clone(), index)).collect()
    }

    /// Gives each node the places whose names start with its own.
    fn claim(&mut self, names: impl Iterator<Item = (String, Span)>) {
        let numbers = self.numbers();
        for (name, span) in names {
            numbers
                .get(split(&name).0)
                .into_iter()
                .for_each(|&node| self.nodes[node].spans.push(span));
        }
    }

    /// What has no place goes below the rest, in columns that follow the wires.
    fn place(&mut self, drawing: &Drawing) {
        let mut flow = Flow::new(self.nodes.len());
        let mut top = 0;
        for node in &mut self.nodes {
            if let Some(place) = drawing.layout.get(&node.name) {
                node.at = place.value;
                top = top.max(snap(node.bounds().bottom) + 2 * GRID);
            }
        }
        let is_loose = |node: &Node| !drawing.layout.contains_key(&node.name);
        if !self.nodes.iter().any(is_loose) {
            return;
        }
        self.wires
            .iter()
            .filter(|wire| !wire.is_delayed)
            .for_each(|wire| _ = flow.connect(wire.from.0, wire.to.0));
        let mut columns = BTreeMap::<usize, Vec<&mut Node>>::new();
        for (node, depth) in
            self.nodes.iter_mut().zip(flow.depths()).filter(|(node, _)| is_loose(node))
        {
            columns.entry(depth).or_default().push(node);
        }
        let mut left = 0;
        for column in columns.into_values() {
            let (mut y, mut right) = (top, left);
            for node in column {
                node.at = (left, y);
                (y, right) =
                    (snap(node.bounds().bottom) + 2 * GRID, right.max(node.bounds().right));
            }
            left = right + 6 * GRID;
        }
    }
}

impl Node {
    fn new(name: &str, shape: Shape, caption: &str, span: Span) -> Self {
        let (name, caption) = (name.to_owned(), caption.to_owned());
        Self {
            name,
            shape,
            caption,
            help: String::new(),
            at: (0, 0),
            inputs: Vec::new(),
            outputs: Vec::new(),
            definition: None,
            spans: vec![span],
        }
    }

    /// Whether it is only a name with one pin.
    pub fn is_terminal(&self) -> bool {
        matches!(self.shape, Shape::Block(Kind::Input | Kind::Output | Kind::Parameter))
    }

    /// A comment's text, wrapped.
    pub fn lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for paragraph in self.caption.lines() {
            let mut line = String::new();
            for word in paragraph.split_whitespace() {
                if !line.is_empty() && line.chars().count() + word.chars().count() >= COMMENT_WIDTH
                {
                    lines.push(std::mem::take(&mut line));
                }
                line.extend([if line.is_empty() { "" } else { " " }, word]);
            }
            lines.push(line);
        }
        lines
    }

    /// Text is taken to be 7 pixels a character.
    pub fn bounds(&self) -> Rectangle {
        let length = |text: &str| text.chars().count().min(200) as i32;
        let longest = |pins: &[Pin]| pins.iter().map(|pin| length(&pin.text())).max().unwrap_or(0);
        let (characters, top, rows) = match self.shape {
            Shape::Comment => {
                let lines = self.lines();
                (
                    lines.iter().map(|line| length(line)).max().unwrap_or(0),
                    0,
                    lines.len().clamp(1, 1000) as i32,
                )
            }
            _ if self.is_terminal() => (length(&self.name) + 2, GRID / 2 - 2, 1),
            _ => {
                let heading = length(&self.name).max(length(&self.caption));
                (
                    heading.max(longest(&self.inputs) + longest(&self.outputs)),
                    0,
                    2 + self.inputs.len().max(self.outputs.len()) as i32,
                )
            }
        };
        let width = snap(characters * 7 + 24).max(4 * GRID);
        let height = if self.is_terminal() {
            GRID + 4
        } else {
            rows * GRID + if self.shape == Shape::Comment { 12 } else { 14 }
        };
        let (x, y) = self.at;
        Rectangle::between((x, y + top), (x + width, y + top + height))
    }

    pub fn input_at(&self, pin: usize) -> Point {
        (self.at.0, self.pin_level(pin))
    }

    pub fn output_at(&self, pin: usize) -> Point {
        (self.bounds().right, self.pin_level(pin))
    }

    /// Pins lie on the grid, so that wires can run straight.
    fn pin_level(&self, pin: usize) -> i32 {
        self.at.1 + GRID * if self.is_terminal() { 1 } else { 3 + pin as i32 }
    }
}

impl Pin {
    /// Its label, with its constant.
    pub fn text(&self) -> String {
        match self.source {
            Some(Err(constant)) => {
                format!("{} = {}", self.label, plantroom_base::number::exact(constant))
            }
            _ => self.label.clone(),
        }
    }
}

/// The nearest line of the grid.
pub fn snap(coordinate: i32) -> i32 {
    (coordinate + GRID / 2).div_euclid(GRID) * GRID
}

/// Finds the pin of a program's or a device's value, or adds it.
fn pin_for(pins: &mut Vec<Pin>, name: &str) -> usize {
    pins.iter().position(|pin| pin.end == name).unwrap_or_else(|| {
        pins.push(Pin {
            label: split(name).1.to_owned(),
            end: name.to_owned(),
            value: Some(name.to_owned()),
            ..Pin::default()
        });
        pins.len() - 1
    })
}
