//! What lies under the pointer. It is worked out from the scene, and not from the page's elements.

use plantroom_core::diagram::edit::wire_name;
use plantroom_core::diagram::scene::{Node, Pin, Scene, Wire};
use plantroom_core::diagram::{Point, Rectangle};

/// How near counts as on a wire.
const WIRE_REACH: i32 = 5;

/// A pin comes with its place.
pub enum Hit<'s> {
    Input(&'s Pin, Point),
    Output(&'s Pin, Point),
    Node(&'s Node),
    /// By its name in a selection.
    Wire(String),
    Nothing,
}

/// A pin goes before a node, and a node before a wire. `reach` is how near counts as on a pin.
pub fn hit(scene: &Scene, at: Point, reach: i32) -> Hit<'_> {
    let spot = Rectangle::between(at, at);
    if let Some(pin) = nearest_pin(scene, at, reach) {
        return pin;
    }
    // What is drawn last lies on top.
    if let Some(node) = scene.nodes.iter().rev().find(|node| node.bounds().overlaps(spot)) {
        return Hit::Node(node);
    }
    if let Some(wire) = scene.wires.iter().rev().find(|wire| passes_near(wire, spot)) {
        let (node, input) = wire.to;
        return Hit::Wire(wire_name(&scene.nodes[node].inputs[input].end));
    }
    Hit::Nothing
}

fn nearest_pin(scene: &Scene, at: Point, reach: i32) -> Option<Hit<'_>> {
    let mut nearest = None;
    let mut least_distance = reach + 1;
    let mut consider = |place: Point, hit| {
        let distance = (place.0 - at.0).abs().max((place.1 - at.1).abs());
        if distance < least_distance {
            least_distance = distance;
            nearest = Some(hit);
        }
    };
    for node in scene.nodes.iter().rev() {
        if !node.bounds().grown(reach + 1).overlaps(Rectangle::between(at, at)) {
            continue;
        }
        for (index, pin) in node.inputs.iter().enumerate() {
            let place = node.input_at(index);
            consider(place, Hit::Input(pin, place));
        }
        for (index, pin) in node.outputs.iter().enumerate() {
            let place = node.output_at(index);
            consider(place, Hit::Output(pin, place));
        }
    }
    nearest
}

/// Each stretch of a wire is level or upright, so it is a thin rectangle.
fn passes_near(wire: &Wire, spot: Rectangle) -> bool {
    // A click on a bundle must not pick one of its wires by chance.
    let shared = if wire.is_bundled { wire.corners.len() - 2 } else { 0 };
    let mut stretches =
        wire.corners.windows(2).skip(shared).map(|ends| Rectangle::between(ends[0], ends[1]));
    stretches.any(|stretch| stretch.grown(WIRE_REACH).overlaps(spot))
}
