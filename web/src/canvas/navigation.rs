//! Moving about the sheet: zooming, fitting, and bringing a node into view.

use leptos::ev::MouseEvent;
use leptos::prelude::*;
use plantroom_core::diagram::scene::{GRID, Node};
use plantroom_core::diagram::{Point, Rectangle};

use super::state::Canvas;
use super::viewport::{SurfaceBounds, Viewport};

impl Canvas {
    /// It is all 0 while the canvas is not on the page.
    pub(super) fn surface_bounds(self) -> SurfaceBounds {
        SurfaceBounds::of(self.surface)
    }

    /// The sheet's point under the pointer.
    pub(super) fn point_under(self, event: &MouseEvent) -> Point {
        let (x, y) = self.surface_bounds().place_of(event);
        self.viewport.get_untracked().to_sheet(x, y)
    }

    /// The part of the sheet that the surface shows.
    pub(super) fn visible_area(self) -> Rectangle {
        let surface = self.surface_bounds();
        let viewport = self.viewport.get_untracked();
        Rectangle::between(
            viewport.to_sheet(0.0, 0.0),
            viewport.to_sheet(surface.width, surface.height),
        )
    }

    pub(super) fn is_in_view(self, point: Point) -> bool {
        self.visible_area().overlaps(Rectangle::between(point, point))
    }

    /// Keeps the middle of the surface still.
    pub(super) fn zoom(self, factor: f64) {
        let surface = self.surface_bounds();
        self.viewport.write().zoom_about(factor, surface.width / 2.0, surface.height / 2.0);
    }

    /// Brings the whole sheet into view.
    pub(super) fn fit(self) {
        let Some(nodes) = self.scene.read_untracked().bounds() else {
            self.viewport.set(Viewport::HOME);
            return;
        };
        // The live values stand to the right of their nodes.
        let area = Rectangle { right: nodes.right + 2 * GRID, ..nodes }.grown(GRID);
        self.viewport.set(Viewport::fitting(area, self.surface_bounds()));
    }

    /// Gives the canvas the whole window, or gives that back.
    pub(super) fn switch_whole_window(self) {
        self.ide.panes.switch_whole_window();
        self.focus();
        // The surface has its new size only once it has been drawn.
        request_animation_frame(move || self.fit());
    }

    /// Selects a node, and brings it into view.
    pub(super) fn reveal(self, name: &str) {
        let Some(area) = self.scene.read_untracked().node(name).map(Node::bounds) else { return };
        let visible = self.visible_area();
        if visible.union(area) != visible {
            let zoom = self.viewport.get_untracked().zoom;
            self.viewport.set(Viewport::centred(area, self.surface_bounds(), zoom));
        }
        self.select_only(name);
    }

    /// Reveals the node that is `steps` after the selected one, going round at the ends.
    pub(super) fn reveal_neighbour(self, steps: isize) {
        let nodes = &self.scene.get_untracked().nodes;
        let selection = self.selection.get_untracked();
        let next = match nodes.iter().position(|node| selection.contains(&node.name)) {
            Some(current) => (current as isize + steps).rem_euclid(nodes.len() as isize) as usize,
            None => 0,
        };
        if let Some(node) = nodes.get(next) {
            self.reveal(&node.name);
        }
    }
}
