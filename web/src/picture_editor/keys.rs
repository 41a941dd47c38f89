//! What the keys do on a picture's sheet. A whole picture can be made with them alone.

use std::collections::BTreeSet;

use leptos::ev::KeyboardEvent;
use leptos::prelude::*;
use plantroom_core::picture::{GRID, Spot, moved, resized, turned};
use wasm_bindgen::JsCast;

use super::state::{PictureEditor, SideTab};
use crate::canvas::{ZOOM_IN, ZOOM_OUT};
use crate::widgets::has_command_key;
use crate::workspace::Direction;

/// How far an arrow key pans, in pixels.
const PAN_STEP: i32 = 60;

impl PictureEditor {
    /// A key that means nothing here is left to the browser.
    pub(super) fn on_key(self, event: &KeyboardEvent) {
        let workspace = self.ide.workspace;
        let command = if has_command_key(event) { "ctrl-" } else { "" };
        match format!("{command}{}", event.key().to_lowercase()).as_str() {
            "ctrl-z" if !event.shift_key() => workspace.step(Direction::Undo),
            "ctrl-z" | "ctrl-y" => workspace.step(Direction::Redo),
            "ctrl-a" => self.selection.set(self.symbol_names().into_iter().collect()),
            "ctrl-c" => self.copy(),
            "ctrl-x" => {
                self.copy();
                self.remove_selection();
            }
            "ctrl-v" => self.paste(),
            "ctrl-d" => {
                self.copy();
                self.paste();
            }
            "delete" | "backspace" => self.remove_selection(),
            "arrowleft" => self.on_arrow((-1, 0), event),
            "arrowright" => self.on_arrow((1, 0), event),
            "arrowup" => self.on_arrow((0, -1), event),
            "arrowdown" => self.on_arrow((0, 1), event),
            "r" => self.change_selection(turned),
            "n" => self.select_neighbour(if event.shift_key() { -1 } else { 1 }),
            "enter" if self.sketch.read_untracked().is_some() => self.finish_sketch(),
            "enter" | "f2" => focus_first(".properties input"),
            "b" | "/" => self.search(SideTab::Symbols),
            "v" => self.search(SideTab::Values),
            "+" | "=" => self.zoom(ZOOM_IN),
            "-" => self.zoom(ZOOM_OUT),
            "0" => self.fit(),
            "escape" => {
                self.abandon_gesture();
                self.sketch.set(None);
                self.selection.set(BTreeSet::new());
            }
            _ => return,
        }
        event.prevent_default();
    }

    /// Moves the selection, or with Shift resizes it. With nothing selected it pans.
    fn on_arrow(self, (right, down): Spot, event: &KeyboardEvent) {
        if self.selection.read_untracked().is_empty() {
            self.viewport.write().pan(f64::from(-right * PAN_STEP), f64::from(-down * PAN_STEP));
        } else if event.shift_key() {
            self.change_selection(|symbol| resized(symbol, (2 * GRID * right, 2 * GRID * down)));
        } else {
            self.change_selection(|symbol| moved(symbol, (GRID * right, GRID * down)));
        }
    }

    fn symbol_names(self) -> Vec<String> {
        untrack(|| self.shown_symbols()).into_iter().map(|symbol| symbol.name).collect()
    }

    /// Selects the symbol that is `steps` after the selected one, going round at the ends.
    fn select_neighbour(self, steps: isize) {
        let names = self.symbol_names();
        let selection = self.selection.get_untracked();
        let current = names.iter().position(|name| selection.contains(name));
        let next = current.map_or(0, |at| (at as isize + steps).rem_euclid(names.len() as isize));
        if let Some(name) = names.get(next as usize) {
            self.select_only(name);
        }
    }

    fn search(self, tab: SideTab) {
        self.side_tab.set(tab);
        focus_first(".palette input");
    }
}

/// Puts the cursor into the first field that matches the CSS selector, ready to be typed over.
fn focus_first(selector: &'static str) {
    // The field may not be drawn yet.
    request_animation_frame(move || {
        if let Ok(Some(field)) = document().query_selector(selector) {
            let field: web_sys::HtmlInputElement = field.unchecked_into();
            // It fails only for an element that cannot have the focus.
            let _ = field.focus();
            field.select();
        }
    });
}
