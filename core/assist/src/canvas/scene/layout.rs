//! Gives a scene's nodes their places.

use std::collections::BTreeMap;

use plantroom_base::project::MANIFEST;
use plantroom_model::manifest::drawing::Drawing;

use super::Scene;
use super::columns::columns;
use super::node::{GRID, Node, Shape, snap};

/// How often the columns are gone through, from the left and back, to straighten the wires.
const SWEEPS: usize = 4;
/// Nodes with no wires stand in rows that are no wider than this, or than the rest.
const NARROWEST_ROW: i32 = 40 * GRID;

/// The room between nodes that are placed automatically. Wires and their values go there.
#[derive(Clone, Copy)]
pub(crate) struct Spacing {
    rows: i32,
    columns: i32,
}

/// One end of a wire, as the node at its other end sees it.
struct Neighbour {
    node: usize,
    /// How far below that node this one stands when the wire is straight.
    offset: i32,
}

impl Spacing {
    const DIAGRAM: Self = Self { rows: 2 * GRID, columns: 6 * GRID };
    /// Wide enough for bundles and their labels.
    const TOP_LEVEL: Self = Self { rows: 3 * GRID, columns: 14 * GRID };

    pub(crate) fn of(path: &str) -> Self {
        if path == MANIFEST { Self::TOP_LEVEL } else { Self::DIAGRAM }
    }
}

impl Scene {
    /// What has no place in the drawing goes below the rest, by the flow of data.
    pub(super) fn place_nodes(&mut self, drawing: &Drawing, spacing: Spacing) {
        let mut first_free_row = 0;
        let mut unplaced = Vec::new();
        for (number, node) in self.nodes.iter_mut().enumerate() {
            match drawing.layout.get(&node.name) {
                Some(place) => {
                    node.at = place.value;
                    first_free_row = first_free_row.max(row_below(node, spacing));
                }
                None => unplaced.push(number),
            }
        }
        if !unplaced.is_empty() {
            self.place_by_flow(&unplaced, first_free_row, spacing);
        }
    }

    /// Gives every node a new place, whatever the user has drawn. The wires are not routed again.
    pub(crate) fn rearrange(&mut self, spacing: Spacing) {
        self.place_nodes(&Drawing::default(), spacing);
    }

    fn place_by_flow(&mut self, nodes: &[usize], top: i32, spacing: Spacing) {
        let neighbours = self.neighbours();
        let column_numbers = columns(&self.nodes, &self.wires);
        let mut by_column = BTreeMap::<usize, Vec<usize>>::new();
        let mut unwired = Vec::new();
        for &node in nodes {
            if neighbours[node].is_empty() {
                unwired.push(node);
            } else {
                by_column.entry(column_numbers[node]).or_default().push(node);
            }
        }
        let mut columns: Vec<_> = by_column.into_values().collect();
        self.stand_side_by_side(&columns, spacing);
        for _ in 0..SWEEPS {
            for index in (1..columns.len()).chain((0..columns.len()).rev()) {
                self.align_column(&mut columns[index], &neighbours, spacing);
            }
        }

        let wired = columns.concat();
        let highest = wired.iter().map(|&node| self.nodes[node].at.1).min().unwrap_or_default();
        let mut first_free_row = top;
        let mut width = NARROWEST_ROW;
        for node in wired {
            let node = &mut self.nodes[node];
            node.at.1 += top - highest;
            // Wires that run backwards pass below the nodes.
            first_free_row = first_free_row.max(row_below(node, spacing) + spacing.rows);
            width = width.max(node.bounds().right);
        }
        self.place_in_rows(&unwired, first_free_row, width, spacing);
    }

    /// For each node, those that it has a wire to or from.
    fn neighbours(&self) -> Vec<Vec<Neighbour>> {
        let mut neighbours: Vec<_> = self.nodes.iter().map(|_| Vec::new()).collect();
        for wire in &self.wires {
            let (source, output) = wire.from;
            let (sink, input) = wire.to;
            let output_depth = self.nodes[source].output_at(output).1 - self.nodes[source].at.1;
            let input_depth = self.nodes[sink].input_at(input).1 - self.nodes[sink].at.1;
            neighbours[sink].push(Neighbour { node: source, offset: output_depth - input_depth });
            neighbours[source].push(Neighbour { node: sink, offset: input_depth - output_depth });
        }
        neighbours
    }

    fn stand_side_by_side(&mut self, columns: &[Vec<usize>], spacing: Spacing) {
        let mut left = 0;
        for column in columns {
            let mut y = 0;
            let mut right = left;
            for &number in column {
                let node = &mut self.nodes[number];
                node.at = (left, y);
                y = row_below(node, spacing);
                right = right.max(node.bounds().right);
            }
            left = right + spacing.columns;
        }
    }

    /// Moves each node as near as the others let it to the height at which most of its wires are straight.
    fn align_column(
        &mut self,
        column: &mut [usize],
        neighbours: &[Vec<Neighbour>],
        spacing: Spacing,
    ) {
        let mut wishes = Vec::new();
        for &node in column.iter() {
            let straight = |other: &Neighbour| self.nodes[other.node].at.1 + other.offset;
            wishes.push((median(neighbours[node].iter().map(straight).collect()), node));
        }
        wishes.sort_by_key(|&(height, node)| height + self.nodes[node].bounds().height() / 2);

        let mut first_free_row = i32::MIN;
        let mut pushes = Vec::new();
        for (place, &(height, number)) in column.iter_mut().zip(&wishes) {
            *place = number;
            let node = &mut self.nodes[number];
            node.at.1 = height.max(first_free_row);
            pushes.push(node.at.1 - height);
            first_free_row = row_below(node, spacing);
        }
        // Nodes that want one height push each other down, so the column moves up to share that out.
        let lift = median(pushes);
        for &node in column.iter() {
            self.nodes[node].at.1 -= lift;
        }
    }

    /// Comments come last.
    fn place_in_rows(&mut self, nodes: &[usize], top: i32, width: i32, spacing: Spacing) {
        let mut nodes = nodes.to_vec();
        nodes.sort_by_key(|&node| self.nodes[node].shape == Shape::Comment);
        let mut place = (0, top);
        let mut next_row = top;
        for number in nodes {
            let node = &mut self.nodes[number];
            if place.0 > 0 && place.0 + node.bounds().width() > width {
                place = (0, next_row);
            }
            node.at = place;
            next_row = next_row.max(row_below(node, spacing));
            place.0 = node.bounds().right + Spacing::DIAGRAM.columns;
        }
    }
}

/// The lower of the two in the middle, and 0 for none.
fn median(mut numbers: Vec<i32>) -> i32 {
    numbers.sort_unstable();
    numbers.get(numbers.len().saturating_sub(1) / 2).copied().unwrap_or_default()
}

fn row_below(node: &Node, spacing: Spacing) -> i32 {
    snap(node.bounds().bottom) + spacing.rows
}
