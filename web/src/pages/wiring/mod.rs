//! The Wiring page: the project's programs and devices, and the wires between them.

use leptos::prelude::*;

use super::page::Page;
use crate::widgets::Icon;
use crate::workspace::PageId;

pub const PAGE: Page = Page {
    id: PageId::WIRING,
    label: "Wiring",
    symbol: Icon::Blocks,
    help: "ide.md#the-wiring-page",
    has_dock: true,
    is_for_gateway: false,
    // The canvas knows this page's id and draws the project file, where it would draw a diagram.
    view: |_| ().into_any(),
};
