//! A script as ladder rungs: where each contact, coil and box stands, and where the power flows.

mod network;
mod rungs;

use std::collections::BTreeSet;

use plantroom_base::diagnostic::Diagnostics;
use plantroom_base::project::{Project, Span};
use plantroom_frontend::ir::Term;
use plantroom_vm::Slot;

use super::syntax::{Operand, Value};
use super::{files_with, parser};

/// The fewest columns before the outputs.
const LEAST_COLUMNS: u32 = 3;

#[derive(Clone, Default)]
pub struct Ladder {
    pub rungs: Vec<Rung>,
    /// The outputs stand in this column, with the right rail after them.
    pub last_column: u32,
    /// The names of the values that it shows, within their program.
    pub values: Vec<String>,
}

#[derive(Clone, Default)]
pub struct Rung {
    pub span: Span,
    /// The labels, and then the comments, that stand above its statement.
    pub labels: Vec<String>,
    pub comment: String,
    pub rows: u32,
    pub parts: Vec<Part>,
    pub wires: Vec<Wire>,
    nodes: usize,
    subroutine: Option<String>,
}

/// It fills one column, from `row` down.
#[derive(Clone)]
pub struct Part {
    /// None for an output.
    pub column: Option<u32>,
    pub row: u32,
    pub shape: Shape,
    pub title: String,
    /// Its own live value, as a place in [`Ladder::values`].
    pub value: Option<usize>,
    /// A box's operands.
    pub lines: Vec<(String, Option<usize>)>,
    /// The nodes on its two sides.
    pub from: usize,
    pub to: usize,
    test: Option<Term>,
    leads: Option<Lead>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Contact,
    NegatedContact,
    /// A box that passes power while its comparison holds.
    Comparison,
    Inverter,
    /// With the letter that stands in it, if any.
    Coil(&'static str),
    Box,
}

/// Where the scan goes on when an output has power.
#[derive(Clone)]
enum Lead {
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

impl Ladder {
    /// Of the program that the file at `path` is a part of. Statements with errors are left out.
    pub fn of<L>(project: &Project<L>, path: &str) -> Self {
        let files = project.find(path).map(|file| files_with(project, file)).unwrap_or_default();
        let program = parser::parse(&files, &mut Diagnostics::default());
        let mut ladder = Self::default();
        rungs::draw(&mut ladder, &program, &files);
        let columns = ladder
            .rungs
            .iter()
            .flat_map(|rung| &rung.wires)
            .map(|wire| wire.to.0.unwrap_or(wire.from.0));
        Self { last_column: columns.fold(LEAST_COLUMNS, Ord::max), ..ladder }
    }

    /// For each rung, which of its nodes have power, given [`Self::values`] as a scan has left them. Node 0
    /// is the left rail, which has none where the scan passes the rung over.
    pub fn power(&self, values: &[f64]) -> Vec<Vec<bool>> {
        let (mut called, mut skipping, mut within) = (BTreeSet::new(), None::<&Lead>, &None);
        let mut all = Vec::new();
        for rung in &self.rungs {
            let has_label =
                |name: &str| rung.labels.iter().any(|label| label.eq_ignore_ascii_case(name));
            if std::mem::replace(&mut within, &rung.subroutine) != &rung.subroutine
                || matches!(skipping, Some(Lead::Jump(name)) if has_label(name))
            {
                skipping = None;
            }
            let mut powered = vec![false; rung.nodes];
            powered[0] = skipping.is_none()
                && within.as_ref().is_none_or(|name| called.contains(&name.to_uppercase()));
            for part in &rung.parts {
                let passes = match part.shape {
                    Shape::Inverter => powered[0] && !powered[part.from],
                    _ => {
                        powered[part.from]
                            && part.test.as_ref().is_none_or(|test| test.evaluate(values) != 0.0)
                    }
                };
                powered[part.to] |= passes;
                match &part.leads {
                    Some(Lead::Call(name)) if passes => _ = called.insert(name.to_uppercase()),
                    Some(lead) if passes => skipping = skipping.or(Some(lead)),
                    _ => {}
                }
            }
            all.push(powered);
        }
        all
    }

    fn value(&mut self, operand: Operand) -> Option<usize> {
        let name = operand.target()?.object.to_string();
        self.values.iter().position(|known| *known == name).or_else(|| {
            self.values.push(name);
            Some(self.values.len() - 1)
        })
    }

    /// A term over [`Self::values`].
    fn term(&mut self, operand: Operand) -> Term {
        match operand.value {
            Value::Number(number) => number.into(),
            Value::Object(_) => Slot::at(self.value(operand).unwrap_or_default()).into(),
        }
    }
}

impl Part {
    fn new(shape: Shape, title: String) -> Self {
        Self {
            column: None,
            row: 0,
            shape,
            title,
            value: None,
            lines: Vec::new(),
            from: 0,
            to: 0,
            test: None,
            leads: None,
        }
    }

    /// A row has room for a box with two lines.
    pub fn rows(&self) -> u32 {
        (self.lines.len() as u32 + 2).div_ceil(4)
    }
}
