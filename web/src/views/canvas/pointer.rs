//! What the mouse, a pen or a finger does on the canvas.

use leptos::ev::{MouseEvent, PointerEvent, WheelEvent};
use leptos::prelude::*;
use plantroom_core::diagram::edit::Change;
use plantroom_core::diagram::scene::{Shape, snap};
use plantroom_core::diagram::{Kind, Point, Rectangle};

use super::Canvas;
use super::hit::{Hit, hit};

#[derive(Clone, Default, PartialEq)]
pub enum Gesture {
    #[default]
    None,
    /// With where the pointer last was, in the window.
    Pan(Point),
    Band(Point, Point),
    Move(Point),
    Wire {
        anchor: Anchor,
        from: Point,
        to: Point,
    },
}

/// The end of a wire in the making that is already fixed.
#[derive(Clone, PartialEq)]
pub enum Anchor {
    Output(String),
    Input(String),
    /// The wire that was taken off this input.
    Detached(String),
}

impl Canvas {
    pub(super) fn press(self, event: &PointerEvent) {
        self.holding.set(None);
        self.surface.get_untracked().map(|surface| surface.set_pointer_capture(event.pointer_id()));
        let (scene, at) = (self.scene.get_untracked(), self.under(event));
        let (pan, adds) = (
            Gesture::Pan((event.client_x(), event.client_y())),
            event.shift_key() || event.ctrl_key(),
        );
        let wire = |anchor, from| Gesture::Wire { anchor, from, to: at };
        let gesture = match hit(&scene, at, self.reach()) {
            _ if event.button() != 0 || event.alt_key() => pan,
            Hit::Output(pin, from) => wire(Anchor::Output(pin.end.clone()), from),
            Hit::Input(pin, place) => {
                match scene.wires.iter().find(|wire| wire.corners.last() == Some(&place)) {
                    Some(old) => wire(Anchor::Detached(pin.end.clone()), old.corners[0]),
                    None => wire(Anchor::Input(pin.end.clone()), place),
                }
            }
            Hit::Node(node) => {
                self.pick(&node.name, adds);
                Gesture::Move(at)
            }
            Hit::Wire(name) => {
                self.pick(&name, adds);
                Gesture::None
            }
            Hit::Nothing if event.pointer_type() == "touch" => pan,
            Hit::Nothing => {
                self.selection
                    .maybe_update(|selection| !adds && !std::mem::take(selection).is_empty());
                Gesture::Band(at, at)
            }
        };
        self.gesture.set(gesture);
    }

    pub(super) fn drag(self, event: &PointerEvent) {
        match self.gesture.get_untracked() {
            Gesture::None => {}
            Gesture::Pan((x, y)) => {
                self.view.update(|view| {
                    (view.x, view.y) = (
                        view.x + f64::from(event.client_x() - x),
                        view.y + f64::from(event.client_y() - y),
                    )
                });
                self.gesture.set(Gesture::Pan((event.client_x(), event.client_y())));
            }
            Gesture::Band(from, _) => self.gesture.set(Gesture::Band(from, self.under(event))),
            Gesture::Move(from) => {
                let at = self.under(event);
                let offset = (snap(at.0 - from.0), snap(at.1 - from.1));
                self.offset.maybe_update(|old| std::mem::replace(old, offset) != offset);
                self.is_dragging.maybe_update(|is_dragging| {
                    offset != (0, 0) && !std::mem::replace(is_dragging, true)
                });
            }
            Gesture::Wire { anchor, from, .. } => {
                let at = self.under(event);
                let to = match (hit(&self.scene.read_untracked(), at, 2 * self.reach()), &anchor) {
                    (Hit::Output(_, pin), Anchor::Input(_))
                    | (Hit::Input(_, pin), Anchor::Output(_) | Anchor::Detached(_)) => pin,
                    _ => at,
                };
                self.gesture.set(Gesture::Wire { anchor, from, to });
            }
        }
    }

    pub(super) fn release(self, event: &PointerEvent) {
        let (gesture, offset, scene) =
            (self.gesture.get_untracked(), self.offset.get_untracked(), self.scene.get_untracked());
        self.abandon();
        match gesture {
            Gesture::Move(_) if offset != (0, 0) => {
                self.apply(Change::Move(self.selection.get_untracked(), offset))
            }
            Gesture::Band(from, to) if from != to => {
                let caught = scene
                    .nodes
                    .iter()
                    .filter(|node| node.bounds().overlaps(Rectangle::between(from, to)));
                self.selection
                    .update(|selection| selection.extend(caught.map(|node| node.name.clone())));
            }
            Gesture::Wire { anchor, .. } => {
                match (anchor, hit(&scene, self.under(event), 2 * self.reach())) {
                    (Anchor::Output(source), Hit::Input(pin, _)) => {
                        self.apply(Change::Feed(pin.end.clone(), Some(Ok(source))))
                    }
                    (Anchor::Input(sink), Hit::Output(pin, _)) => {
                        self.apply(Change::Feed(sink, Some(Ok(pin.end.clone()))))
                    }
                    (Anchor::Detached(old), Hit::Input(pin, _)) if pin.end == old => {}
                    (Anchor::Detached(old), Hit::Input(pin, _)) => {
                        self.apply(Change::Rewire(old, pin.end.clone()))
                    }
                    (Anchor::Detached(old), _) => self.apply(Change::Feed(old, None)),
                    _ => {}
                }
            }
            _ => {}
        }
    }

    pub(super) fn abandon(self) {
        self.gesture.set(Gesture::None);
        self.is_dragging.maybe_update(std::mem::take);
        self.offset.maybe_update(|offset| std::mem::take(offset) != (0, 0));
    }

    pub(super) fn double_click(self, event: &MouseEvent) {
        let hold =
            |value: &Option<String>, at| self.holding.set(value.clone().map(|value| (value, at)));
        match hit(&self.scene.get_untracked(), self.under(event), self.reach()) {
            Hit::Input(pin, at) => hold(&pin.value, at),
            Hit::Node(node)
                if matches!(
                    node.shape,
                    Shape::Block(Kind::Input | Kind::Output | Kind::Parameter)
                ) =>
            {
                hold(&Some(node.name.clone()), node.input_at(0))
            }
            Hit::Node(node) => self.open(node),
            _ => {}
        }
    }

    /// The wheel pans. With Ctrl, as a pinch sends it, it zooms.
    pub(super) fn wheel(self, event: &WheelEvent) {
        event.prevent_default();
        let scale = if event.delta_mode() == 0 { 1.0 } else { 20.0 };
        let ([left, top, ..], x, y) =
            (self.frame(), event.delta_x() * scale, event.delta_y() * scale);
        if event.ctrl_key() || event.meta_key() {
            return self.zoom(
                (-y.clamp(-40.0, 40.0) / 200.0).exp(),
                Some((f64::from(event.client_x()) - left, f64::from(event.client_y()) - top)),
            );
        }
        let (x, y) = if event.shift_key() && x == 0.0 { (y, x) } else { (x, y) };
        self.view.update(|view| (view.x, view.y) = (view.x - x, view.y - y));
    }

    pub(super) fn under(self, event: &MouseEvent) -> Point {
        self.to_sheet(event.client_x().into(), event.client_y().into())
    }

    fn reach(self) -> i32 {
        (7.0 / self.view.get_untracked().zoom).clamp(6.0, 12.0) as i32
    }

    /// A press on part of the selection keeps it, so that all of it can be dragged.
    fn pick(self, name: &str, adds: bool) {
        self.selection.maybe_update(|selection| match (adds, selection.contains(name)) {
            (false, true) => false,
            (true, true) => selection.remove(name),
            (true, false) => selection.insert(name.to_owned()),
            (false, false) => {
                *selection = [name.to_owned()].into();
                true
            }
        });
    }
}
