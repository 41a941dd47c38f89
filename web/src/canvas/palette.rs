//! The blocks that can be placed: click one, drag one onto the sheet, or search and press Enter.

use leptos::ev::{KeyboardEvent, MouseEvent, PointerEvent};
use leptos::html::Input;
use leptos::prelude::*;
use plantroom_core::diagram::scene::{GRID, snap};
use plantroom_core::diagram::{BlockType, Palette, Point};
use plantroom_core::project::MANIFEST;

use super::state::Canvas;
use crate::widgets::capture_pointer;

/// A press that moves no further than this, in pixels, is a click.
const DRAG_THRESHOLD: i32 = 4;

/// A block type that the search has found.
#[derive(Clone, PartialEq)]
struct Offer {
    relevance: Relevance,
    /// Empty during a search, whose results are one list.
    heading: &'static str,
    name: String,
    help: String,
}

/// The best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Relevance {
    WholeName,
    StartOfName,
    InName,
    InHelp,
}

/// The picture of a block that follows the pointer on its way to the sheet.
#[derive(Clone)]
struct Ghost {
    name: String,
    /// In the window.
    at: Point,
}

/// `search` is given the search field, so that a key on the canvas can reach it.
#[component]
pub fn BlockPalette(search: NodeRef<Input>) -> impl IntoView {
    let canvas = Canvas::get();
    let filter = RwSignal::new(String::new());
    let ghost = RwSignal::new(None::<Ghost>);
    let offers = Memo::new(move |_| offers(canvas, &filter.read().trim().to_lowercase()));
    let groups = move || {
        let offers = offers.get();
        let groups = offers.chunk_by(|offer, next| offer.heading == next.heading);
        groups.map(|group| group_view(canvas, group, ghost)).collect_view()
    };
    let on_key = move |event: KeyboardEvent| match event.key().as_str() {
        "Enter" => {
            if let Some(best) = offers.get_untracked().into_iter().next() {
                event.prevent_default();
                canvas.place(best.name, canvas.free_place());
            }
        }
        "Escape" => canvas.focus(),
        _ => {}
    };
    let hint = move || if offers.read().is_empty() { "No block matches." } else { "" };
    view! {
        <section class="palette" aria-label="Blocks">
            <input
                type="search"
                node_ref=search
                placeholder="Search blocks (B)"
                aria-label="Search blocks"
                bind:value=filter
                on:keydown=on_key
            />
            <div class="scroll">{groups}<p class="empty">{hint}</p></div>
            {move || ghost.get().map(Ghost::view)}
        </section>
    }
}

/// `filter` is in lower case.
fn offers(canvas: Canvas, filter: &str) -> Vec<Offer> {
    let survey = canvas.ide.workspace.survey.get();
    let path = canvas.path.get().unwrap_or_default();
    let mut offers = Vec::new();
    for block in survey.palette.all() {
        let defining_file = block.definition.and_then(|span| survey.file(span.file));
        let is_this_diagram = defining_file.is_some_and(|file| file.path == path);
        // The top level holds programs, and only the project's own applications can be those.
        let fits_here = path != MANIFEST || block.heading == Palette::OWN;
        if is_this_diagram || !fits_here {
            continue;
        }
        let Some(relevance) = relevance(block, filter) else { continue };
        let heading = if filter.is_empty() { block.heading } else { "" };
        offers.push(Offer {
            relevance,
            heading,
            name: block.name.clone(),
            help: block.help.clone(),
        });
    }
    offers.sort_by_key(|offer| offer.relevance);
    offers
}

fn relevance(block: &BlockType, filter: &str) -> Option<Relevance> {
    let name = block.name.to_lowercase();
    if filter.is_empty() || name == filter {
        Some(Relevance::WholeName)
    } else if name.starts_with(filter) {
        Some(Relevance::StartOfName)
    } else if name.contains(filter) {
        Some(Relevance::InName)
    } else if block.help.to_lowercase().contains(filter) {
        Some(Relevance::InHelp)
    } else {
        None
    }
}

fn group_view(
    canvas: Canvas,
    group: &[Offer],
    ghost: RwSignal<Option<Ghost>>,
) -> impl IntoView + use<> {
    let heading = group.first().map_or("", |offer| offer.heading);
    let chips = group.iter().map(|offer| chip(canvas, offer, ghost)).collect_view();
    view! {
        <h3>{heading}</h3>
        <div class="chips">{chips}</div>
    }
}

fn chip(canvas: Canvas, offer: &Offer, ghost: RwSignal<Option<Ghost>>) -> impl IntoView + use<> {
    let name = StoredValue::new(offer.name.clone());
    let pressed_at = StoredValue::new(None::<Point>);
    let press = move |event: PointerEvent| {
        let is_held = event.button() == 0 && capture_pointer(&event);
        pressed_at.set_value(if is_held {
            Some((event.client_x(), event.client_y()))
        } else {
            None
        });
    };
    let drag = move |event: PointerEvent| {
        let Some(start) = pressed_at.get_value() else { return };
        let at = (event.client_x(), event.client_y());
        if (at.0 - start.0).abs() + (at.1 - start.1).abs() > DRAG_THRESHOLD {
            ghost.set(Some(Ghost { name: name.get_value(), at }));
        }
    };
    let let_go = move || {
        pressed_at.set_value(None);
        ghost.set(None);
    };
    // A drag ends in a click too, and so does the Enter key.
    let click = move |event: MouseEvent| {
        let was_dragged = ghost.read_untracked().is_some();
        let_go();
        let (x, y) = canvas.point_under(&event);
        if !was_dragged {
            canvas.place(name.get_value(), canvas.free_place());
        } else if canvas.is_in_view((x, y)) {
            canvas.place(name.get_value(), (snap(x - 2 * GRID), snap(y - GRID)));
        }
    };
    view! {
        <button
            class="chip"
            title=offer.help.clone()
            on:pointerdown=press
            on:pointermove=drag
            on:click=click
            on:pointercancel=move |_| let_go()
        >
            {offer.name.clone()}
        </button>
    }
}

impl Ghost {
    fn view(self) -> impl IntoView {
        let place = format!("left: {}px; top: {}px", self.at.0 - 40, self.at.1 - 14);
        view! {
            <span class="chip ghost" style=place>
                {self.name}
            </span>
        }
    }
}
