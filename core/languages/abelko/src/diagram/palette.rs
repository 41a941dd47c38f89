//! The types of block that a project's diagrams can use: the resources, its own applications and the standard blocks.

use std::sync::LazyLock;

use plantroom_base::project::{File, Project};

use super::block_type;
use super::block_type::{BlockType, Kind, PinType};
use super::read::Diagram;
use crate::dialect::Dialect;
use crate::script::editor::comment_on;
use crate::script::syntax::{Application, ResourceKind};
use crate::ultra::{parser, standard_blocks};

/// The default has none of a project's own.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Palette {
    own: Vec<BlockType>,
}

static RESOURCES: LazyLock<Vec<BlockType>> = LazyLock::new(|| block_type::resources().collect());

static STANDARD: LazyLock<Vec<BlockType>> = LazyLock::new(|| {
    standard_blocks::files().flat_map(|(heading, file)| script_blocks(file, heading)).collect()
});

impl Palette {
    /// The heading of the project's own blocks.
    pub const OWN: &str = "This project";

    pub fn of<L>(project: &Project<L>) -> Self {
        let mut own = Vec::new();
        for file in project.iter() {
            match Dialect::of_path(file.path) {
                Some(Dialect::Ultra) => own.extend(script_blocks(file, Self::OWN)),
                Some(Dialect::Diagram) => own.push(diagram_block(&Diagram::read(file))),
                Some(Dialect::Wmpro) | None => {}
            }
        }
        Self { own }
    }

    /// The resources, the project's own blocks, and the standard blocks that those do not hide.
    pub fn all(&self) -> impl Iterator<Item = &BlockType> {
        let is_visible = |block: &&BlockType| self.own.iter().all(|own| own.name != block.name);
        RESOURCES.iter().chain(&self.own).chain(STANDARD.iter().filter(is_visible))
    }

    pub fn find(&self, name: &str) -> Option<&BlockType> {
        self.all().find(|block| block.name == name)
    }
}

/// Each application of a file, as a block. Its comments are the help.
fn script_blocks(file: File, heading: &'static str) -> Vec<BlockType> {
    let mut blocks = Vec::new();
    for application in parser::parse(file).tree.applications {
        let name = application.name;
        if name.text.is_empty() {
            continue;
        }
        blocks.push(BlockType {
            name: name.text.to_owned(),
            kind: Kind::Application,
            heading,
            help: comment_on(file.text, name.span.start as usize),
            inputs: script_pins(&application, ResourceKind::Input, file),
            outputs: script_pins(&application, ResourceKind::Output, file),
            definition: Some(name.span),
        });
    }
    blocks
}

fn script_pins(application: &Application, kind: ResourceKind, file: File) -> Vec<PinType> {
    let mut pins = Vec::new();
    for declaration in &application.declarations {
        if declaration.kind == kind {
            let comment = comment_on(file.text, declaration.name.span.start as usize);
            pins.push(PinType::described(declaration.name.text, &comment));
        }
    }
    pins
}

/// A diagram's inputs and outputs are its pins, in the order of the file.
fn diagram_block(diagram: &Diagram) -> BlockType {
    let pins = |kind| {
        let blocks = diagram.blocks.iter().filter(|block| Kind::of(&block.type_name.value) == kind);
        blocks.map(|block| PinType::named(&block.name.value)).collect()
    };
    BlockType {
        name: diagram.name.value.clone(),
        kind: Kind::Application,
        heading: Palette::OWN,
        help: diagram.description.clone(),
        inputs: pins(Kind::Input),
        outputs: pins(Kind::Output),
        definition: Some(diagram.name.span),
    }
}
