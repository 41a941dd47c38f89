//! Lays a network of parts out on the grid, and joins it with wires.

use super::{Part, Rung, Wire};

#[derive(Clone)]
pub enum Network {
    Part(Part),
    /// With none, a plain wire.
    Series(Vec<Self>),
    Parallel(Vec<Self>),
}

/// Where power leaves what has been placed.
#[derive(Clone, Copy)]
pub struct End {
    pub column: u32,
    pub row: u32,
    pub node: usize,
}

impl Rung {
    /// Returns its end, and the row below its lowest.
    pub(super) fn place(&mut self, network: Network, start: End) -> (End, u32) {
        match network {
            Network::Part(part) => {
                let (end, below) = (
                    End { column: start.column + 1, node: self.node(), ..start },
                    start.row + part.rows(),
                );
                self.parts.push(Part {
                    column: Some(start.column),
                    row: start.row,
                    from: start.node,
                    to: end.node,
                    ..part
                });
                (end, below)
            }
            Network::Series(all) => {
                all.into_iter().fold((start, start.row + 1), |(end, below), next| {
                    let (end, own) = self.place(next, end);
                    (end, below.max(own))
                })
            }
            Network::Parallel(all) => {
                let (mut ends, mut below) = (Vec::new(), start.row);
                for branch in all {
                    self.wires.push(Wire {
                        from: (start.column, start.row),
                        to: (Some(start.column), below),
                        node: start.node,
                    });
                    let (end, own) = self.place(branch, End { row: below, ..start });
                    ends.push(end);
                    below = own;
                }
                let joint = End {
                    column: ends.iter().map(|end| end.column).max().unwrap_or(start.column),
                    node: self.node(),
                    ..start
                };
                for end in ends {
                    self.wires.push(Wire {
                        from: (end.column, end.row),
                        to: (Some(joint.column), end.row),
                        node: end.node,
                    });
                    self.wires.push(Wire {
                        from: (joint.column, joint.row),
                        to: (Some(joint.column), end.row),
                        node: joint.node,
                    });
                    // A part with no title only joins two nodes, and is not drawn.
                    self.parts.push(Part {
                        column: Some(joint.column),
                        from: end.node,
                        to: joint.node,
                        ..Part::new(super::Shape::Contact, String::new())
                    });
                }
                (joint, below)
            }
        }
    }

    /// Hangs `outputs` on `from`, one below the other from `row` on. Returns the row below them.
    pub(super) fn hang(&mut self, outputs: Vec<Part>, from: End, mut row: u32) -> u32 {
        for part in outputs {
            self.wires.push(Wire {
                from: (from.column, from.row),
                to: (Some(from.column), row),
                node: from.node,
            });
            self.wires.push(Wire { from: (from.column, row), to: (None, row), node: from.node });
            let (to, rows) = (self.node(), part.rows());
            self.parts.push(Part { row, from: from.node, to, ..part });
            row += rows;
        }
        row
    }

    fn node(&mut self) -> usize {
        self.nodes += 1;
        self.nodes - 1
    }
}
