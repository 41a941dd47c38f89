//! Lays a network of parts out on a rung's grid, and joins it with wires.

use super::element::Element;
use super::rung::{Item, LEFT_RAIL, Logic, Part, Rung, Shape, Wire};
use super::tree;

pub type Network = tree::Network<Part>;

/// All the parts of one statement.
pub struct Circuit {
    pub condition: Network,
    /// The outputs that have power while the condition holds.
    pub then: Vec<Part>,
    /// Those that have it while it does not.
    pub otherwise: Vec<Part>,
    /// Its actions in words, where its parts can be edited one by one. [`Self::numbered`] adds the condition.
    pub logic: Option<Logic>,
}

/// A point of the grid, and the node that it is on.
#[derive(Clone, Copy)]
struct Terminal {
    column: u32,
    row: u32,
    node: usize,
}

/// What a network has taken of the grid.
struct Placed {
    /// Where power leaves it.
    end: Terminal,
    /// The row below its lowest.
    next_row: u32,
}

impl Circuit {
    /// With no `ELSE`.
    pub fn when(condition: Network, then: Vec<Part>) -> Self {
        Self { condition, then, otherwise: Vec::new(), logic: None }
    }

    /// One output, straight on the rail.
    pub fn always(output: Part) -> Self {
        Self::when(Network::WIRE, vec![output])
    }

    /// Gives each part its item. Where the statement is one whole, each stands for `whole`.
    pub fn numbered(mut self, whole: &Element) -> Self {
        let is_whole = self.logic.is_none();
        let name = |part: &mut Part, item| {
            part.item = Some(item);
            if is_whole {
                part.element = whole.clone();
            }
        };
        let mut count = 0;
        self.condition = self.condition.tidied().map(&mut |mut part| {
            name(&mut part, Item::Test(count));
            count += 1;
            part
        });
        for (number, part) in self.then.iter_mut().chain(&mut self.otherwise).enumerate() {
            name(part, Item::Output(number));
        }
        if let Some(logic) = &mut self.logic {
            logic.condition = self.condition.clone().map(&mut |part| part.wording);
        }
        self
    }
}

impl Rung {
    /// The outputs of an `ELSE` go below all else, behind an inverter that is titled `else_keyword`.
    pub(super) fn lay_out(&mut self, circuit: Circuit, else_keyword: &str) {
        self.logic = circuit.logic;
        self.node_count = LEFT_RAIL + 1;
        let rail = Terminal { column: 0, row: 0, node: LEFT_RAIL };
        let condition = self.place(circuit.condition, rail);
        self.rows = self.hang(circuit.then, condition.end).max(condition.next_row);
        if circuit.otherwise.is_empty() {
            return;
        }
        let below = self.wire_down(condition.end, self.rows);
        let inverter = self.place_part(Part::new(Shape::Inverter, else_keyword), below);
        self.rows = self.hang(circuit.otherwise, inverter.end);
    }

    fn place(&mut self, network: Network, start: Terminal) -> Placed {
        match network {
            Network::Part(part) => self.place_part(part, start),
            Network::Series(networks) => self.place_in_series(networks, start),
            Network::Parallel(branches) => self.place_in_parallel(branches, start),
        }
    }

    fn place_part(&mut self, part: Part, start: Terminal) -> Placed {
        let end = Terminal { column: start.column + 1, row: start.row, node: self.new_node() };
        let next_row = start.row + part.rows();
        self.parts.push(Part {
            column: Some(start.column),
            row: start.row,
            from: start.node,
            to: end.node,
            ..part
        });
        Placed { end, next_row }
    }

    fn place_in_series(&mut self, networks: Vec<Network>, start: Terminal) -> Placed {
        let mut whole = Placed { end: start, next_row: start.row + 1 };
        for network in networks {
            let placed = self.place(network, whole.end);
            whole.end = placed.end;
            whole.next_row = whole.next_row.max(placed.next_row);
        }
        whole
    }

    /// The branches go below each other, and join again after the longest.
    fn place_in_parallel(&mut self, branches: Vec<Network>, start: Terminal) -> Placed {
        let mut ends = Vec::new();
        let mut next_row = start.row;
        for branch in branches {
            let branch_start = self.wire_down(start, next_row);
            let placed = self.place(branch, branch_start);
            ends.push(placed.end);
            next_row = placed.next_row;
        }
        let column = ends.iter().map(|end| end.column).max().unwrap_or(start.column);
        let joint = Terminal { column, row: start.row, node: self.new_node() };
        for end in ends {
            self.wire_across(end, Some(column));
            self.wire_down(joint, end.row);
            // Each branch keeps its own node, so that one with no power is not lit from the joint.
            self.parts.push(Part {
                column: Some(column),
                from: end.node,
                to: joint.node,
                ..Part::new(Shape::Contact, "")
            });
        }
        Placed { end: joint, next_row }
    }

    /// Hangs `outputs` on `from`, one below the other. Returns the row below them.
    fn hang(&mut self, outputs: Vec<Part>, from: Terminal) -> u32 {
        let mut next_row = from.row;
        for part in outputs {
            let corner = self.wire_down(from, next_row);
            self.wire_across(corner, None);
            next_row += part.rows();
            let to = self.new_node();
            self.parts.push(Part { row: corner.row, from: from.node, to, ..part });
        }
        next_row
    }

    /// Returns where the wire ends.
    fn wire_down(&mut self, from: Terminal, row: u32) -> Terminal {
        let Terminal { column, node, .. } = from;
        self.wires.push(Wire { from: (column, from.row), to: (Some(column), row), node });
        Terminal { column, row, node }
    }

    /// With no column, to that of the outputs.
    fn wire_across(&mut self, from: Terminal, column: Option<u32>) {
        let Terminal { row, node, .. } = from;
        self.wires.push(Wire { from: (from.column, row), to: (column, row), node });
    }

    fn new_node(&mut self) -> usize {
        self.node_count += 1;
        self.node_count - 1
    }
}
