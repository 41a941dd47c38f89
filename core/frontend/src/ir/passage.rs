//! The ways along which a value stays the same quantity, so that its unit goes with it.

use plantroom_base::project::Span;
use plantroom_model::app::ChannelId;
use plantroom_vm::Slot;

/// Says that `sink` shows the quantity that `source` holds.
pub struct Passage {
    /// A channel's latch, or a parameter's slot. Any other has no unit.
    pub source: Slot,
    pub sink: ChannelId,
    pub kind: PassageKind,
    /// Where a mismatch of their units is shown.
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq)]
pub enum PassageKind {
    /// It copies the value.
    Wire,
    /// It smooths the value, limits it or picks it from several.
    Block,
}
