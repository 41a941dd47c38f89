//! The drawing of each kind of symbol.
//!
//! A shape is SVG path data on a square from -10 to 10, in absolute commands. Each pair with a comma is scaled to the
//! symbol's size, so lines keep their width however a symbol is stretched. What flows, flows to the right.

use plantroom_core::picture::{Spot, SymbolKind};

const SQUARE: &str = "M -10,-10 L 10,-10 L 10,10 L -10,10 Z";
const CIRCLE: &str = "M -10,0 A 10,10 0 1 0 10,0 A 10,10 0 1 0 -10,0 Z";
const VESSEL: &str = "M -10,-8 C -10,-10.6 10,-10.6 10,-8 L 10,8 C 10,10.6 -10,10.6 -10,8 Z";
const TWO_PORTS: &str = "M -10,-5.5 L 0,0 L -10,5.5 Z M 10,-5.5 L 0,0 L 10,5.5 Z";
const THREE_PORTS: &str = "M -10,-5 L 0,0 L -10,5 Z M 10,-5 L 0,0 L 10,5 Z M -5,10 L 0,0 L 5,10 Z";
const ACTUATOR: &str = "M 0,0 L 0,-6 M -3.5,-6 L 3.5,-6 L 3.5,-10 L -3.5,-10 Z";

/// The parts of a drawing, from the bottom up. A part that a kind lacks is empty.
pub struct Shape {
    /// It hides the pipes that pass under it.
    pub body: &'static str,
    /// It is filled while the symbol runs, or up to its position.
    pub active: &'static str,
    pub lines: &'static str,
    /// It turns from across the flow to along it.
    pub blade: &'static str,
}

/// None for a kind that is a box, a line, a text or an image.
pub fn shape_of(kind: SymbolKind) -> Option<Shape> {
    let shape = |body, active, lines| Some(Shape { body, active, lines, blade: "" });
    match kind {
        SymbolKind::Boiler => shape(
            SQUARE,
            "M 0.6,-3.4 C 1,-0.6 4.6,0.8 4.6,4 C 4.6,8.6 -4.6,8.6 -4.6,4 C -4.6,2.2 -3.4,1.2 -2.6,0.2 \
             C -2.4,1.2 -1.8,1.8 -1.2,2 C -1.6,0 -1,-2.2 0.6,-3.4 Z",
            "M -10,-5.5 L 10,-5.5 M 3,-7.8 L 7,-7.8",
        ),
        SymbolKind::HeatPump => shape(
            SQUARE,
            "M -3.9,-5.2 L 6.1,-2.2 L 6.1,2.2 L -3.9,5.2 Z",
            "M -6.5,0 A 6.5,6.5 0 1 0 6.5,0 A 6.5,6.5 0 1 0 -6.5,0",
        ),
        SymbolKind::Exchanger => {
            shape(SQUARE, "M 0,-10 L 10,0 L 0,10 L -10,0 Z", "M -5,-5 L 5,5 M -5,5 L 5,-5")
        }
        SymbolKind::Tank => shape(VESSEL, VESSEL, "M 6,-4 L 10,-4 M 6,0 L 10,0 M 6,4 L 10,4"),
        SymbolKind::Pump => shape(CIRCLE, "M -5,-8.66 L 10,0 L -5,8.66 Z", ""),
        SymbolKind::Valve => shape(TWO_PORTS, TWO_PORTS, ACTUATOR),
        SymbolKind::MixingValve => shape(THREE_PORTS, THREE_PORTS, ACTUATOR),
        SymbolKind::Damper => Some(Shape {
            body: SQUARE,
            active: "",
            lines: "M -1.4,0 A 1.4,1.4 0 1 0 1.4,0 A 1.4,1.4 0 1 0 -1.4,0",
            blade: "M 0,-8 L 0,8",
        }),
        SymbolKind::Fan => shape(
            CIRCLE,
            "M 0,0 C -6,-10.4 6,-10.4 0,0 Z M 0,0 C 12,0 6,10.4 0,0 Z M 0,0 C -6,10.4 -12,0 0,0 Z",
            "",
        ),
        SymbolKind::Coil => shape(SQUARE, SQUARE, "M -10,10 L 10,-10"),
        SymbolKind::Filter => {
            shape(SQUARE, "", "M -5,-10 L 5,-6.7 L -5,-3.3 L 5,0 L -5,3.3 L 5,6.7 L -5,10")
        }
        SymbolKind::Sensor => shape(CIRCLE, "M -3,0 A 3,3 0 1 0 3,0 A 3,3 0 1 0 -3,0 Z", ""),
        SymbolKind::Meter => {
            shape(SQUARE, "", "M -6.5,2 A 6.5,6.5 0 0 1 6.5,2 M 0,2.5 L 3,-2.5 M -5,6.5 L 5,6.5")
        }
        SymbolKind::Lamp => shape(CIRCLE, CIRCLE, "M -7,-7 L 7,7 M -7,7 L 7,-7"),
        SymbolKind::Switch => shape(SQUARE, "M -5,0 A 5,5 0 1 0 5,0 A 5,5 0 1 0 -5,0 Z", ""),
        SymbolKind::Room
        | SymbolKind::Value
        | SymbolKind::Pipe
        | SymbolKind::Duct
        | SymbolKind::Text
        | SymbolKind::Link
        | SymbolKind::Image => None,
    }
}

/// A part of a shape, for a symbol of this size.
pub fn scaled(part: &str, (width, height): Spot) -> String {
    let mut words = Vec::new();
    for word in part.split_whitespace() {
        let Some((x, y)) = word.split_once(',') else {
            words.push(word.to_owned());
            continue;
        };
        words.push(format!("{},{}", along(x, width), along(y, height)));
    }
    words.join(" ")
}

/// To a tenth of a unit.
fn along(coordinate: &str, length: i32) -> f64 {
    let coordinate: f64 = coordinate.parse().unwrap_or_default();
    (coordinate * f64::from(length) / 2.0).round() / 10.0
}
