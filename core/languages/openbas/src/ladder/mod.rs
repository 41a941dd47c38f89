//! A script as ladder rungs: where each contact, coil and box stands, where the power flows, and how it is edited.
//!
//! The script is the source, and nothing is compiled from the ladder. `painter` chooses the parts for each statement,
//! `network` lays them out, `flow` follows a scan through them, and `edit` changes the lines behind them.

mod completion;
mod edit;
mod element;
mod flow;
mod network;
mod painter;
mod power;
mod program;
mod rung;
mod selection;
mod spelling;
mod symbols;
mod tree;
mod values;

pub use completion::{Completion, Field, Suggestion};
pub use edit::{Edit, EditError, Edited, Side};
pub use element::{Element, Kind};
pub use flow::{LiveValue, PartFlow, RungFlow, RungState};
pub use program::Ladder;
pub use rung::{Item, Part, Rung, Shape, Wire};
pub use selection::{Arrow, Selection};
pub use tree::Network;
