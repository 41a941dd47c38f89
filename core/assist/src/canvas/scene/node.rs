//! The things in a scene, and their sizes. The IDE draws them to these measures, and finds clicks by them.

use plantroom_abelko::diagram::Kind;
use plantroom_base::number;
use plantroom_base::project::Span;
use plantroom_model::manifest::drawing::Point;

use crate::canvas::rectangle::Rectangle;

/// The pixels between the lines of the grid, and between a node's pins.
pub const GRID: i32 = 20;
/// The characters in a line of a comment.
const COMMENT_WIDTH: usize = 44;
/// No font can be measured here, so every character is taken to be this many pixels wide.
const CHARACTER_WIDTH: i32 = 7;
/// The pixels beside a node's text, on both sides together.
const PADDING: i32 = 24;

/// A block, a program, a device or a comment.
#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub name: String,
    pub shape: Shape,
    /// Its type, or a comment's text.
    pub caption: String,
    pub help: String,
    /// Its top left corner.
    pub at: Point,
    pub inputs: Vec<Pin>,
    pub outputs: Vec<Pin>,
    /// What it is an instance of.
    pub definition: Option<Span>,
    /// The places in the file that are about it, for errors to be marked on it.
    pub spans: Vec<Span>,
}

/// How a node is drawn. A program is a block too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Block(Kind),
    Device,
    Comment,
}

/// An input or an output of a node.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Pin {
    pub label: String,
    /// What a wire calls it.
    pub end: String,
    /// Its value's name, within the diagram's instance.
    pub value: Option<String>,
    pub help: String,
    /// For an input, what feeds it: `Ok` with an output's `end`, or `Err` with a constant.
    pub source: Option<Result<String, f64>>,
}

/// From an output to an input.
#[derive(Clone, Debug, PartialEq)]
pub struct Wire {
    /// Each is a node and one of its pins.
    pub from: (usize, usize),
    pub to: (usize, usize),
    /// Whether it carries the previous tick's value.
    pub is_delayed: bool,
    pub corners: Vec<Point>,
    /// Whether it runs in a [`Bundle`]. Only its last stretch is then its own.
    pub is_bundled: bool,
}

/// The way that several wires from one node to another share.
#[derive(Clone, Debug, PartialEq)]
pub struct Bundle {
    /// Nodes.
    pub from: usize,
    pub to: usize,
    /// How many wires it holds.
    pub count: usize,
    /// The upright that gathers them, their level way, and the upright that spreads them.
    pub stretches: [[Point; 2]; 3],
}

/// The nearest line of the grid.
pub fn snap(coordinate: i32) -> i32 {
    (coordinate + GRID / 2).div_euclid(GRID) * GRID
}

impl Node {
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
                let is_full = line.chars().count() + word.chars().count() >= COMMENT_WIDTH;
                if !line.is_empty() && is_full {
                    lines.push(std::mem::take(&mut line));
                }
                if !line.is_empty() {
                    line.push(' ');
                }
                line.push_str(word);
            }
            lines.push(line);
        }
        lines
    }

    /// Its outline, which is as large as its text and its pins need.
    pub fn bounds(&self) -> Rectangle {
        if self.shape == Shape::Comment {
            let lines = self.lines();
            let characters = lines.iter().map(|line| length(line)).max().unwrap_or(0);
            let rows = lines.len().clamp(1, 1000) as i32;
            return self.outline(characters, 0, rows * GRID + 12);
        }
        if self.is_terminal() {
            // It is centred on its pin, which is one line of the grid down.
            return self.outline(length(&self.name) + 2, GRID / 2 - 2, GRID + 4);
        }
        let heading = length(&self.name).max(length(&self.caption));
        let pins = longest(&self.inputs) + longest(&self.outputs);
        // The name and the caption take a row each.
        let rows = 2 + self.inputs.len().max(self.outputs.len()) as i32;
        self.outline(heading.max(pins), 0, rows * GRID + 14)
    }

    /// Where a wire ends at one of its inputs.
    pub fn input_at(&self, pin: usize) -> Point {
        (self.at.0, self.pin_level(pin))
    }

    /// Where a wire starts at one of its outputs.
    pub fn output_at(&self, pin: usize) -> Point {
        (self.bounds().right, self.pin_level(pin))
    }

    /// With no pins and no place yet.
    pub(super) fn new(name: &str, shape: Shape, caption: &str, span: Span) -> Self {
        Self {
            name: name.to_owned(),
            shape,
            caption: caption.to_owned(),
            help: String::new(),
            at: (0, 0),
            inputs: Vec::new(),
            outputs: Vec::new(),
            definition: None,
            spans: vec![span],
        }
    }

    /// `top` is counted from the node's place.
    fn outline(&self, characters: i32, top: i32, height: i32) -> Rectangle {
        let width = snap(characters * CHARACTER_WIDTH + PADDING).max(4 * GRID);
        let (x, y) = self.at;
        Rectangle::between((x, y + top), (x + width, y + top + height))
    }

    /// Pins lie on the grid, so that wires can run straight.
    fn pin_level(&self, pin: usize) -> i32 {
        let row = if self.is_terminal() { 1 } else { 3 + pin as i32 };
        self.at.1 + GRID * row
    }
}

impl Pin {
    /// Its label, with its constant.
    pub fn text(&self) -> String {
        match self.source {
            Some(Err(constant)) => format!("{} = {}", self.label, number::exact(constant)),
            _ => self.label.clone(),
        }
    }
}

/// In characters, and bounded so that no coordinate overflows.
fn length(text: &str) -> i32 {
    text.chars().count().min(200) as i32
}

fn longest(pins: &[Pin]) -> i32 {
    pins.iter().map(|pin| length(&pin.text())).max().unwrap_or(0)
}
