//! What the pointer is in the middle of, from a press until its release.

use plantroom_core::diagram::Point;

/// Its points are on the sheet, unless they say otherwise.
#[derive(Clone, Default, PartialEq)]
pub enum Gesture {
    #[default]
    None,
    /// Moving the whole sheet. `last` is in the window.
    Pan { last: Point },
    /// Drawing a rectangle to select what it touches.
    Band { from: Point, to: Point },
    /// Dragging the selection.
    Move { from: Point },
    /// Drawing a wire from its fixed end.
    Wire { anchor: Anchor, from: Point, to: Point },
}

/// The end of a wire in the making that is already fixed, by its pin's name.
#[derive(Clone, PartialEq)]
pub enum Anchor {
    Output(String),
    Input(String),
    /// The wire that was taken off this input.
    Detached(String),
}
