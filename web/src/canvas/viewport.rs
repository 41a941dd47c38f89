//! Which part of the sheet is in view, and how large.

use leptos::ev::{MouseEvent, WheelEvent};
use leptos::html::Div;
use leptos::prelude::*;
use plantroom_core::diagram::scene::GRID;
use plantroom_core::diagram::{Point, Rectangle};

/// The factors of one step of zoom.
pub const ZOOM_IN: f64 = 1.25;
pub const ZOOM_OUT: f64 = 0.8;

const MIN_ZOOM: f64 = 0.1;
const MAX_ZOOM: f64 = 2.5;
/// For a wheel that counts in lines.
const PIXELS_PER_LINE: f64 = 20.0;

/// A point of the sheet is drawn at point × zoom + (x, y), from the surface's top left corner.
#[derive(Clone, Copy, PartialEq)]
pub struct Viewport {
    pub x: f64,
    pub y: f64,
    pub zoom: f64,
}

/// Where the canvas's surface is in the window, in pixels.
#[derive(Clone, Copy, Default)]
pub struct SurfaceBounds {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl SurfaceBounds {
    /// It is all 0 while the surface is not on the page.
    pub fn of(surface: NodeRef<Div>) -> Self {
        let Some(surface) = surface.get_untracked() else { return Self::default() };
        let bounds = surface.get_bounding_client_rect();
        Self { left: bounds.x(), top: bounds.y(), width: bounds.width(), height: bounds.height() }
    }

    /// Where the pointer is, in pixels from the surface's top left corner.
    pub fn place_of(self, event: &MouseEvent) -> (f64, f64) {
        (f64::from(event.client_x()) - self.left, f64::from(event.client_y()) - self.top)
    }

    /// Whether the pointer is over the surface.
    pub fn holds(self, event: &MouseEvent) -> bool {
        let (x, y) = self.place_of(event);
        (0.0..self.width).contains(&x) && (0.0..self.height).contains(&y)
    }
}

impl Viewport {
    pub const HOME: Self = Self { x: 0.0, y: 0.0, zoom: 1.0 };

    /// Shows all of `area`, but no larger than life.
    pub fn fitting(area: Rectangle, surface: SurfaceBounds) -> Self {
        let to_fit_width = surface.width / f64::from(area.right - area.left);
        let to_fit_height = surface.height / f64::from(area.bottom - area.top);
        Self::centred(area, surface, to_fit_width.min(to_fit_height).clamp(MIN_ZOOM, 1.0))
    }

    /// It shifts by whole pixels, which keeps lines sharp.
    pub fn centred(area: Rectangle, surface: SurfaceBounds, zoom: f64) -> Self {
        let shift =
            |size: f64, from: i32, to: i32| ((size - f64::from(from + to) * zoom) / 2.0).round();
        let x = shift(surface.width, area.left, area.right);
        let y = shift(surface.height, area.top, area.bottom);
        Self { x, y, zoom }
    }

    /// Moves the sheet by so many pixels.
    pub fn pan(&mut self, right: f64, down: f64) {
        self.x += right;
        self.y += down;
    }

    /// Keeps the surface's point (x, y) still.
    pub fn zoom_about(&mut self, factor: f64, x: f64, y: f64) {
        let zoom = (self.zoom * factor).clamp(MIN_ZOOM, MAX_ZOOM);
        let factor = zoom / self.zoom;
        *self = Self { x: x - (x - self.x) * factor, y: y - (y - self.y) * factor, zoom };
    }

    /// The wheel pans, and with Shift sideways. With Ctrl, as a pinch sends it, it zooms.
    pub fn follow_wheel(&mut self, event: &WheelEvent, surface: SurfaceBounds) {
        event.prevent_default();
        let is_in_pixels = event.delta_mode() == WheelEvent::DOM_DELTA_PIXEL;
        let scale = if is_in_pixels { 1.0 } else { PIXELS_PER_LINE };
        let right = event.delta_x() * scale;
        let down = event.delta_y() * scale;
        if event.ctrl_key() || event.meta_key() {
            // One notch of a wheel is far more than one step of a pinch.
            let factor = (-down.clamp(-40.0, 40.0) / 200.0).exp();
            let (x, y) = surface.place_of(event);
            self.zoom_about(factor, x, y);
        } else if event.shift_key() && right == 0.0 {
            self.pan(-down, 0.0);
        } else {
            self.pan(-right, -down);
        }
    }

    /// The sheet's point that is drawn at the surface's point (x, y).
    pub fn to_sheet(self, x: f64, y: f64) -> Point {
        (((x - self.x) / self.zoom) as i32, ((y - self.y) / self.zoom) as i32)
    }

    /// The reverse of [`Self::to_sheet`].
    pub fn to_surface(self, (x, y): Point) -> (f64, f64) {
        (f64::from(x) * self.zoom + self.x, f64::from(y) * self.zoom + self.y)
    }

    /// For an SVG group that holds the sheet.
    pub fn transform(self) -> String {
        format!("translate({} {}) scale({})", self.x, self.y, self.zoom)
    }

    /// The CSS that lays the background's dots on the grid. From afar, only every fifth shows.
    pub fn grid_style(self) -> String {
        let spacing = if self.zoom < 0.5 { 5.0 } else { 1.0 };
        let step = f64::from(GRID) * self.zoom * spacing;
        let left = self.x - step / 2.0;
        let top = self.y - step / 2.0;
        format!("background-size: {step}px {step}px; background-position: {left}px {top}px")
    }
}
