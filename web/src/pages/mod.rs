//! What fills the middle of the window. Each page is a folder, and no page imports another.
//!
//! To add one, make a folder whose `mod.rs` has a `pub const PAGE: Page`, declare the module here,
//! and put its `PAGE` into [`PAGES`]. The tree and the command palette are made from that list.

mod administration;
mod alarms;
mod checklist;
mod devices;
mod editor;
mod history;
mod overrides;
mod page;
mod pictures;
mod porting;
mod resources;
mod scenarios;
mod schedules;
mod stress;
mod summary;
mod wiring;

pub use editor::EditorStage;
pub use page::{OperatorPage, Page};

use crate::workspace::PageId;

/// In the tree's order. The editor is not among them, since it is reached by opening a file.
pub const PAGES: &[Page] = &[
    wiring::PAGE,
    pictures::PAGE,
    summary::PAGE,
    schedules::PAGE,
    alarms::PAGE,
    overrides::PAGE,
    resources::PAGE,
    devices::PAGE,
    porting::PAGE,
    checklist::PAGE,
    scenarios::PAGE,
    stress::PAGE,
    history::PAGE,
    administration::PAGE,
];

/// In the order of the operator's tabs. The window opens on the first that is offered.
pub const OPERATOR_PAGES: &[OperatorPage] = &[
    pictures::OPERATOR_PAGE,
    summary::OPERATOR_PAGE,
    schedules::OPERATOR_PAGE,
    alarms::OPERATOR_PAGE,
    overrides::OPERATOR_PAGE,
];

/// None for the editor.
pub fn find(id: PageId) -> Option<&'static Page> {
    PAGES.iter().find(|page| page.id == id)
}
