//! The ladder on show, what is selected on it, and the way from an edit to the workspace.

use std::sync::Arc;
use std::time::Duration;

use leptos::html::Div;
use leptos::prelude::*;
use plantroom_core::openbas::ladder::{Edit, Element, Ladder, Selection};

use crate::failure::Failure;
use crate::ide::Ide;

/// The room that is kept around the selection, in pixels.
const SCROLL_MARGIN: f64 = 24.0;

/// It is a set of handles, and is copied freely. `commands` and `keys` each add one group of methods to it.
#[derive(Clone, Copy)]
pub struct LadderEditor {
    pub ide: Ide,
    pub ladder: Memo<Arc<Ladder>>,
    /// Always of something that the ladder has, even after an undo.
    pub selection: Memo<Option<Selection>>,
    /// The rung whose number the pointer holds.
    pub dragged_rung: RwSignal<Option<usize>>,
    /// The part that was last copied or cut.
    pub clipboard: StoredValue<Option<Element>>,
    /// The element that scrolls, and takes the keys.
    pub sheet: NodeRef<Div>,
    wanted_selection: RwSignal<Option<Selection>>,
}

impl LadderEditor {
    pub fn new(ide: Ide) -> Self {
        let workspace = ide.workspace;
        let ladder = Memo::new_with_compare(
            move |_| Arc::new(Ladder::of(&workspace.survey.read().project, &workspace.path.read())),
            |_, _| true,
        );
        let wanted_selection = RwSignal::new(None::<Selection>);
        let selection = Memo::new(move |_| wanted_selection.get()?.within(&ladder.read().rungs));
        let editor = Self {
            ide,
            ladder,
            selection,
            dragged_rung: RwSignal::new(None),
            clipboard: StoredValue::new(None),
            sheet: NodeRef::new(),
            wanted_selection,
        };
        Effect::new(move || editor.follow_selection());
        editor.focus_soon();
        editor
    }

    pub fn select(self, selection: Option<Selection>) {
        self.wanted_selection.set(selection);
    }

    /// Also scrolls to it. A selection by the pointer must not, or something else would come to lie under that.
    pub fn go_to(self, selection: Option<Selection>) {
        self.select(selection);
        // What is selected may not be drawn yet.
        request_animation_frame(move || self.scroll_to_selection());
    }

    /// A dialog may close after the ladder has left the page.
    pub fn focus(self) {
        if let Some(sheet) = self.sheet.try_get_untracked().flatten() {
            // It fails only for an element that cannot have the focus.
            let _ = sheet.focus();
        }
    }

    /// For when a dialog is still leaving the page, since nothing behind that can have the focus.
    pub fn focus_soon(self) {
        set_timeout(move || self.focus(), Duration::ZERO);
    }

    /// Makes the edit to the selection, as one step that can be undone.
    pub fn apply(self, edit: &Edit) -> Result<(), Failure> {
        let workspace = self.ide.workspace;
        let project = workspace.project.get_untracked();
        let path = workspace.path.get_untracked();
        let edited = edit.apply(&project, &path, self.selection.get_untracked())?;
        workspace.replace_unless_wrong(edited.project)?;
        self.go_to(edited.selection);
        Ok(())
    }

    /// The same for an edit that has no dialog to show its refusal in.
    pub fn attempt(self, edit: Edit) {
        self.ide.toasts.report(self.apply(&edit));
    }

    pub fn describe_selection(self) -> String {
        let Some(selection) = self.selection.get() else {
            return "Select a rung or a part, by a click or with the arrow keys.".to_owned();
        };
        let ladder = self.ladder.read();
        let rung = &ladder.rungs[selection.rung];
        let number = selection.rung + 1;
        match (selection.tests(rung), rung.part(selection.item)) {
            (Some(tests), _) if tests.start() < tests.end() => {
                format!("Rung {number}: {} parts", tests.count())
            }
            (_, Some(part)) => format!("Rung {number}: {}", part.element.describe()),
            _ => format!("Rung {number}"),
        }
    }

    /// The script has the selected rung's line selected.
    fn follow_selection(self) {
        let Some(selection) = self.selection.get() else { return };
        let span = self.ladder.read().rungs[selection.rung].span;
        untrack(|| self.ide.workspace.select_in_text(span));
    }

    fn scroll_to_selection(self) {
        let Some(sheet) = self.sheet.try_get_untracked().flatten() else { return };
        let Ok(Some(selected)) = sheet.query_selector(".rung.selected, .part.cursor") else {
            return;
        };
        let inner = selected.get_bounding_client_rect();
        let outer = sheet.get_bounding_client_rect();
        let down = shift([inner.top(), inner.bottom()], [outer.top(), outer.bottom()]);
        let right = shift([inner.left(), inner.right()], [outer.left(), outer.right()]);
        sheet.scroll_by_with_x_and_y(right, down);
    }
}

/// How far to scroll along one axis. Of something that is too large to fit, the start is shown.
fn shift([start, end]: [f64; 2], [first_shown, last_shown]: [f64; 2]) -> f64 {
    let to_show_end = (end + SCROLL_MARGIN - last_shown).max(0.0);
    to_show_end.min(start - SCROLL_MARGIN - first_shown)
}
