//! What a ladder is drawn from: rungs, and the parts and wires on their grids.
//!
//! A node is a number for all that is joined by wires within one rung. It has power or not as a whole.

use plantroom_base::project::{Span, Spanned};
use plantroom_frontend::ir::Term;

use super::element::Element;
use super::tree::Network;
use crate::objects::Object;

/// The node of every rung that is the left rail.
pub const LEFT_RAIL: usize = 0;

/// One statement, with the lines above it that work out its branches.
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
    /// The last of its labels that a jump can lead to.
    pub label: Option<Spanned<String>>,
    /// The byte where the first of its statements starts. `span` is that of the last.
    pub(super) start: u32,
    /// The text of each.
    pub(super) statements: Vec<String>,
    pub(super) timing: Timing,
    /// Whether it is an `END` with no condition.
    pub(super) is_end: bool,
    /// None for a statement that is one whole, like a control block.
    pub(super) logic: Option<Logic>,
}

/// When a rung does its work.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Timing {
    /// When the scan comes to it.
    #[default]
    InTurn,
    /// Before all others, as a schedule does.
    First,
    /// Wherever it stands, as a message and a timer's set-up do.
    Apart,
}

/// A rung as the pieces of an `IF`, in the script's own words.
#[derive(Clone)]
pub struct Logic {
    pub condition: Network<String>,
    pub then: Vec<String>,
    pub otherwise: Vec<String>,
    /// Whether it is written like `BO_1 = AND BI_1 BI_2`.
    pub is_formula: bool,
    /// Those that its branches have now, from the highest number down.
    pub branch_bits: Vec<Object>,
}

/// What can be selected on a rung. Tests and outputs are each counted from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Item {
    Rung,
    Test(usize),
    Output(usize),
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
    /// None for one that cannot be selected: a joint, or the start of an `ELSE`.
    pub item: Option<Item>,
    pub element: Element,
    /// A test, as an `IF` has it.
    pub(super) wording: String,
    /// An output's place among its rung's actions after the `THEN`, and among those after the `ELSE`.
    pub(super) then_place: Option<usize>,
    pub(super) else_place: Option<usize>,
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

impl Logic {
    /// With no condition.
    pub fn bare(then: Vec<String>, otherwise: Vec<String>) -> Self {
        Self {
            condition: Network::WIRE,
            then,
            otherwise,
            is_formula: false,
            branch_bits: Vec::new(),
        }
    }
}

impl Rung {
    pub fn part(&self, item: Item) -> Option<&Part> {
        self.parts.iter().find(|part| part.item == Some(item))
    }

    /// Its tests, as they are joined. None for a statement that is one whole.
    pub fn condition(&self) -> Option<Network<Element>> {
        let tests = self.parts.iter().filter(|part| matches!(part.item, Some(Item::Test(_))));
        let mut elements = tests.map(|part| part.element.clone());
        let condition = self.logic.as_ref()?.condition.clone();
        Some(condition.map(&mut |_| elements.next().unwrap_or_default()))
    }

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

    /// `powered` tells of the nodes before it.
    pub(super) fn passes_power(&self, powered: &[bool], values: &[f64]) -> bool {
        if self.shape == Shape::Inverter {
            return powered[LEFT_RAIL] && !powered[self.from];
        }
        powered[self.from] && self.test.as_ref().is_none_or(|test| test.evaluate(values) != 0.0)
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
            item: None,
            element: Element::default(),
            wording: String::new(),
            then_place: None,
            else_place: None,
        }
    }
}
