//! What can be done to the sheet and the selection, and the keys that do it.

use leptos::ev::KeyboardEvent;
use leptos::prelude::*;
use plantroom_core::diagram::edit::{Change, ChangeError, Sheet};
use plantroom_core::diagram::scene::{GRID, Node, Shape, snap};
use plantroom_core::diagram::{Kind, Point, Rectangle};
use plantroom_core::project::MANIFEST;
use wasm_bindgen::JsCast;

use super::Canvas;
use crate::views::resources::forms;
use crate::workspace::{Direction, Page};

impl Canvas {
    /// What the change adds becomes the selection.
    pub(super) fn apply(self, change: Change) {
        let may_add_resources = matches!(change, Change::Place(..) | Change::Paste(..));
        let Some((project, added)) = self.on_sheet(|sheet| sheet.changed(change)) else { return };
        self.ide.workspace.replace(if may_add_resources {
            plantroom_core::diagram::edit::with_first_settings(project)
        } else {
            project
        });
        if !added.is_empty() {
            self.selection.set(added);
        }
    }

    /// With no place, wherever there is room in view.
    pub(super) fn place(self, type_name: String, at: Option<Point>) {
        self.apply(Change::Place(type_name, at.unwrap_or_else(|| self.room())));
        self.focus();
    }

    pub(super) fn add_comment(self) {
        self.apply(Change::Comment(Err(self.room()), "Comment".to_owned()));
        focus_property("textarea");
    }

    pub(super) fn remove(self) {
        self.apply(Change::Remove(self.selection.get_untracked()));
        self.selection.set(Default::default());
        self.focus();
    }

    /// Goes to what the node is an instance of, or to its settings.
    pub(super) fn open(self, node: &Node) {
        let (ide, workspace) = (self.ide, self.ide.workspace);
        let full_name = self.prefix.get_untracked().map(|prefix| prefix + &node.name);
        let show_resources = |kind| {
            workspace.resource_kind.set(kind);
            workspace.page.set(Page::Resources);
        };
        match (node.shape, full_name) {
            (Shape::Comment, _) => focus_property("textarea"),
            (Shape::Device, _) => workspace.page.set(Page::Devices),
            (Shape::Block(Kind::Application), name) => {
                workspace.wanted_instance.set(name.unwrap_or_default());
                node.definition.into_iter().for_each(|span| workspace.go_to_span(span));
            }
            (_, None) => ide.toasts.error(
                "Settings belong to an instance. Use this diagram as a program or a block first.",
            ),
            (Shape::Block(Kind::Curve), _) => show_resources("Curves"),
            (Shape::Block(Kind::Calendar), _) => show_resources("Calendars"),
            (Shape::Block(Kind::Alarm), Some(name)) => forms::alarm(ide, &format!("{name}.Active")),
            (Shape::Block(Kind::Parameter), Some(name)) => forms::parameter(ide, &name),
            (Shape::Block(Kind::Input | Kind::Output), Some(name)) => forms::channel(ide, &name),
        }
    }

    pub(super) fn rename(self, node: &Node, new: &str) -> Result<(), String> {
        let (workspace, path) =
            (self.ide.workspace, self.path.get_untracked().unwrap_or(MANIFEST.to_owned()));
        // One past the start is inside the name, whether or not that stands in quotes.
        let project = workspace.survey.get_untracked().renamed(
            &path,
            node.spans[0].start as usize + 1,
            new,
        )?;
        workspace.replace(project);
        self.selection.set([new.to_owned()].into());
        Ok(())
    }

    /// The selected node, where there is just one.
    pub(super) fn only(self) -> Option<Node> {
        let selection = self.selection.read();
        self.scene.read().node(selection.first().filter(|_| selection.len() == 1)?).cloned()
    }

    pub(super) fn key(self, event: &KeyboardEvent) {
        let (workspace, selection) = (self.ide.workspace, self.selection.get_untracked());
        let step = |x: i32, y: i32| match selection.is_empty() {
            true => self.view.update(|view| {
                (view.x, view.y) = (view.x - f64::from(x * 60), view.y - f64::from(y * 60))
            }),
            false => self.apply(Change::Move(selection.clone(), (x * GRID, y * GRID))),
        };
        match (event.ctrl_key() || event.meta_key(), event.key().to_lowercase().as_str()) {
            (true, "z") if !event.shift_key() => workspace.travel(Direction::Undo),
            (true, "z" | "y") => workspace.travel(Direction::Redo),
            (true, "a") => self.selection.set(
                self.scene.read_untracked().nodes.iter().map(|node| node.name.clone()).collect(),
            ),
            (true, "c") => self.copy(),
            (true, "x") => {
                self.copy();
                self.remove();
            }
            (true, "v") => self.paste(),
            (true, "d") => {
                self.copy();
                self.paste();
            }
            (true, _) => return,
            (_, "delete" | "backspace") => self.remove(),
            (_, "arrowleft") => step(-1, 0),
            (_, "arrowright") => step(1, 0),
            (_, "arrowup") => step(0, -1),
            (_, "arrowdown") => step(0, 1),
            (_, "n") => self.select_next(if event.shift_key() { -1 } else { 1 }),
            (_, "enter") => untrack(|| self.only()).iter().for_each(|node| self.open(node)),
            (_, "f2") => focus_property("input"),
            (_, "w") => focus_property("td input"),
            (_, "b" | "/") => self.ide.workspace.block_search.notify(),
            (_, "+" | "=") => self.zoom(1.25, None),
            (_, "-") => self.zoom(0.8, None),
            (_, "0") => self.fit(),
            (_, "escape") => {
                self.abandon();
                self.selection.set(Default::default());
            }
            _ => return,
        }
        event.prevent_default();
    }

    fn copy(self) {
        let selection = self.selection.get_untracked();
        if !selection.is_empty() {
            self.clipboard.set_value(self.on_sheet(|sheet| sheet.clip(&selection)));
        }
    }

    /// A little beside the original where that is in view, and beside each earlier copy.
    fn paste(self) {
        let Some(clipping) = self.clipboard.get_value() else { return };
        let (corner, scene) = (clipping.corner(), self.scene.get_untracked());
        let start = if self.visible().overlaps(Rectangle::between(corner, corner)) {
            corner
        } else {
            self.room()
        };
        let places = (0..).map(|count| (start.0 + count * 2 * GRID, start.1 + count * 2 * GRID));
        let at = places
            .take(scene.nodes.len() + 1)
            .find(|&at| scene.nodes.iter().all(|node| node.at != at));
        self.apply(Change::Paste(clipping.into(), at.unwrap_or(start)));
    }

    fn select_next(self, by: isize) {
        let (scene, selection) = (self.scene.get_untracked(), self.selection.get_untracked());
        let current = scene.nodes.iter().position(|node| selection.contains(&node.name));
        let next = current.map_or(0, |current| {
            (current as isize + by).rem_euclid(scene.nodes.len() as isize) as usize
        });
        scene.nodes.get(next).into_iter().for_each(|node| self.reveal(&node.name));
    }

    fn room(self) -> Point {
        let (area, scene) = (self.visible(), self.scene.get_untracked());
        let taken: Vec<_> = scene.nodes.iter().map(Node::bounds).collect();
        let columns = (area.left + GRID..area.right - 6 * GRID).step_by(60);
        let mut places = columns.flat_map(|x| {
            (area.top + GRID..area.bottom - 4 * GRID).step_by(40).map(move |y| (snap(x), snap(y)))
        });
        let is_free = |&(x, y): &Point| {
            taken.iter().all(|node| {
                !node.overlaps(Rectangle::between(
                    (x - 3 * GRID, y - GRID),
                    (x + 9 * GRID, y + 7 * GRID),
                ))
            })
        };
        places
            .find(is_free)
            .unwrap_or((snap((area.left + area.right) / 2), snap((area.top + area.bottom) / 2)))
    }

    fn on_sheet<T>(self, work: impl FnOnce(Sheet) -> Result<T, ChangeError>) -> Option<T> {
        self.ide.workspace.check();
        let (survey, scene, path) = (
            self.ide.workspace.survey.get_untracked(),
            self.scene.get_untracked(),
            self.path.get_untracked()?,
        );
        work(Sheet { survey: &survey, scene: &scene, path: &path })
            .map_err(|refusal| self.ide.toasts.error(refusal.to_string()))
            .ok()
    }
}

/// The panel may not be drawn yet.
fn focus_property(selector: &'static str) {
    request_animation_frame(move || {
        let field = document().query_selector(&format!(".properties {selector}")).ok().flatten();
        field.map(|field| field.unchecked_into::<web_sys::HtmlElement>().focus());
    });
}
