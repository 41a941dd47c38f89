//! The nodes and wires of a function-block diagram.

use plantroom_abelko::diagram::read::join;
use plantroom_abelko::diagram::{Circuit, Diagram, FeedSource, Kind, PinType};
use plantroom_base::project::File;
use plantroom_model::manifest::drawing::Drawing;

use super::Scene;
use super::node::{Node, Pin, Shape, Wire};
use crate::survey::Survey;

impl Scene {
    /// With nothing placed or routed yet. The drawing says where the user has put things.
    pub(super) fn of_diagram(survey: &Survey, file: File) -> (Self, Drawing) {
        let diagram = Diagram::read(file);
        let mut scene = Self { is_readable: diagram.is_readable, ..Self::default() };
        {
            let circuit = Circuit::new(&diagram, &survey.palette);
            scene.add_blocks(&diagram, &circuit);
            scene.add_feeds(&circuit);
        }
        scene.assign_diagram_spans(&diagram);
        (scene, diagram.drawing)
    }

    /// A block of an unknown type is shown too, with no pins.
    fn add_blocks(&mut self, diagram: &Diagram, circuit: &Circuit) {
        for (block, block_type) in diagram.blocks.iter().zip(&circuit.types) {
            let name = &block.name.value;
            let type_name = &block.type_name.value;
            let kind = Kind::of(type_name);
            let mut node = Node::new(name, Shape::Block(kind), type_name, block.name.span);
            node.spans.push(block.type_name.span);
            if let Some(block_type) = block_type {
                node.help = block_type.help.clone();
                node.definition = block_type.definition;
                node.inputs = pins(name, kind, &block_type.inputs);
                node.outputs = pins(name, kind, &block_type.outputs);
            }
            self.nodes.push(node);
        }
    }

    /// Tells each input what feeds it. A constant needs no wire.
    fn add_feeds(&mut self, circuit: &Circuit) {
        for feed in circuit.feeds.iter().flatten() {
            let input = &mut self.nodes[feed.sink.block].inputs[feed.sink.pin];
            input.source = Some(match feed.source {
                FeedSource::Pin(source) => Ok(source.text.value.clone()),
                FeedSource::Constant(number) => Err(number),
            });
            if let FeedSource::Pin(source) = feed.source {
                self.wires.push(Wire {
                    from: (source.block, source.pin),
                    to: (feed.sink.block, feed.sink.pin),
                    is_delayed: feed.is_delayed,
                    corners: Vec::new(),
                    is_bundled: false,
                });
            }
        }
    }

    /// An error at either end of a wire is marked on the block that it feeds.
    fn assign_diagram_spans(&mut self, diagram: &Diagram) {
        let mut spans = Vec::new();
        for wire in &diagram.wires {
            spans.push((wire.sink.value.clone(), wire.sink.span));
            if let Some(source) = wire.source.pin() {
                spans.push((wire.sink.value.clone(), source.span));
            }
        }
        spans.extend(diagram.drawing.names().map(|name| (name.value, name.span)));
        self.assign_spans(spans);
    }
}

fn pins(block: &str, kind: Kind, types: &[PinType]) -> Vec<Pin> {
    let pin = |pin: &PinType| Pin {
        label: pin.name.clone(),
        end: join(block, &pin.name),
        value: kind.value_on(block, &pin.name),
        help: pin.help.clone(),
        source: None,
    };
    types.iter().map(pin).collect()
}
