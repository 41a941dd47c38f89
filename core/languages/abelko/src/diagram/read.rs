//! A `.fbd` file, as it is written.

use plantroom_base::diagnostic::{Code, Diagnostic, Diagnostics};
use plantroom_base::project::{File, Span, Spanned};
use plantroom_model::manifest::drawing::Drawing;
use plantroom_model::manifest::reader;
use plantroom_model::manifest::reader::{Field, Table};

use super::{BlockType, Kind, Palette, PinType};
use crate::ultra;

pub const FORMAT: u32 = 1;
const MAX_BLOCKS: usize = 2000;
const MAX_WIRES: usize = 10_000;

/// As much of a diagram as is sound.
#[derive(Debug, Default)]
pub struct Diagram {
    pub is_readable: bool,
    pub name: Spanned<String>,
    pub description: String,
    pub blocks: Vec<Block>,
    pub wires: Vec<Wire>,
    pub drawing: Drawing,
    pub faults: Vec<Diagnostic>,
}

#[derive(Debug)]
pub struct Block {
    pub name: Spanned<String>,
    pub type_name: Spanned<String>,
}

#[derive(Debug)]
pub struct Wire {
    pub sink: Spanned<String>,
    pub source: Source,
}

#[derive(Debug)]
pub enum Source {
    Pin(Spanned<String>),
    Constant(f64),
}

impl Diagram {
    pub fn read(file: File) -> Self {
        let mut faults = Diagnostics::default();
        let diagram = reader::read_file(file, FORMAT, &mut faults, read_root);
        let mut diagram = Self { faults: faults.into_sorted(), ..diagram.unwrap_or_default() };
        if diagram.name.value.is_empty() {
            diagram.name = Spanned { value: "Diagram".to_owned(), span: Span::new(file.id, 0..0) };
        }
        diagram
    }

    /// Its inputs and outputs are its pins, in the order of the file.
    pub fn block_type(&self) -> BlockType {
        let pins = |kind| {
            let blocks =
                self.blocks.iter().filter(|block| Kind::of(&block.type_name.value) == kind);
            blocks.map(|block| PinType::named(&block.name.value)).collect()
        };
        BlockType {
            name: self.name.value.clone(),
            kind: Kind::Application,
            heading: Palette::OWN,
            help: self.description.clone(),
            inputs: pins(Kind::Input),
            outputs: pins(Kind::Output),
            definition: Some(self.name.span),
        }
    }

    /// Every place that names a block or starts with a block's name, but for its declaration.
    pub fn uses(&self) -> impl Iterator<Item = Spanned<String>> {
        let ends = self.wires.iter().flat_map(|wire| [Some(&wire.sink), wire.source.pin()]);
        ends.flatten().cloned().chain(self.drawing.names())
    }
}

impl Source {
    pub fn pin(&self) -> Option<&Spanned<String>> {
        if let Self::Pin(end) = self { Some(end) } else { None }
    }
}

/// The block and the pin of a wire's end.
pub fn split(end: &str) -> (&str, &str) {
    end.split_once('.').unwrap_or((end, ""))
}

fn read_root(root: &mut Table) -> Option<Diagram> {
    let name =
        root.require("name", "\"Heating\"").and_then(|field| name(field, field.spanned_text()?));
    let block = |field: Field| {
        Some(Block {
            name: self::name(field, field.spanned_key())?,
            type_name: field.spanned_text()?,
        })
    };
    Some(Diagram {
        is_readable: true,
        name: name.unwrap_or_default(),
        description: root.text("description"),
        blocks: root.limited("blocks", MAX_BLOCKS).into_iter().filter_map(block).collect(),
        wires: root.limited("wires", MAX_WIRES).into_iter().filter_map(wire).collect(),
        drawing: Drawing::read(root),
        faults: Vec::new(),
    })
}

fn name(field: Field, name: Spanned<String>) -> Option<Spanned<String>> {
    let refuse = |message| field.report(Diagnostic::new(Code::WrongValue, name.span, message));
    ultra::check_name(&name.value).map_err(refuse).ok().map(|()| name)
}

fn wire(field: Field) -> Option<Wire> {
    let source = match field.as_text() {
        Some(_) => Source::Pin(field.spanned_text()?),
        None if field.is_table() => {
            return field.refuse("a name with a dot needs quotes: `\"Valve.In\" = \"Loop.Out\"`");
        }
        None => Source::Constant(field.number()?),
    };
    Some(Wire { sink: field.spanned_key(), source })
}
