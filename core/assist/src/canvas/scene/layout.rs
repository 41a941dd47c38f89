//! Gives a scene's nodes their places, and its wires their corners.

use std::collections::BTreeMap;

use plantroom_abelko::diagram::order::Flow;
use plantroom_model::manifest::drawing::Drawing;

use super::Scene;
use super::node::{GRID, Node, Shape, snap};
use crate::canvas::route::Router;

/// The room between nodes that are placed automatically. Wires and their values go between the columns.
const ROW_GAP: i32 = 2 * GRID;
const COLUMN_GAP: i32 = 6 * GRID;

impl Scene {
    /// What has no place in the drawing goes below the rest, in columns that follow the wires.
    pub(super) fn place_nodes(&mut self, drawing: &Drawing) {
        let mut first_free_row = 0;
        let mut unplaced = Vec::new();
        for (number, node) in self.nodes.iter_mut().enumerate() {
            match drawing.layout.get(&node.name) {
                Some(place) => {
                    node.at = place.value;
                    first_free_row = first_free_row.max(row_below(node));
                }
                None => unplaced.push(number),
            }
        }
        if !unplaced.is_empty() {
            self.place_in_columns(&unplaced, first_free_row);
        }
    }

    /// Wires may cross comments, and keep off all else.
    pub(super) fn route_wires(&mut self) {
        let obstacles = self.nodes.iter().filter(|node| node.shape != Shape::Comment);
        let mut router = Router::around(obstacles.map(Node::bounds).collect());
        let mut ends = Vec::new();
        for wire in &self.wires {
            let (source, output) = wire.from;
            let (sink, input) = wire.to;
            let from = self.nodes[source].output_at(output);
            let to = self.nodes[sink].input_at(input);
            router.reserve(from, to);
            ends.push((from, to));
        }
        for (wire, (from, to)) in self.wires.iter_mut().zip(ends) {
            wire.corners = router.route(from, to);
        }
    }

    fn place_in_columns(&mut self, nodes: &[usize], top: i32) {
        let mut flow = Flow::new(self.nodes.len());
        for wire in self.wires.iter().filter(|wire| !wire.is_delayed) {
            flow.connect(wire.from.0, wire.to.0);
        }
        let depths = flow.depths();
        let mut columns = BTreeMap::<usize, Vec<usize>>::new();
        for &number in nodes {
            columns.entry(depths[number]).or_default().push(number);
        }

        let mut left = 0;
        for column in columns.into_values() {
            let mut y = top;
            let mut right = left;
            for number in column {
                let node = &mut self.nodes[number];
                node.at = (left, y);
                y = row_below(node);
                right = right.max(node.bounds().right);
            }
            left = right + COLUMN_GAP;
        }
    }
}

fn row_below(node: &Node) -> i32 {
    snap(node.bounds().bottom) + ROW_GAP
}
