//! What the keys do on the canvas. A whole diagram can be drawn with them alone.

use leptos::ev::KeyboardEvent;
use leptos::prelude::*;
use plantroom_core::diagram::edit::Change;
use plantroom_core::diagram::scene::GRID;

use super::gesture::Gesture;
use super::state::Canvas;
use super::viewport::{ZOOM_IN, ZOOM_OUT};
use crate::widgets::has_command_key;
use crate::workspace::Direction;

/// How far an arrow key pans, in pixels.
const PAN_STEP: i32 = 60;

impl Canvas {
    /// A key that means nothing here is left to the browser.
    pub(super) fn on_key(self, event: &KeyboardEvent) {
        if has_command_key(event) {
            self.on_command_key(event);
        } else {
            self.on_plain_key(event);
        }
    }

    fn on_command_key(self, event: &KeyboardEvent) {
        let workspace = self.ide.workspace;
        match event.key().to_lowercase().as_str() {
            "z" if !event.shift_key() => workspace.step(Direction::Undo),
            "z" | "y" => workspace.step(Direction::Redo),
            "a" => self.select_all(),
            "c" => self.copy(),
            "x" => {
                self.copy();
                self.remove_selection();
            }
            "v" => self.paste(),
            "d" => {
                self.copy();
                self.paste();
            }
            _ => return,
        }
        event.prevent_default();
    }

    fn on_plain_key(self, event: &KeyboardEvent) {
        match event.key().to_lowercase().as_str() {
            "delete" | "backspace" => self.remove_selection(),
            "arrowleft" => self.nudge(-1, 0),
            "arrowright" => self.nudge(1, 0),
            "arrowup" => self.nudge(0, -1),
            "arrowdown" => self.nudge(0, 1),
            "n" if event.shift_key() => self.reveal_neighbour(-1),
            "n" => self.reveal_neighbour(1),
            "enter" => self.open_selected(),
            "f2" => self.focus_property("input"),
            "w" => self.focus_property("td input"),
            "b" | "/" => self.block_search.notify(),
            "+" | "=" => self.zoom(ZOOM_IN),
            "-" => self.zoom(ZOOM_OUT),
            "0" => self.fit(),
            "f" => self.switch_whole_window(),
            "escape" if self.has_only_the_window_to_leave() => self.switch_whole_window(),
            "escape" => {
                self.abandon_gesture();
                self.select_none();
            }
            _ => return,
        }
        event.prevent_default();
    }

    /// Escape first ends a gesture and a selection.
    fn has_only_the_window_to_leave(self) -> bool {
        untrack(|| self.ide.panes.is_whole_window())
            && self.selection.read_untracked().is_empty()
            && matches!(*self.gesture.read_untracked(), Gesture::None)
    }

    fn select_all(self) {
        let scene = self.scene.get_untracked();
        self.selection.set(scene.nodes.iter().map(|node| node.name.clone()).collect());
    }

    fn open_selected(self) {
        if let Some(node) = untrack(|| self.selected_node()) {
            self.open(&node);
        }
    }

    /// Moves the selection by steps of the grid, or the view where nothing is selected.
    fn nudge(self, right: i32, down: i32) {
        let selection = self.selection.get_untracked();
        if selection.is_empty() {
            self.viewport.write().pan(f64::from(-right * PAN_STEP), f64::from(-down * PAN_STEP));
        } else {
            self.apply(Change::Move(selection, (right * GRID, down * GRID)));
        }
    }
}
