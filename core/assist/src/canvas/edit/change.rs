//! What a user can do on the canvas, and why it may be refused.

use std::collections::BTreeSet;

use plantroom_model::manifest::drawing::Point;

use crate::edit::Edit;

/// One step that can be undone. Nodes are given by name, and pins by what a wire calls them.
pub enum Change {
    /// A block of the named type; on the top level, a program.
    Place(String, Point),
    /// Sets the text of the comment that `Ok` names, or of a new one at the place in `Err`.
    Comment(Result<String, Point>, String),
    /// By an offset.
    Move(BTreeSet<String>, Point),
    /// Gives an input an output (`Ok`), a constant (`Err`) or nothing.
    Feed(String, Option<Result<String, f64>>),
    /// Takes the wire off the first input, and puts it on the second.
    Rewire(String, String),
    /// Nodes, and wires by their [`wire_name`](super::wire_name).
    Remove(BTreeSet<String>),
    /// With its top left node's place.
    Paste(Box<Clipping>, Point),
    /// Lays the whole sheet out by the flow of data.
    Arrange,
}

/// Nodes as they were when they were copied.
///
/// It holds both whole files, so it can still be pasted after the nodes have been cut.
#[derive(Clone)]
pub struct Clipping {
    pub(super) sheet: Edit,
    pub(super) manifest: Edit,
    pub(super) is_top_level: bool,
    /// What the names of their settings start with.
    pub(super) prefix: String,
    /// The nodes that were copied.
    pub(super) places: Vec<(String, Point)>,
}

/// Why the canvas left the project as it was.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ChangeError {
    #[error("the project has no `{0}`")]
    MissingFile(String),
    #[error("mend the syntax of `{0}` first")]
    Syntax(String),
    #[error("`{0}` cannot be read; see the problems")]
    Unreadable(String),
    #[error("there is no block type `{0}`")]
    UnknownBlockType(String),
    #[error("a diagram cannot contain itself")]
    ContainsItself,
    #[error("the top level takes the project's own applications; blocks go on a diagram")]
    BlockOnTopLevel,
    #[error("set a program's input among the values, or give it a first value")]
    ConstantOnTopLevel,
    #[error("programs go on the top level, and blocks on a diagram")]
    PastedOnOtherLevel,
}

impl Clipping {
    /// Where its top left node stood.
    pub fn corner(&self) -> Point {
        let left = self.places.iter().map(|(_, (x, _))| *x).min();
        let top = self.places.iter().map(|(_, (_, y))| *y).min();
        (left.unwrap_or_default(), top.unwrap_or_default())
    }
}
