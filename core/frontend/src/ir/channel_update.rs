//! How a front end asks for its program's inputs to be updated one by one, in the order of their declaration.

use std::collections::BTreeMap;

use plantroom_model::app::ChannelId;
use plantroom_vm::FunctionId;

use super::term::Term;

/// Each input gets its source's value and then its maths, before the next one does. A wire between two of the
/// program's channels copies what its source shows, so it is a second late where the source comes after it.
pub struct ChannelUpdate {
    /// An empty function, which the compiler makes run the update once more.
    pub again: FunctionId,
    /// The inputs that get a formula's value in place of a wire's.
    pub formulas: BTreeMap<ChannelId, Term>,
}
