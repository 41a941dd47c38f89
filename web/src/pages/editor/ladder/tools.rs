//! The ladder's buttons: the parts that can be added, and what can be done to the selection.

use leptos::ev::MouseEvent;
use leptos::prelude::*;
use plantroom_core::openbas::ladder::{Edit, Item, Kind, Selection, Side};

use super::state::LadderEditor;
use crate::widgets::{ChipUse, Icon, IconButton, drag_chip, path_icon};

/// Something that can be added.
struct Tool {
    label: &'static str,
    key: char,
    /// On the icons' grid.
    drawing: &'static str,
    /// `Side` is that of the selection on which it was asked for.
    add: fn(LadderEditor, Side),
}

const TOOLS: [Tool; 8] = [
    Tool {
        label: "Rung",
        key: 'R',
        drawing: "M2 2v12M14 2v12M2 8h12",
        add: |editor, side| editor.add_rung(Kind::Coil, side),
    },
    Tool {
        label: "Contact",
        key: 'C',
        drawing: "M1 8h4.5M5.5 4v8M10.5 4v8M10.5 8H15",
        add: |editor, side| editor.add(Kind::Contact, side),
    },
    Tool {
        label: "Closed",
        key: 'N',
        drawing: "M1 8h3.5M4.5 4v8M11.5 4v8M11.5 8H15M9.5 4.5l-3 7",
        add: |editor, side| editor.add(Kind::NegatedContact, side),
    },
    Tool {
        label: "Branch",
        key: 'B',
        drawing: "M1 3h14M3 3v8h3M6 8v6M10 8v6M10 11h3V3",
        add: |editor, _| editor.add(Kind::Contact, Side::Below),
    },
    Tool {
        label: "Compare",
        key: 'M',
        drawing: "M2 2.5h12v11H2zM6 5.5L10.5 8 6 10.5",
        add: |editor, side| editor.add(Kind::Greater, side),
    },
    Tool {
        label: "Coil",
        key: 'O',
        drawing: "M1 8h3M6 4a5 5 0 0 0 0 8M10 4a5 5 0 0 1 0 8M12 8h3",
        add: |editor, side| editor.add(Kind::Coil, side),
    },
    Tool {
        label: "Timer",
        key: 'T',
        drawing: "M8 2.5a5.5 5.5 0 1 0 0 11 5.5 5.5 0 0 0 0-11zM8 5v3l2 1.5",
        add: |editor, side| editor.add(Kind::OnDelay, side),
    },
    Tool {
        label: "Assign",
        key: 'A',
        drawing: "M2 2.5h12v11H2zM5.5 6.5h5M5.5 9.5h5",
        add: |editor, side| editor.add(Kind::Assignment, side),
    },
];

pub fn toolbar(editor: LadderEditor) -> impl IntoView {
    view! {
        <div class="ladder-tools" role="group" aria-label="Parts to add" data-help="ladder.md">
            {TOOLS.iter().map(|tool| chip(editor, tool)).collect_view()}
        </div>
    }
}

pub fn selection_buttons(editor: LadderEditor) -> impl IntoView {
    let disabled = Signal::derive(move || editor.selection.read().is_none());
    let button = move |symbol, label: &'static str, act: fn(LadderEditor)| {
        let on_click = move || {
            editor.focus();
            act(editor);
        };
        view! { <IconButton symbol label disabled on_click /> }
    };
    [
        button(Icon::Pencil, "Edit (Enter)", LadderEditor::edit_selected),
        button(Icon::Negate, "Negate (/)", |editor| editor.attempt(Edit::Negate)),
        button(Icon::Bin, "Delete (Del)", |editor| editor.attempt(Edit::Delete)),
        button(Icon::Up, "Move the rung up (Alt+↑)", |editor| editor.move_rung(-1)),
        button(Icon::Chevron, "Move the rung down (Alt+↓)", |editor| editor.move_rung(1)),
        button(Icon::Plus, "Duplicate the rung (Ctrl+D)", |editor| {
            editor.attempt(Edit::DuplicateRung)
        }),
        button(Icon::Note, "Comment (K)", LadderEditor::edit_comment),
        button(Icon::Wire, "Label for jumps (L)", LadderEditor::edit_label),
        button(Icon::File, "Show in the script (F12)", LadderEditor::show_in_script),
    ]
}

/// A click adds after the selection, and a drag where it ends.
fn chip(editor: LadderEditor, tool: &'static Tool) -> AnyView {
    let on_use = move |chip_use: ChipUse| match chip_use {
        ChipUse::Picked => (tool.add)(editor, Side::After),
        ChipUse::Dropped(event) => {
            if let Some((selection, side)) = place_under(event) {
                editor.select(selection);
                (tool.add)(editor, side);
            }
        }
    };
    let help = format!("Click, drag to the ladder, or press {}", tool.key);
    drag_chip(
        tool.label.to_owned(),
        help,
        Some(path_icon(tool.drawing).into_any()),
        Box::new(on_use),
    )
}

/// None outside the ladder. Below its rungs, nothing is selected.
fn place_under(event: &MouseEvent) -> Option<(Option<Selection>, Side)> {
    let element =
        document().element_from_point(event.client_x() as f32, event.client_y() as f32)?;
    element.closest(".ladder").ok()??;
    let holder = |attribute: &str| {
        let holder = element.closest(&format!("[{attribute}]")).ok()??;
        let number: usize = holder.get_attribute(attribute)?.parse().ok()?;
        Some((number, holder.get_bounding_client_rect()))
    };
    let Some((rung, _)) = holder("data-rung") else { return Some((None, Side::After)) };
    if let Some((test, bounds)) = holder("data-test") {
        let is_left = f64::from(event.client_x()) < bounds.left() + bounds.width() / 2.0;
        let side = if is_left { Side::Before } else { Side::After };
        return Some((Some(Selection::of(rung, Item::Test(test))), side));
    }
    let item = holder("data-output").map_or(Item::Rung, |(output, _)| Item::Output(output));
    Some((Some(Selection::of(rung, item)), Side::After))
}
