//! Typing over a value where it stands on the canvas, to set it or to hold it.

use leptos::ev::{KeyboardEvent, SubmitEvent};
use leptos::prelude::*;
use plantroom_core::diagram::Point;
use plantroom_core::protocol::{Command, PointKind};

use super::state::{Canvas, EditedValue};
use crate::feed::{Feed, IndexedPoint};
use crate::forms::read_number;
use crate::live::{set_command, value_text};

/// On a gateway, an override that is forgotten must end by itself.
const GATEWAY_HOLD_SECONDS: f64 = 3600.0;

/// What becomes of the value that is typed.
#[derive(Clone, Copy)]
enum PromptAction {
    Set,
    Hold,
    HoldForAnHour,
}

/// Nothing until a double click has chosen a value.
#[component]
pub fn ValuePrompt() -> impl IntoView {
    let canvas = Canvas::get();
    move || {
        let edited = canvas.edited_value.get()?;
        // The form starts from the value of this moment, and must not be drawn again as that moves.
        untrack(|| open(canvas, &edited))
    }
}

fn open(canvas: Canvas, edited: &EditedValue) -> Option<impl IntoView + use<>> {
    let Some(index) = canvas.index_of(&edited.name) else {
        canvas.ide.toasts.error("This has no live value: the target does not run it.");
        return None;
    };
    let feed = canvas.ide.feed();
    let point = feed.point(index)?;
    let current = value_text(&point.info, feed.value(index)?);
    Some(form(canvas, feed, point, current, edited.at))
}

fn form(
    canvas: Canvas,
    feed: Feed,
    point: IndexedPoint,
    current: String,
    at: Point,
) -> impl IntoView {
    let ide = canvas.ide;
    let action = PromptAction::of(feed, &point);
    let is_overridden = feed.is_overridden(point.index);
    let label = format!("Value of {}", point.info.name);
    let name = StoredValue::new(point.info.name);
    let text = RwSignal::new(current);
    let close = move || {
        canvas.focus();
        canvas.edited_value.set(None);
    };
    let submit = move |event: SubmitEvent| {
        event.prevent_default();
        match read_number(&text.get_untracked()) {
            Ok(value) => {
                ide.tell(feed, action.command(name.get_value(), value));
                close();
            }
            Err(error) => ide.toasts.error(error),
        }
    };
    let release = move |_| {
        ide.tell(feed, Command::Release { name: name.get_value() });
        close();
    };
    // The form lies on the canvas, which must not take its keys and clicks for its own.
    let on_key = move |event: KeyboardEvent| {
        event.stop_propagation();
        if event.key() == "Escape" {
            close();
        }
    };
    let input = focused_input_ref();
    view! {
        <form
            class="holding"
            style=move || placement(canvas, at)
            on:submit=submit
            on:pointerdown=|event| event.stop_propagation()
            on:dblclick=|event| event.stop_propagation()
            on:keydown=on_key
        >
            <input node_ref=input aria-label=label bind:value=text />
            <button type="submit" class="primary">
                {action.label()}
            </button>
            <Show when=move || is_overridden>
                <button type="button" on:click=release>
                    "Release"
                </button>
            </Show>
        </form>
    }
}

impl PromptAction {
    /// A value that something else writes would not stay as it is set, so it is held.
    fn of(feed: Feed, point: &IndexedPoint) -> Self {
        let is_settable = matches!(point.info.kind, PointKind::Input | PointKind::Parameter);
        if is_settable && point.info.fed_by.is_none() && !feed.is_overridden(point.index) {
            Self::Set
        } else if feed.is_simulated() {
            Self::Hold
        } else {
            Self::HoldForAnHour
        }
    }

    fn label(self) -> &'static str {
        match self {
            Self::Set => "Set",
            Self::Hold => "Hold",
            Self::HoldForAnHour => "Hold for 1 h",
        }
    }

    fn command(self, name: String, value: f64) -> Command {
        match self {
            Self::Set => set_command(name, value),
            Self::Hold => Command::Override { name, value, seconds: None },
            Self::HoldForAnHour => {
                Command::Override { name, value, seconds: Some(GATEWAY_HOLD_SECONDS) }
            }
        }
    }
}

/// A reference that gives its input the focus, with all of it selected, once that is on the page.
fn focused_input_ref() -> NodeRef<leptos::html::Input> {
    let input = NodeRef::<leptos::html::Input>::new();
    Effect::new(move || {
        if let Some(input) = input.get() {
            // It fails only for an element that cannot have the focus.
            let _ = input.focus();
            input.select();
        }
    });
    input
}

/// The CSS that puts the form just under its pin, but never off the canvas.
fn placement(canvas: Canvas, (x, y): Point) -> String {
    let (left, top) = canvas.viewport.get().to_surface((x, y + 12));
    format!("left: clamp(4px, {left}px, 100% - 270px); top: clamp(4px, {top}px, 100% - 44px)")
}
