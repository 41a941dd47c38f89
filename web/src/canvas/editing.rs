//! What can be done to the sheet and the selection. Each change is one step of the workspace's undo.

use leptos::prelude::*;
use plantroom_core::diagram::edit::{Change, ChangeError, Sheet, with_first_settings};
use plantroom_core::diagram::scene::{GRID, Node, Shape, snap};
use plantroom_core::diagram::{Kind, Point, Rectangle};
use plantroom_core::project::MANIFEST;
use wasm_bindgen::JsCast;

use super::state::Canvas;
use crate::failure::Failure;
use crate::forms::ask_to_rename_part;
use crate::forms::resources::{edit_alarm, edit_channel, edit_parameter};
use crate::panes::Pane;
use crate::workspace::{PageId, ResourceKind};

impl Canvas {
    /// What the change adds becomes the selection.
    pub(super) fn apply(self, change: Change) {
        let may_add_resources = matches!(change, Change::Place(..) | Change::Paste(..));
        let Some((mut project, added)) = self.on_sheet(|sheet| sheet.changed(change)) else {
            return;
        };
        if may_add_resources {
            project = with_first_settings(project);
        }
        self.ide.workspace.replace(project);
        if !added.is_empty() {
            self.selection.set(added);
        }
    }

    /// Adds a block of the named type.
    pub(super) fn place(self, type_name: String, at: Point) {
        self.apply(Change::Place(type_name, at));
        self.focus();
    }

    /// Adds one where there is room, and puts the cursor into its text.
    pub(super) fn add_comment(self) {
        self.apply(Change::Comment(Err(self.free_place()), "Comment".to_owned()));
        self.focus_property("textarea");
    }

    pub(super) fn arrange(self) {
        self.apply(Change::Arrange);
        self.fit();
    }

    pub(super) fn remove_selection(self) {
        self.apply(Change::Remove(self.selection.get_untracked()));
        self.select_none();
        self.focus();
    }

    /// Goes to what the node is an instance of, or to its settings.
    pub(super) fn open(self, node: &Node) {
        let workspace = self.ide.workspace;
        let full_name = self.prefix.get_untracked().map(|prefix| prefix + &node.name);
        match (node.shape, full_name) {
            (Shape::Comment, _) => self.focus_property("textarea"),
            (Shape::Device, _) => workspace.page.set(PageId::DEVICES),
            (Shape::Block(Kind::Application), name) => {
                workspace.wanted_instance.set(name.unwrap_or_default());
                if let Some(definition) = node.definition {
                    workspace.go_to_span(definition);
                }
            }
            (_, None) => self.ide.toasts.error(
                "Settings belong to an instance. Use this diagram as a program or a block first.",
            ),
            (Shape::Block(Kind::Curve), _) => workspace.open_resources(ResourceKind::Curves),
            (Shape::Block(Kind::Calendar), _) => workspace.open_resources(ResourceKind::Calendars),
            (Shape::Block(Kind::Alarm), Some(name)) => {
                edit_alarm(self.ide, &format!("{name}.Active"))
            }
            (Shape::Block(Kind::Parameter), Some(name)) => edit_parameter(self.ide, &name),
            (Shape::Block(Kind::Input | Kind::Output), Some(name)) => edit_channel(self.ide, &name),
        }
    }

    /// Renames the node wherever the project mentions it.
    pub(super) fn rename(self, node: &Node, new_name: &str) -> Result<(), Failure> {
        let workspace = self.ide.workspace;
        let path = self.path.get_untracked().unwrap_or(MANIFEST.to_owned());
        // One past the start is inside the name, whether or not that stands in quotes.
        let offset = node.spans[0].start as usize + 1;
        let survey = workspace.survey.get_untracked();
        // A gateway may hold tuned values and history under the old name.
        if let Some(part) = survey.part_at(&path, offset)
            && !self.ide.gateway.feed.catalog.read_untracked().fingerprint.is_empty()
        {
            ask_to_rename_part(self.ide, part, new_name.to_owned());
            return Ok(());
        }
        workspace.replace(survey.renamed(&path, offset, new_name)?);
        self.select_only(new_name);
        Ok(())
    }

    /// The clipboard is the canvas's own, and not the system's. An empty selection leaves it alone.
    pub(super) fn copy(self) {
        let selection = self.selection.get_untracked();
        if !selection.is_empty() {
            self.clipboard.set_value(self.on_sheet(|sheet| sheet.clip(&selection)));
        }
    }

    /// A little beside the original where that is in view, and beside each earlier copy.
    pub(super) fn paste(self) {
        let Some(clipping) = self.clipboard.get_value() else { return };
        let original = clipping.corner();
        let mut at = if self.is_in_view(original) { original } else { self.free_place() };
        let scene = self.scene.get_untracked();
        while scene.nodes.iter().any(|node| node.at == at) {
            at = (at.0 + 2 * GRID, at.1 + 2 * GRID);
        }
        self.apply(Change::Paste(clipping.into(), at));
    }

    /// A place in view with room for a new node and its wires, or else the middle of the view.
    pub(super) fn free_place(self) -> Point {
        let area = self.visible_area();
        let taken: Vec<_> = self.scene.read_untracked().nodes.iter().map(Node::bounds).collect();
        for x in (area.left + GRID..area.right - 6 * GRID).step_by(60).map(snap) {
            for y in (area.top + GRID..area.bottom - 4 * GRID).step_by(40).map(snap) {
                let room =
                    Rectangle::between((x - 3 * GRID, y - GRID), (x + 9 * GRID, y + 7 * GRID));
                if !taken.iter().any(|node| node.overlaps(room)) {
                    return (x, y);
                }
            }
        }
        (snap((area.left + area.right) / 2), snap((area.top + area.bottom) / 2))
    }

    /// Puts the cursor into the first field of the properties that matches the CSS selector.
    pub(super) fn focus_property(self, selector: &'static str) {
        self.ide.panes.unfold(Pane::Side);
        // The properties may not be drawn yet.
        request_animation_frame(move || {
            if let Ok(Some(field)) = document().query_selector(&format!(".properties {selector}")) {
                // It fails only for an element that cannot have the focus.
                let _ = field.unchecked_into::<web_sys::HtmlElement>().focus();
            }
        });
    }

    /// Does the work on the sheet as it stands after the last key, and shows why if it fails.
    fn on_sheet<T>(self, work: impl FnOnce(Sheet) -> Result<T, ChangeError>) -> Option<T> {
        self.ide.workspace.check();
        let survey = self.ide.workspace.survey.get_untracked();
        let scene = self.scene.get_untracked();
        let path = self.path.get_untracked()?;
        match work(Sheet { survey: &survey, scene: &scene, path: &path }) {
            Ok(result) => Some(result),
            Err(refusal) => {
                self.ide.toasts.error(refusal);
                None
            }
        }
    }
}
