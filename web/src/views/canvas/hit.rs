//! What lies under the pointer.

use plantroom_core::diagram::edit::wire_name;
use plantroom_core::diagram::scene::{Node, Pin, Scene};
use plantroom_core::diagram::{Point, Rectangle};

pub enum Hit<'s> {
    Input(&'s Pin, Point),
    Output(&'s Pin, Point),
    Node(&'s Node),
    /// By its name in a selection.
    Wire(String),
    Nothing,
}

/// `reach` is how near counts as on a pin.
pub fn hit(scene: &Scene, at: Point, reach: i32) -> Hit<'_> {
    let spot = Rectangle::between(at, at);
    let near =
        || scene.nodes.iter().rev().filter(|node| node.bounds().grown(reach + 1).overlaps(spot));
    let distance = |pin: Point| (pin.0 - at.0).abs().max((pin.1 - at.1).abs());
    let pins = near().flat_map(|node| {
        let inputs = node.inputs.iter().enumerate().map(|(index, pin)| {
            (distance(node.input_at(index)), Hit::Input(pin, node.input_at(index)))
        });
        let outputs = node.outputs.iter().enumerate().map(|(index, pin)| {
            (distance(node.output_at(index)), Hit::Output(pin, node.output_at(index)))
        });
        inputs.chain(outputs)
    });
    let pin = pins
        .filter(|(distance, _)| *distance <= reach)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, hit)| hit);
    let node = || near().find(|node| node.bounds().overlaps(spot)).map(Hit::Node);
    let wire = || {
        let is_on = |corners: &[Point]| {
            corners
                .windows(2)
                .any(|pair| Rectangle::between(pair[0], pair[1]).grown(5).overlaps(spot))
        };
        let wire = scene.wires.iter().rev().find(|wire| is_on(&wire.corners))?;
        Some(Hit::Wire(wire_name(&scene.nodes[wire.to.0].inputs[wire.to.1].end)))
    };
    pin.or_else(node).or_else(wire).unwrap_or(Hit::Nothing)
}
