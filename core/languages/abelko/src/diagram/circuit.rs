//! Finds each block's type and each wire's pins, and from those the order in which the blocks run.
//!
//! Both the script and the canvas are made from this, so they agree on which wires are delayed.

use std::collections::BTreeMap;

use plantroom_base::diagnostic::{Code, Diagnostic, Diagnostics};
use plantroom_base::project::Spanned;
use plantroom_base::suggest;

use super::block_type::BlockType;
use super::order::Flow;
use super::palette::Palette;
use super::read::{Block, Diagram, Source, join, split};

/// A diagram's wires, with their ends found. Blocks are numbered as the file lists them.
pub struct Circuit<'d> {
    /// Each block's type; none where it is unknown.
    pub types: Vec<Option<&'d BlockType>>,
    /// For each block, the wires into it, in the order of its pins.
    pub feeds: Vec<Vec<Feed<'d>>>,
    pub order: Vec<usize>,
    pub faults: Vec<Diagnostic>,
}

/// A wire that is sound at both ends.
#[derive(Clone)]
pub struct Feed<'d> {
    pub sink: End<'d>,
    pub source: FeedSource<'d>,
    /// Whether it closes a loop, and so carries the value of the tick before.
    pub is_delayed: bool,
}

#[derive(Clone, Copy)]
pub enum FeedSource<'d> {
    Pin(End<'d>),
    Constant(f64),
}

/// One pin of one block.
#[derive(Clone, Copy)]
pub struct End<'d> {
    pub block: usize,
    /// Its place among the block's inputs, or among its outputs.
    pub pin: usize,
    /// As the wire writes it.
    pub text: &'d Spanned<String>,
}

/// Which of a block's pins a wire's end must be among.
#[derive(Clone, Copy, strum::Display)]
#[strum(serialize_all = "lowercase")]
enum Side {
    Input,
    Output,
}

impl<'d> Circuit<'d> {
    pub fn new(diagram: &'d Diagram, palette: &'d Palette) -> Self {
        let count = diagram.blocks.len();
        let mut circuit = Self {
            types: Vec::new(),
            feeds: vec![Vec::new(); count],
            order: Vec::new(),
            faults: Vec::new(),
        };
        circuit.find_types(diagram, palette);
        circuit.connect(diagram);
        circuit
    }

    fn find_types(&mut self, diagram: &Diagram, palette: &'d Palette) {
        // Of two types with one name, the first counts.
        let mut known = BTreeMap::new();
        for block_type in palette.all() {
            known.entry(block_type.name.as_str()).or_insert(block_type);
        }
        for Block { type_name, .. } in &diagram.blocks {
            let found = known.get(type_name.value.as_str()).copied();
            if found.is_none() && self.has_room_for_faults() {
                let message = format!("there is no block type `{}`", type_name.value);
                let unknown = Diagnostic::new(Code::UnknownApplication, type_name.span, message)
                    .help("add its file to the project")
                    .suggest_quoted(&type_name.value, known.keys().copied());
                self.faults.push(unknown);
            }
            self.types.push(found);
        }
    }

    /// Wires are taken in the order of the file, which decides which one of a loop is delayed.
    fn connect(&mut self, diagram: &'d Diagram) {
        let mut numbers = BTreeMap::new();
        for (number, block) in diagram.blocks.iter().enumerate() {
            numbers.insert(block.name.value.as_str(), number);
        }
        let mut flow = Flow::new(diagram.blocks.len());
        for wire in &diagram.wires {
            let sink = self.end(&wire.sink, Side::Input, &numbers);
            let source = match &wire.source {
                Source::Pin(text) => self.end(text, Side::Output, &numbers).map(FeedSource::Pin),
                Source::Constant(number) => Some(FeedSource::Constant(*number)),
            };
            let (Some(sink), Some(source)) = (sink, source) else { continue };
            let is_delayed = match source {
                FeedSource::Pin(source) => flow.connect(source.block, sink.block),
                FeedSource::Constant(_) => false,
            };
            self.feeds[sink.block].push(Feed { sink, source, is_delayed });
        }
        for feeds in &mut self.feeds {
            feeds.sort_by_key(|feed| feed.sink.pin);
        }
        self.order = flow.order();
    }

    /// The pin that `text` names. A block of an unknown type has been reported, so its wires are dropped quietly.
    fn end(
        &mut self,
        text: &'d Spanned<String>,
        side: Side,
        numbers: &BTreeMap<&str, usize>,
    ) -> Option<End<'d>> {
        let (name, _) = split(&text.value);
        let Some(&block) = numbers.get(name) else {
            if self.has_room_for_faults() {
                let hint = suggest::hint(name, numbers.keys().copied());
                let message = format!("there is no block `{name}`{hint}");
                let help = "a wire is written `\"Block.Input\" = \"Block.Output\"`";
                self.faults.push(Diagnostic::new(Code::WrongWire, text.span, message).help(help));
            }
            return None;
        };
        let block_type = self.types[block]?;
        let pins = match side {
            Side::Input => &block_type.inputs,
            Side::Output => &block_type.outputs,
        };
        let ends: Vec<_> = pins.iter().map(|pin| join(name, &pin.name)).collect();
        if let Some(pin) = ends.iter().position(|end| *end == text.value) {
            return Some(End { block, pin, text });
        }
        if self.has_room_for_faults() {
            self.faults.push(no_such_pin(text, side, &ends));
        }
        None
    }

    /// A suggestion takes a search, so none is made for a fault that nobody will see.
    fn has_room_for_faults(&self) -> bool {
        self.faults.len() < Diagnostics::LIMIT
    }
}

/// `ends` are those that the block has on that side.
fn no_such_pin(text: &Spanned<String>, side: Side, ends: &[String]) -> Diagnostic {
    let (name, pin) = split(&text.value);
    let message = if pin.is_empty() {
        format!("`{name}` is not an {side}")
    } else {
        format!("`{name}` has no {side} `{pin}`")
    };
    let choices = || ends.iter().map(String::as_str);
    let help = if ends.is_empty() {
        format!("it has no {side}s")
    } else {
        format!("write {}", suggest::list(choices()))
    };
    Diagnostic::new(Code::WrongWire, text.span, message)
        .help(help)
        .suggest_quoted(&text.value, choices())
}
