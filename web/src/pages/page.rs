//! What the shell needs to know of a page.

use leptos::prelude::*;

use crate::feed::Feed;
use crate::ide::Ide;
use crate::widgets::Icon;
use crate::workspace::PageId;

/// A page's entry in the list of pages.
pub struct Page {
    /// No two pages may have the same.
    pub id: PageId,
    /// For the tree and the command palette.
    pub label: &'static str,
    pub symbol: Icon,
    /// Where the manual tells of it, like `gateway.md#history`.
    pub help: &'static str,
    /// False for a page that has charts of its own, or needs the height.
    pub has_dock: bool,
    /// Whether it shows the gateway, whichever target is chosen. A strip above it then says so.
    pub is_for_gateway: bool,
    /// It is called again when a signal that it reads changes, as `Ide::feed` does with the target.
    pub view: fn(Ide) -> AnyView,
}

/// A page's entry in the operator's window.
pub struct OperatorPage {
    /// The same as that of the workbench's page for the same thing, so that one link serves both.
    pub id: PageId,
    /// One short word, since all must fit side by side on a phone.
    pub label: &'static str,
    pub symbol: Icon,
    /// False while the app has nothing for it.
    pub is_offered: fn(Feed) -> bool,
    /// A count beside the label.
    pub badge: Option<fn(Feed) -> AnyView>,
    pub view: fn(Feed) -> AnyView,
}

impl Page {
    /// Shows the page. The last keys that were typed are compiled first, so that it shows them too.
    pub fn open(&self, ide: Ide) {
        ide.workspace.check();
        ide.workspace.page.set(self.id);
    }
}
