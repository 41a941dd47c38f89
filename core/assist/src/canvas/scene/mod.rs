//! What the canvas draws: a diagram, or the project's programs and devices with the wires between them.
//!
//! A scene is made in three steps: its nodes and wires are read from the file, each node is given its place, and the
//! wires are routed.

mod columns;
mod diagram;
mod layout;
mod node;
mod routing;
mod top_level;

use std::collections::BTreeMap;

pub(crate) use layout::Spacing;
pub use node::{Bundle, GRID, Node, Pin, Shape, Wire, snap};
use plantroom_abelko::diagram::read::split;
use plantroom_base::project::{MANIFEST, Span};
use routing::Bundling;

use super::rectangle::Rectangle;
use crate::survey::Survey;

/// One file, ready to be drawn.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scene {
    /// False where the file cannot be read at all.
    pub is_readable: bool,
    pub nodes: Vec<Node>,
    pub wires: Vec<Wire>,
    pub bundles: Vec<Bundle>,
}

impl Scene {
    /// `path` is a diagram or the project file.
    pub fn of(survey: &Survey, path: &str) -> Self {
        let Some(file) = survey.project.find(path) else { return Self::default() };
        let (mut scene, drawing) = if path == MANIFEST {
            Self::of_top_level(survey, file)
        } else {
            Self::of_diagram(survey, file)
        };
        for (name, text) in &drawing.comments {
            scene.nodes.push(Node::new(&name.value, Shape::Comment, text, name.span));
        }
        scene.place_nodes(&drawing, Spacing::of(path));
        scene.route_wires(if path == MANIFEST { Bundling::On } else { Bundling::Off });
        scene
    }

    pub fn node(&self, name: &str) -> Option<&Node> {
        self.nodes.iter().find(|node| node.name == name)
    }

    /// The node that a place in the file is about.
    pub fn node_at(&self, place: Span) -> Option<&Node> {
        let holds_place =
            |span: &Span| span.file == place.file && (span.start..span.end).contains(&place.start);
        self.nodes.iter().find(|node| node.spans.iter().any(holds_place))
    }

    /// What the nodes and the wires cover; none for an empty scene.
    pub fn bounds(&self) -> Option<Rectangle> {
        let corners = self
            .wires
            .iter()
            .flat_map(|wire| &wire.corners)
            .map(|&corner| Rectangle::between(corner, corner));
        self.nodes.iter().map(Node::bounds).chain(corners).reduce(Rectangle::union)
    }

    /// Each node's place in [`Self::nodes`], by its name.
    fn node_numbers(&self) -> BTreeMap<String, usize> {
        self.nodes.iter().enumerate().map(|(index, node)| (node.name.clone(), index)).collect()
    }

    /// Gives each node the places whose names start with its own.
    fn assign_spans(&mut self, names: impl IntoIterator<Item = (String, Span)>) {
        let numbers = self.node_numbers();
        for (name, span) in names {
            let (node_name, _) = split(&name);
            if let Some(&node) = numbers.get(node_name) {
                self.nodes[node].spans.push(span);
            }
        }
    }
}
