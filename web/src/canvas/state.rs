//! The canvas's signals. They outlive its views, so the clipboard lasts from one file to the next.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use leptos::prelude::*;
use plantroom_core::compare::SceneDifference;
use plantroom_core::diagram::edit::{Clipping, Sheet};
use plantroom_core::diagram::scene::{Node, Scene, Shape};
use plantroom_core::diagram::{BlockType, Point};
use plantroom_core::project::MANIFEST;

use super::gesture::Gesture;
use super::viewport::Viewport;
use crate::ide::Ide;
use crate::workspace::{PageId, Workspace};

/// The one canvas of the window. It is a set of handles, so it is copied freely into closures.
#[derive(Clone, Copy)]
pub struct Canvas {
    pub(super) ide: Ide,
    /// The file on show, while there is one. The top level is the project file.
    pub(super) path: Memo<Option<String>>,
    pub(super) scene: Memo<Arc<Scene>>,
    /// The names of nodes and wires.
    pub(super) selection: RwSignal<BTreeSet<String>>,
    pub(super) viewport: RwSignal<Viewport>,
    pub(super) gesture: RwSignal<Gesture>,
    /// How far the selection has been dragged.
    pub(super) drag_offset: RwSignal<Point>,
    /// From the selection's first move until it is let go.
    pub(super) is_dragging: RwSignal<bool>,
    /// What the full names of the values on show start with. None where nothing runs the diagram.
    pub(super) prefix: Memo<Option<String>>,
    /// The first error of each node that has one.
    pub(super) errors: Memo<BTreeMap<String, String>>,
    /// While live, how the sheet differs from what the gateway runs.
    pub(super) unpushed: Memo<Arc<SceneDifference>>,
    pub(super) edited_value: RwSignal<Option<EditedValue>>,
    pub(super) clipboard: StoredValue<Option<Clipping>>,
    /// Asks for the palette's search field.
    pub(super) block_search: Trigger,
    pub(super) surface: NodeRef<leptos::html::Div>,
}

/// A value that is being typed over where it stands.
#[derive(Clone)]
pub struct EditedValue {
    /// Its name within the sheet.
    pub name: String,
    pub at: Point,
}

impl Canvas {
    /// Makes the canvas, for the views below the current one to [`get`](Self::get).
    pub fn provide(ide: Ide) {
        let workspace = ide.workspace;
        let path = Memo::new(move |_| drawn_path(workspace));
        let scene = Memo::new(move |_| match path.get() {
            Some(path) => Arc::new(Scene::of(&workspace.survey.read(), &path)),
            None => Arc::default(),
        });
        let prefix = Memo::new(move |_| match path.get()?.as_str() {
            MANIFEST => Some(String::new()),
            _ => workspace.instance.get().map(|instance| format!("{instance}.")),
        });
        provide_context(Self {
            ide,
            path,
            scene,
            selection: RwSignal::default(),
            viewport: RwSignal::new(Viewport::HOME),
            gesture: RwSignal::default(),
            drag_offset: RwSignal::default(),
            is_dragging: RwSignal::new(false),
            prefix,
            errors: Memo::new(move |_| errors_by_node(workspace, &scene.read())),
            unpushed: Memo::new(move |_| Arc::new(unpushed(ide, path, scene).unwrap_or_default())),
            edited_value: RwSignal::default(),
            clipboard: StoredValue::default(),
            block_search: Trigger::new(),
            surface: NodeRef::new(),
        });
    }

    /// For a component, while it is being built.
    pub fn get() -> Self {
        expect_context()
    }

    /// Whether what is open is drawn on the canvas.
    pub fn is_shown(self) -> bool {
        self.path.read().is_some()
    }

    /// The index in the target's catalog of one of the sheet's values.
    pub(super) fn index_of(self, value: &str) -> Option<usize> {
        self.ide.feed().index_of(&format!("{}{value}", self.prefix.get()?))
    }

    /// The selected node, where there is just one.
    pub(super) fn selected_node(self) -> Option<Node> {
        let selection = self.selection.read();
        if selection.len() != 1 {
            return None;
        }
        self.scene.read().node(selection.first()?).cloned()
    }

    /// The type of the one selected block of a diagram.
    pub fn selected_block_type(self) -> Option<BlockType> {
        let node = self.selected_node().filter(|node| matches!(node.shape, Shape::Block(_)))?;
        self.ide.workspace.survey.read().palette.find(&node.caption).cloned()
    }

    pub(super) fn select_only(self, name: &str) {
        self.selection.set(BTreeSet::from([name.to_owned()]));
    }

    pub(super) fn select_none(self) {
        self.selection.set(BTreeSet::new());
    }

    /// Sends the keys to the canvas.
    pub(super) fn focus(self) {
        if let Some(surface) = self.surface.get_untracked() {
            // It fails only for an element that cannot have the focus.
            let _ = surface.focus();
        }
    }
}

fn drawn_path(workspace: Workspace) -> Option<String> {
    match workspace.page.get() {
        PageId::WIRING => Some(MANIFEST.to_owned()),
        PageId::EDITOR if workspace.is_drawing() => Some(workspace.path.get()),
        _ => None,
    }
}

fn unpushed(
    ide: Ide,
    path: Memo<Option<String>>,
    scene: Memo<Arc<Scene>>,
) -> Option<SceneDifference> {
    let path = path.get()?;
    let running = ide.unpushed.running.get()?;
    let survey = ide.workspace.survey.get();
    if running.files == survey.project.files {
        return None;
    }
    let sheet = Sheet { survey: &survey, scene: &scene.get(), path: &path };
    Some(SceneDifference::between(&*ide.unpushed.running_survey.get()?, sheet))
}

fn errors_by_node(workspace: Workspace, scene: &Scene) -> BTreeMap<String, String> {
    let mut errors = BTreeMap::new();
    for error in workspace.checked.read().errors() {
        if let Some(node) = scene.node_at(error.diagnostic.span) {
            errors.entry(node.name.clone()).or_insert_with(|| error.full_text());
        }
    }
    errors
}
