//! What the mouse, a pen or a finger does on the canvas.

use leptos::ev::{MouseEvent, PointerEvent};
use leptos::prelude::*;
use plantroom_core::diagram::edit::Change;
use plantroom_core::diagram::scene::{Pin, Scene, snap};
use plantroom_core::diagram::{Point, Rectangle};

use super::gesture::{Anchor, Gesture};
use super::hit::{Hit, hit};
use super::state::{Canvas, EditedValue};
use crate::signal::set_if_changed;

impl Canvas {
    /// Starts a gesture. What lies under the pointer decides which.
    pub(super) fn on_press(self, event: &PointerEvent) {
        self.edited_value.set(None);
        if let Some(surface) = self.surface.get_untracked() {
            // Without it, the gesture only ends early when the pointer leaves the canvas.
            let _ = surface.set_pointer_capture(event.pointer_id());
        }
        let gesture = self.begin_gesture(event);
        self.gesture.set(gesture);
    }

    /// Carries the gesture on. The project does not change until the release.
    pub(super) fn on_drag(self, event: &PointerEvent) {
        match self.gesture.get_untracked() {
            Gesture::None => {}
            Gesture::Pan { last } => {
                let now = (event.client_x(), event.client_y());
                self.viewport.write().pan(f64::from(now.0 - last.0), f64::from(now.1 - last.1));
                self.gesture.set(Gesture::Pan { last: now });
            }
            Gesture::Band { from, .. } => {
                self.gesture.set(Gesture::Band { from, to: self.point_under(event) });
            }
            Gesture::Move { from } => self.drag_selection(from, self.point_under(event)),
            Gesture::Wire { anchor, from, .. } => {
                let to = self.loose_end(&anchor, self.point_under(event));
                self.gesture.set(Gesture::Wire { anchor, from, to });
            }
        }
    }

    /// Ends the gesture, and makes the change that it stands for.
    pub(super) fn on_release(self, event: &PointerEvent) {
        let gesture = self.gesture.get_untracked();
        let offset = self.drag_offset.get_untracked();
        self.abandon_gesture();
        match gesture {
            Gesture::Move { .. } if offset != (0, 0) => {
                self.apply(Change::Move(self.selection.get_untracked(), offset));
            }
            Gesture::Band { from, to } if from != to => {
                self.select_within(Rectangle::between(from, to))
            }
            Gesture::Wire { anchor, .. } => {
                let scene = self.scene.get_untracked();
                let target = hit(&scene, self.point_under(event), self.wiring_reach());
                if let Some(change) = wiring_change(anchor, target) {
                    self.apply(change);
                }
            }
            _ => {}
        }
    }

    /// Ends the gesture with no change to the sheet.
    pub(super) fn abandon_gesture(self) {
        self.gesture.set(Gesture::None);
        set_if_changed(self.is_dragging, false);
        set_if_changed(self.drag_offset, (0, 0));
    }

    /// Types over the value of an input or a terminal, and opens any other node.
    pub(super) fn on_double_click(self, event: &MouseEvent) {
        let scene = self.scene.get_untracked();
        match hit(&scene, self.point_under(event), self.reach()) {
            Hit::Input(pin, at) => {
                self.edited_value.set(pin.value.clone().map(|name| EditedValue { name, at }));
            }
            Hit::Node(node) if node.is_terminal() => {
                let value = EditedValue { name: node.name.clone(), at: node.input_at(0) };
                self.edited_value.set(Some(value));
            }
            Hit::Node(node) => self.open(node),
            _ => {}
        }
    }

    /// Also changes the selection, as the press asks.
    fn begin_gesture(self, event: &PointerEvent) -> Gesture {
        let pan = Gesture::Pan { last: (event.client_x(), event.client_y()) };
        if event.button() != 0 || event.alt_key() {
            return pan;
        }
        let scene = self.scene.get_untracked();
        let at = self.point_under(event);
        match hit(&scene, at, self.reach()) {
            Hit::Output(pin, from) => {
                Gesture::Wire { anchor: Anchor::Output(pin.end.clone()), from, to: at }
            }
            Hit::Input(pin, place) => wire_from_input(&scene, pin, place, at),
            Hit::Node(node) => {
                self.pick(&node.name, event);
                Gesture::Move { from: at }
            }
            Hit::Wire(name) => {
                self.pick(&name, event);
                Gesture::None
            }
            Hit::Nothing if event.pointer_type() == "touch" => pan,
            Hit::Nothing => {
                if !adds_to_selection(event) {
                    set_if_changed(self.selection, Default::default());
                }
                Gesture::Band { from: at, to: at }
            }
        }
    }

    /// A plain press on part of the selection keeps it, so that all of it can be dragged.
    fn pick(self, name: &str, event: &PointerEvent) {
        let is_selected = self.selection.read_untracked().contains(name);
        if !adds_to_selection(event) {
            if !is_selected {
                self.select_only(name);
            }
        } else if is_selected {
            self.selection.write().remove(name);
        } else {
            self.selection.write().insert(name.to_owned());
        }
    }

    fn drag_selection(self, from: Point, to: Point) {
        let offset = (snap(to.0 - from.0), snap(to.1 - from.1));
        set_if_changed(self.drag_offset, offset);
        if offset != (0, 0) {
            set_if_changed(self.is_dragging, true);
        }
    }

    fn select_within(self, area: Rectangle) {
        let scene = self.scene.get_untracked();
        let touched = scene.nodes.iter().filter(|node| node.bounds().overlaps(area));
        self.selection.write().extend(touched.map(|node| node.name.clone()));
    }

    /// Where a wire in the making ends: on a nearby pin that could take it, or else at the pointer.
    fn loose_end(self, anchor: &Anchor, pointer: Point) -> Point {
        let scene = self.scene.get_untracked();
        match (anchor, hit(&scene, pointer, self.wiring_reach())) {
            (Anchor::Input(_), Hit::Output(_, pin)) => pin,
            (Anchor::Output(_) | Anchor::Detached(_), Hit::Input(_, pin)) => pin,
            _ => pointer,
        }
    }

    /// How near counts as on a pin. It grows as the sheet shrinks, but not into the next pin's.
    fn reach(self) -> i32 {
        (7.0 / self.viewport.get_untracked().zoom).clamp(6.0, 12.0) as i32
    }

    /// A wire's end can only be meant for a pin, so it is caught from further away.
    fn wiring_reach(self) -> i32 {
        2 * self.reach()
    }
}

fn adds_to_selection(event: &PointerEvent) -> bool {
    event.shift_key() || event.ctrl_key()
}

/// A press on an input picks its wire up, or starts one if it has none.
fn wire_from_input(scene: &Scene, pin: &Pin, place: Point, to: Point) -> Gesture {
    let input = pin.end.clone();
    match scene.wires.iter().find(|wire| wire.corners.last() == Some(&place)) {
        Some(wire) => Gesture::Wire { anchor: Anchor::Detached(input), from: wire.corners[0], to },
        None => Gesture::Wire { anchor: Anchor::Input(input), from: place, to },
    }
}

/// What letting a wire go on `target` does. One that was picked up and is dropped is removed.
fn wiring_change(anchor: Anchor, target: Hit) -> Option<Change> {
    let connect = |sink, source| Some(Change::Feed(sink, Some(Ok(source))));
    match (anchor, target) {
        (Anchor::Output(source), Hit::Input(pin, _)) => connect(pin.end.clone(), source),
        (Anchor::Input(sink), Hit::Output(pin, _)) => connect(sink, pin.end.clone()),
        (Anchor::Detached(old), Hit::Input(pin, _)) if pin.end == old => None,
        (Anchor::Detached(old), Hit::Input(pin, _)) => Some(Change::Rewire(old, pin.end.clone())),
        (Anchor::Detached(old), _) => Some(Change::Feed(old, None)),
        _ => None,
    }
}
