//! The canvas, for diagrams and for the project's top level. What it shows and changes comes from core.

mod actions;
mod bar;
mod hit;
mod holding;
mod moving;
mod palette;
mod pointer;
mod properties;
mod shapes;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use leptos::prelude::*;
use plantroom_core::diagram::edit::Clipping;
use plantroom_core::diagram::scene::{GRID, Scene};
use plantroom_core::diagram::{Point, Rectangle};
use plantroom_core::project::MANIFEST;

pub use bar::Bar;
pub use palette::Side;

use crate::ide::Ide;
use crate::workspace::Page;
use pointer::Gesture;

const ZOOMS: (f64, f64) = (0.1, 2.5);

#[derive(Clone, Copy)]
pub struct Canvas {
    ide: Ide,
    /// The file on show, while there is one.
    pub path: Memo<Option<String>>,
    scene: Memo<Arc<Scene>>,
    /// The names of nodes and wires.
    selection: RwSignal<BTreeSet<String>>,
    view: RwSignal<View>,
    gesture: RwSignal<Gesture>,
    /// How far the selection has been dragged.
    offset: RwSignal<Point>,
    /// From the selection's first move until it is let go.
    is_dragging: RwSignal<bool>,
    /// What the full names of the values on show start with. None where nothing runs the diagram.
    prefix: Memo<Option<String>>,
    /// The first error of each node that has one.
    errors: Memo<BTreeMap<String, String>>,
    /// The value that is being typed over, and where.
    holding: RwSignal<Option<(String, Point)>>,
    clipboard: StoredValue<Option<Clipping>>,
    surface: NodeRef<leptos::html::Div>,
}

/// A point of the sheet is drawn at point × zoom + (x, y).
#[derive(Clone, Copy, PartialEq)]
struct View {
    x: f64,
    y: f64,
    zoom: f64,
}

impl Canvas {
    pub fn new(ide: Ide) -> Self {
        let workspace = ide.workspace;
        let path = Memo::new(move |_| match workspace.page.get() {
            Page::Wiring => Some(MANIFEST.to_owned()),
            Page::Editor if workspace.is_drawing() => Some(workspace.path.get()),
            _ => None,
        });
        let scene = Memo::new(move |_| {
            Arc::new(
                path.get()
                    .map(|path| Scene::of(&workspace.survey.read(), &path))
                    .unwrap_or_default(),
            )
        });
        let prefix = Memo::new(move |_| match path.get()?.as_str() {
            MANIFEST => Some(String::new()),
            _ => workspace.instance.get().map(|instance| format!("{instance}.")),
        });
        let errors = Memo::new(move |_| {
            let (checked, scene) = (workspace.checked.read(), scene.read());
            let errors =
                checked.problems.iter().rev().filter(|problem| problem.diagnostic.is_error());
            errors
                .filter_map(|problem| {
                    Some((
                        scene.node_at(problem.diagnostic.span)?.name.clone(),
                        problem.full_text(),
                    ))
                })
                .collect()
        });
        let canvas = Self {
            ide,
            path,
            scene,
            prefix,
            errors,
            selection: RwSignal::default(),
            view: RwSignal::new(View { x: 0.0, y: 0.0, zoom: 1.0 }),
            gesture: RwSignal::default(),
            offset: RwSignal::default(),
            is_dragging: RwSignal::new(false),
            holding: RwSignal::default(),
            clipboard: StoredValue::default(),
            surface: NodeRef::new(),
        };
        provide_context(canvas);
        canvas
    }

    fn get() -> Self {
        expect_context()
    }

    /// The position in the catalog of one of the sheet's values.
    fn point(self, value: &str) -> Option<usize> {
        self.ide.feed().point(&format!("{}{value}", self.prefix.get()?))
    }

    /// Where the surface is in the window, and its size.
    fn frame(self) -> [f64; 4] {
        let frame = self.surface.get_untracked().map(|surface| surface.get_bounding_client_rect());
        frame.map_or([0.0; 4], |frame| [frame.x(), frame.y(), frame.width(), frame.height()])
    }

    fn transform(self) -> String {
        self.view.with(|view| format!("translate({} {}) scale({})", view.x, view.y, view.zoom))
    }

    fn to_sheet(self, x: f64, y: f64) -> Point {
        let ([left, top, ..], view) = (self.frame(), self.view.get_untracked());
        (((x - left - view.x) / view.zoom) as i32, ((y - top - view.y) / view.zoom) as i32)
    }

    fn visible(self) -> Rectangle {
        let [left, top, width, height] = self.frame();
        Rectangle::between(self.to_sheet(left, top), self.to_sheet(left + width, top + height))
    }

    /// Keeps a point of the surface still; with none, its middle.
    fn zoom(self, factor: f64, about: Option<(f64, f64)>) {
        let [.., width, height] = self.frame();
        let (x, y) = about.unwrap_or((width / 2.0, height / 2.0));
        self.view.update(|view| {
            let zoom = (view.zoom * factor).clamp(ZOOMS.0, ZOOMS.1);
            let factor = zoom / view.zoom;
            *view = View { x: x - (x - view.x) * factor, y: y - (y - view.y) * factor, zoom };
        });
    }

    fn fit(self) {
        let [.., width, height] = self.frame();
        let Some(area) = self
            .scene
            .read_untracked()
            .bounds()
            .map(|area| Rectangle { right: area.right + 2 * GRID, ..area }.grown(GRID))
        else {
            return self.view.set(View { x: 0.0, y: 0.0, zoom: 1.0 });
        };
        let zoom = (width / f64::from(area.right - area.left))
            .min(height / f64::from(area.bottom - area.top));
        self.centre(area, zoom.clamp(ZOOMS.0, 1.0));
    }

    fn centre(self, area: Rectangle, zoom: f64) {
        let [.., width, height] = self.frame();
        let middle =
            |size: f64, from: i32, to: i32| ((size - f64::from(from + to) * zoom) / 2.0).round();
        self.view.set(View {
            x: middle(width, area.left, area.right),
            y: middle(height, area.top, area.bottom),
            zoom,
        });
    }

    /// Selects a node, and brings it into view.
    fn reveal(self, name: &str) {
        let Some(area) = self.scene.read_untracked().node(name).map(|node| node.bounds()) else {
            return;
        };
        if self.visible().union(area) != self.visible() {
            self.centre(area, self.view.get_untracked().zoom);
        }
        self.selection.set([name.to_owned()].into());
    }

    fn focus(self) {
        self.surface.get_untracked().map(|surface| surface.focus());
    }
}

#[component]
pub fn Sheet() -> impl IntoView {
    let canvas = Canvas::get();
    let workspace = canvas.ide.workspace;
    Effect::new(move || {
        canvas.path.get();
        workspace.id.track();
        canvas.surface.track();
        canvas.selection.set(BTreeSet::new());
        canvas.holding.set(None);
        canvas.fit();
    });
    // A problem or a definition that is asked for is shown by selecting its node.
    Effect::new(move |_| {
        workspace.jump.track();
        let jump = workspace.jump.try_update_untracked(Option::take).flatten()?;
        let (survey, path) = (workspace.survey.get_untracked(), canvas.path.get_untracked()?);
        let file = survey.find(&path)?;
        let offset = crate::workspace::byte_offset(file.text, jump.range.start);
        let name = canvas
            .scene
            .read_untracked()
            .node_at(plantroom_core::project::Span::new(file.id, offset..offset))?
            .name
            .clone();
        canvas.reveal(&name);
        Some(())
    });
    let grid = move || {
        let View { x, y, zoom } = canvas.view.get();
        let step = f64::from(GRID) * zoom * if zoom < 0.5 { 5.0 } else { 1.0 };
        format!(
            "background-size: {step}px {step}px; background-position: {}px {}px",
            x - step / 2.0,
            y - step / 2.0
        )
    };
    let is_far = Memo::new(move |_| canvas.view.get().zoom < 0.35);
    let hint = move || match canvas.scene.read() {
        scene if !scene.is_readable => "This file cannot be read. The problems below say why.",
        scene if scene.nodes.is_empty() => {
            "Drag blocks here from the right, and drag from pin to pin to wire them."
        }
        _ => "",
    };
    view! {
        <div class="canvas" class:far=is_far node_ref=canvas.surface tabindex="0" role="application" aria-label="Canvas" style=grid
            on:pointerdown=move |event| canvas.press(&event)
            on:pointermove=move |event| canvas.drag(&event)
            on:pointerup=move |event| canvas.release(&event)
            on:pointercancel=move |_| canvas.abandon()
            on:dblclick=move |event| canvas.double_click(&event)
            on:contextmenu=move |event| event.prevent_default()
            on:wheel=move |event| canvas.wheel(&event)
            on:keydown=move |event| canvas.key(&event)>
            <svg class:dragging=canvas.is_dragging><g transform=move || canvas.transform()><shapes::Everything /></g></svg>
            <moving::Moving />
            <p class="empty">{hint}</p>
            <holding::Holding />
        </div>
    }
}
