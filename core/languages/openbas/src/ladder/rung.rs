//! What a ladder is drawn from: rungs, and the parts and wires on their grids.
//!
//! A node is a number for all that is joined by wires within one rung. It has power or not as a whole.

use plantroom_base::project::Span;
use plantroom_frontend::ir::Term;

/// The node of every rung that is the left rail.
pub const LEFT_RAIL: usize = 0;

/// One statement.
#[derive(Clone, Default)]
pub struct Rung {
    pub span: Span,
    /// The labels, and then the comments, that stand above its statement.
    pub labels: Vec<String>,
    pub comment: String,
    pub rows: u32,
    /// Each comes after all that feed it.
    pub parts: Vec<Part>,
    pub wires: Vec<Wire>,
    pub(super) node_count: usize,
    /// The one that it is in.
    pub(super) subroutine: Option<String>,
}

/// A contact, a coil or a box. It fills one column, from `row` down.
#[derive(Clone)]
pub struct Part {
    /// None for an output.
    pub column: Option<u32>,
    pub row: u32,
    pub shape: Shape,
    /// A part with no title only joins two nodes, and is not drawn.
    pub title: String,
    /// Its own live value, as a place in [`Ladder::values`](super::Ladder::values).
    pub value: Option<usize>,
    /// A box's operands.
    pub lines: Vec<BoxLine>,
    /// The nodes on its two sides.
    pub from: usize,
    pub to: usize,
    /// While it passes power, over the ladder's values. With none, it always does.
    pub(super) test: Option<Term>,
    pub(super) branch: Option<Branch>,
}

/// A text, and the place of its live value if it has one.
pub type BoxLine = (String, Option<usize>);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Contact,
    NegatedContact,
    /// A box that passes power while its comparison holds.
    Comparison,
    /// It starts an `ELSE`, and gives power while it gets none.
    Inverter,
    /// With the letter that stands in it, if any.
    Coil(&'static str),
    Box,
}

/// Where the scan goes on when an output has power.
#[derive(Clone)]
pub enum Branch {
    Jump(String),
    Call(String),
    End,
}

/// From the left edge of one column and row to that of another. A column of none is that of the outputs.
#[derive(Clone, Copy)]
pub struct Wire {
    pub from: (u32, u32),
    pub to: (Option<u32>, u32),
    pub node: usize,
}

impl Rung {
    /// The columns that it takes before its outputs.
    pub(super) fn width(&self) -> u32 {
        self.wires.iter().map(|wire| wire.to.0.unwrap_or(wire.from.0)).max().unwrap_or(0)
    }
}

impl Part {
    /// A row has room for a box with two lines, and each further row for four more.
    pub fn rows(&self) -> u32 {
        (self.lines.len() as u32 + 2).div_ceil(4)
    }

    /// With no place and no nodes yet.
    pub(super) fn new(shape: Shape, title: impl Into<String>) -> Self {
        Self {
            column: None,
            row: 0,
            shape,
            title: title.into(),
            value: None,
            lines: Vec::new(),
            from: 0,
            to: 0,
            test: None,
            branch: None,
        }
    }
}
