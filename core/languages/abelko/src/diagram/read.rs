//! A `.fbd` file, as it is written. Whether its types and pins exist is not looked at here.

use plantroom_base::diagnostic::{Code, Diagnostic, Diagnostics};
use plantroom_base::project::{File, Span, Spanned};
use plantroom_model::manifest::drawing::Drawing;
use plantroom_model::manifest::reader::{self, Field, Table};

use crate::script::name::check_name;

/// The version of the file format.
pub const FORMAT: u32 = 1;

const MAX_BLOCKS: usize = 2000;

const MAX_WIRES: usize = 10_000;

/// As much of a diagram as is sound.
#[derive(Debug, Default)]
pub struct Diagram {
    /// False where the file is no TOML, or is of a later format.
    pub is_readable: bool,
    pub name: Spanned<String>,
    pub description: String,
    pub blocks: Vec<Block>,
    pub wires: Vec<Wire>,
    /// Where things stand, and the comments. It has no effect on what runs.
    pub drawing: Drawing,
    pub faults: Vec<Diagnostic>,
}

/// `Name = "Type"`
#[derive(Debug)]
pub struct Block {
    pub name: Spanned<String>,
    pub type_name: Spanned<String>,
}

/// `"Block.Input" = source`
#[derive(Debug)]
pub struct Wire {
    pub sink: Spanned<String>,
    pub source: Source,
}

/// What a wire gives its input.
#[derive(Debug)]
pub enum Source {
    Pin(Spanned<String>),
    Constant(f64),
}

impl Diagram {
    /// It never fails: what is wrong is left out, and is among the faults.
    pub fn read(file: File) -> Self {
        let mut faults = Diagnostics::default();
        let diagram = reader::read_file(file, FORMAT, &mut faults, read_root);
        let mut diagram = Self { faults: faults.into_sorted(), ..diagram.unwrap_or_default() };
        if diagram.name.value.is_empty() {
            diagram.name = Spanned { value: "Diagram".to_owned(), span: Span::new(file.id, 0..0) };
        }
        diagram
    }

    /// Every place that names a block or starts with a block's name, but for its declaration.
    pub fn uses(&self) -> Vec<Spanned<String>> {
        let mut uses = Vec::new();
        for wire in &self.wires {
            uses.push(wire.sink.clone());
            uses.extend(wire.source.pin().cloned());
        }
        uses.extend(self.drawing.names());
        uses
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

/// A wire's end, from its block and its pin.
pub fn join(block: &str, pin: &str) -> String {
    if pin.is_empty() { block.to_owned() } else { format!("{block}.{pin}") }
}

fn read_root(root: &mut Table) -> Option<Diagram> {
    Some(Diagram {
        is_readable: true,
        name: diagram_name(root).unwrap_or_default(),
        description: root.text("description"),
        blocks: root.limited("blocks", MAX_BLOCKS).into_iter().filter_map(block).collect(),
        wires: root.limited("wires", MAX_WIRES).into_iter().filter_map(wire).collect(),
        drawing: Drawing::read(root),
        faults: Vec::new(),
    })
}

fn diagram_name(root: &mut Table) -> Option<Spanned<String>> {
    let field = root.require("name", "\"Heating\"")?;
    checked_name(field, field.spanned_text()?)
}

fn block(field: Field) -> Option<Block> {
    let name = checked_name(field, field.spanned_key())?;
    Some(Block { name, type_name: field.spanned_text()? })
}

/// A diagram's names become its script's, so they follow UltraScript's rules.
fn checked_name(field: Field, name: Spanned<String>) -> Option<Spanned<String>> {
    if let Err(error) = check_name(&name.value) {
        field.report(Diagnostic::new(Code::WrongValue, name.span, error.to_string()));
        return None;
    }
    Some(name)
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
