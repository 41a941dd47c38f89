//! What the keys do on the ladder. A whole program can be drawn with them alone.

use leptos::ev::KeyboardEvent;
use leptos::prelude::*;
use plantroom_core::openbas::ladder::{Arrow, Edit, Item, Kind, Selection, Side};

use super::state::LadderEditor;
use crate::widgets::has_command_key;
use crate::workspace::Direction;

impl LadderEditor {
    /// A key that means nothing here is left to the browser.
    pub(super) fn on_key(self, event: &KeyboardEvent) {
        let key = event.key().to_lowercase();
        let workspace = self.ide.workspace;
        match key.as_str() {
            "z" if has_command_key(event) && !event.shift_key() => {
                workspace.step_script(Direction::Undo);
            }
            "z" | "y" if has_command_key(event) => workspace.step_script(Direction::Redo),
            "c" if has_command_key(event) => _ = self.copy(),
            "x" if has_command_key(event) => self.cut(),
            "v" if has_command_key(event) => self.paste(),
            "d" if has_command_key(event) => self.attempt(Edit::DuplicateRung),
            "arrowup" if event.alt_key() => self.move_rung(-1),
            "arrowdown" if event.alt_key() => self.move_rung(1),
            _ if has_command_key(event) || event.alt_key() => return,
            _ => {
                self.on_plain_key(&key, event);
                return;
            }
        }
        event.prevent_default();
    }

    fn on_plain_key(self, key: &str, event: &KeyboardEvent) {
        let side = if event.shift_key() { Side::Before } else { Side::After };
        match key {
            "arrowleft" => self.walk(Arrow::Left, event),
            "arrowright" => self.walk(Arrow::Right, event),
            "arrowup" => self.walk(Arrow::Up, event),
            "arrowdown" => self.walk(Arrow::Down, event),
            "home" => self.go_to(Some(Selection::of(0, Item::Rung))),
            "end" => self.go_to(Some(Selection::of(usize::MAX, Item::Rung))),
            "escape" => self.select(None),
            "r" | "insert" => self.add_rung(Kind::Coil, side),
            "c" => self.add(Kind::Contact, side),
            "n" => self.add(Kind::NegatedContact, side),
            "b" => self.add(Kind::Contact, Side::Below),
            "m" => self.add(Kind::Greater, side),
            "o" => self.add(Kind::Coil, side),
            "s" => self.add(Kind::Set, side),
            "t" => self.add(Kind::OnDelay, side),
            "a" => self.add(Kind::Assignment, side),
            "/" | " " => self.attempt(Edit::Negate),
            "delete" | "backspace" => self.attempt(Edit::Delete),
            "enter" | "f2" => self.edit_selected(),
            "k" => self.edit_comment(),
            "l" => self.edit_label(),
            "f12" => self.show_in_script(),
            _ => return,
        }
        event.prevent_default();
    }

    /// With Shift, the selection grows.
    fn walk(self, arrow: Arrow, event: &KeyboardEvent) {
        let Some(here) = self.selection.get_untracked() else {
            self.go_to(Some(Selection::of(0, Item::Rung)));
            return;
        };
        let next = here.moved(arrow, &self.ladder.read_untracked().rungs);
        self.go_to(Some(if event.shift_key() { here.extended_to(next) } else { next }));
    }
}
