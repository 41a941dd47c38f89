//! What the ladder's buttons and keys do. Those that need an operand open a form first.

use leptos::prelude::*;
use plantroom_core::openbas::ladder::{
    Edit, EditError, Element, Item, Kind, Rung, Selection, Side,
};

use super::form::{Purpose, ask_for_element, ask_for_text};
use super::state::LadderEditor;

impl LadderEditor {
    /// With nothing selected, an output starts a new rung, and a test goes on the last rung.
    pub(super) fn add(self, kind: Kind, side: Side) {
        if self.selection.get_untracked().is_none() {
            let last_rung = self.ladder.read_untracked().rungs.len().checked_sub(1);
            match last_rung {
                Some(last) if kind.is_test() => self.select(Some(Selection::of(last, Item::Rung))),
                _ => {
                    let output = if kind.is_test() { Kind::Coil } else { kind };
                    self.add_rung(output, Side::After);
                    return;
                }
            }
        }
        let has_parts = self.with_selected_rung(|rung| rung.condition().is_some());
        if has_parts == Some(false) {
            self.ide.toasts.error(EditError::WholeStatement);
            return;
        }
        ask_for_element(self, Purpose::Insert(side), Element::new(kind, ""));
    }

    pub(super) fn add_rung(self, output: Kind, side: Side) {
        ask_for_element(self, Purpose::AddRung(side), Element::new(output, ""));
    }

    /// For a rung as a whole, its comment.
    pub(super) fn edit_selected(self) {
        let item = self.selection.get_untracked().map_or(Item::Rung, |selection| selection.item);
        match self.with_selected_rung(|rung| Some(rung.part(item)?.element.clone())) {
            Some(Some(element)) => ask_for_element(self, Purpose::Replace, element),
            Some(None) => self.edit_comment(),
            None => {}
        }
    }

    pub(super) fn edit_comment(self) {
        if let Some(comment) = self.with_selected_rung(|rung| rung.comment.clone()) {
            ask_for_text(self, "Comment", comment, Edit::Comment);
        }
    }

    pub(super) fn edit_label(self) {
        if let Some(label) = self.with_selected_rung(|rung| rung.label.clone()) {
            ask_for_text(self, "Label", label.unwrap_or_default().value, Edit::Label);
        }
    }

    /// Returns whether just one part is selected, as it must be.
    pub(super) fn copy(self) -> bool {
        let one = self.selection.get_untracked().filter(|selection| selection.anchor.is_none());
        let ladder = self.ladder.read_untracked();
        let Some(part) = one.and_then(|one| ladder.rungs[one.rung].part(one.item)) else {
            self.ide.toasts.error("Select one part to copy. Ctrl-D makes a copy of a whole rung.");
            return false;
        };
        self.clipboard.set_value(Some(part.element.clone()));
        true
    }

    pub(super) fn cut(self) {
        if self.copy() {
            self.attempt(Edit::Delete);
        }
    }

    /// A statement that is one whole gets a rung of its own.
    pub(super) fn paste(self) {
        let Some(element) = self.clipboard.get_value() else { return };
        self.attempt(match element.kind {
            Kind::Statement => Edit::AddRung(Side::After, element),
            _ => Edit::Insert(Side::After, element),
        });
    }

    /// By a number of rungs, downwards.
    pub(super) fn move_rung(self, distance: isize) {
        let from = self.selection.get_untracked().map_or(0, |selection| selection.rung);
        self.attempt(Edit::MoveRung(from.saturating_add_signed(distance)));
    }

    pub(super) fn show_in_script(self) {
        if let Some(span) = self.with_selected_rung(|rung| rung.span) {
            self.ide.workspace.go_to_span(span);
        }
    }

    /// With no selection, it says that one is needed.
    fn with_selected_rung<T>(self, read: impl FnOnce(&Rung) -> T) -> Option<T> {
        let Some(selection) = self.selection.get_untracked() else {
            self.ide.toasts.error(EditError::NothingSelected);
            return None;
        };
        Some(read(&self.ladder.read_untracked().rungs[selection.rung]))
    }
}
