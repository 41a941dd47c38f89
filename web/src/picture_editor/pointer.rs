//! What the mouse, a pen or a finger does on a picture's sheet.

use std::collections::{BTreeMap, BTreeSet};

use leptos::ev::{MouseEvent, PointerEvent};
use leptos::prelude::*;
use plantroom_core::diagram::Rectangle;
use plantroom_core::picture::{Spot, Symbol, bounds, moved, next_point, resized, snap, symbol_at};

use super::state::{Gesture, PictureEditor};
use crate::signal::set_if_changed;

/// How near a handle counts as on it, in the window's pixels.
const HANDLE_REACH: f64 = 7.0;

/// Where a symbol can be taken to change its shape: each point of a line, or the lower right corner of an outline.
pub fn handles(symbol: &Symbol) -> Vec<Spot> {
    if symbol.kind.is_line() {
        return symbol.points.clone();
    }
    let area = bounds(symbol);
    vec![(area.right, area.bottom)]
}

impl PictureEditor {
    /// Starts a gesture, or fixes a point of the line that is being drawn.
    pub(super) fn on_press(self, event: &PointerEvent) {
        // First, so that a property that is being typed goes to the symbol that it was typed for.
        self.focus();
        if let Some(surface) = self.surface.get_untracked() {
            // Without it, the gesture only ends early when the pointer leaves the sheet.
            let _ = surface.set_pointer_capture(event.pointer_id());
        }
        let gesture = untrack(|| self.begin_gesture(event));
        self.gesture.set(gesture);
    }

    /// Carries the gesture on. The project does not change until the release.
    pub(super) fn on_drag(self, event: &PointerEvent) {
        let at = self.spot_under(event);
        let pulled = |from: Spot| (at.0 - from.0, at.1 - from.1);
        match self.gesture.get_untracked() {
            Gesture::None => self.move_loose_end(event),
            Gesture::Pan { last } => {
                let now = (event.client_x(), event.client_y());
                self.viewport.write().pan(f64::from(now.0 - last.0), f64::from(now.1 - last.1));
                self.gesture.set(Gesture::Pan { last: now });
            }
            Gesture::Band { from, .. } => self.gesture.set(Gesture::Band { from, to: at }),
            Gesture::Move { from } => self.reshape(&|symbol| moved(symbol, snap(pulled(from)))),
            Gesture::Resize { from } => self.reshape(&|symbol| resized(symbol, pulled(from))),
            Gesture::Bend { index } => self.reshape(&|symbol| {
                let mut bent = symbol.clone();
                if let Some(point) = bent.points.get_mut(index) {
                    *point = snap(at);
                }
                bent
            }),
        }
    }

    /// Ends the gesture, and makes the change that it stands for.
    pub(super) fn on_release(self) {
        if let Gesture::Band { from, to } = self.gesture.get_untracked() {
            self.select_within(Rectangle::between(from, to));
        }
        let reshaped: Vec<_> = self.reshaped.get_untracked().into_values().collect();
        if !reshaped.is_empty() {
            self.update(&reshaped);
        }
        self.abandon_gesture();
    }

    /// Ends the gesture with no change to the picture.
    pub(super) fn abandon_gesture(self) {
        self.gesture.set(Gesture::None);
        set_if_changed(self.reshaped, BTreeMap::new());
    }

    /// Also changes the selection, as the press asks.
    fn begin_gesture(self, event: &PointerEvent) -> Gesture {
        let pan = Gesture::Pan { last: (event.client_x(), event.client_y()) };
        if event.button() != 0 || event.alt_key() {
            return pan;
        }
        if self.sketch.read().is_some() {
            self.fix_point(event);
            return Gesture::None;
        }
        let at = self.spot_under(event);
        if let Some(gesture) = self.gesture_on_handle(at) {
            return gesture;
        }
        let adds = event.shift_key() || event.ctrl_key();
        let hit = self.picture.read().as_ref().and_then(|picture| symbol_at(picture, at).cloned());
        let Some(Symbol { name, .. }) = hit else {
            if !adds {
                self.selection.set(BTreeSet::new());
            }
            let is_finger = event.pointer_type() == "touch";
            return if is_finger { pan } else { Gesture::Band { from: at, to: at } };
        };
        let is_selected = self.selection.read().contains(&name);
        if adds && is_selected {
            self.selection.write().remove(&name);
        } else if adds {
            self.selection.write().insert(name);
        } else if !is_selected {
            self.select_only(&name);
        }
        Gesture::Move { from: at }
    }

    fn gesture_on_handle(self, at: Spot) -> Option<Gesture> {
        let symbol = self.only_selected()?;
        let reach = (HANDLE_REACH / self.viewport.get().zoom) as i32;
        let is_near = |(x, y): Spot| (x - at.0).abs() <= reach && (y - at.1).abs() <= reach;
        let index = handles(&symbol).into_iter().position(is_near)?;
        Some(if symbol.kind.is_line() {
            Gesture::Bend { index }
        } else {
            Gesture::Resize { from: at }
        })
    }

    fn reshape(self, change: &dyn Fn(&Symbol) -> Symbol) {
        let mut reshaped = BTreeMap::new();
        for symbol in untrack(|| self.selected()) {
            let changed = change(&symbol);
            if changed != symbol {
                reshaped.insert(symbol.name, changed);
            }
        }
        set_if_changed(self.reshaped, reshaped);
    }

    /// Selects what lies wholly inside, so that a box over a pump does not also take the room round it.
    fn select_within(self, area: Rectangle) {
        let symbols = untrack(|| self.shown_symbols());
        let inside = symbols.into_iter().filter(|symbol| area.union(bounds(symbol)) == area);
        self.selection.write().extend(inside.map(|symbol| symbol.name));
    }

    /// A line runs level or upright, unless Shift is held.
    fn move_loose_end(self, event: &MouseEvent) {
        let Some(mut line) = self.sketch.get_untracked() else { return };
        line.points.pop();
        let pointer = self.spot_under(event);
        line.points.push(match line.points.last() {
            Some(&last) if !event.shift_key() => next_point(last, pointer),
            _ => snap(pointer),
        });
        set_if_changed(self.sketch, Some(line));
    }

    /// A second press on the same point ends the line, so a double click does.
    fn fix_point(self, event: &MouseEvent) {
        self.move_loose_end(event);
        let Some(mut line) = self.sketch.get_untracked() else { return };
        match line.points[..] {
            [.., before, last] if before == last => self.finish_sketch(),
            [.., last] => {
                line.points.push(last);
                self.sketch.set(Some(line));
            }
            [] => {}
        }
    }
}
