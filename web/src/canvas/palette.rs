//! The blocks that can be placed: click one, drag one onto the sheet, or search and press Enter.

use leptos::ev::KeyboardEvent;
use leptos::html::Input;
use leptos::prelude::*;
use plantroom_core::diagram::Palette;
use plantroom_core::diagram::scene::{GRID, snap};
use plantroom_core::project::MANIFEST;

use super::state::Canvas;
use crate::widgets::{ChipUse, drag_chip};

/// A block type that the search has found.
#[derive(Clone, PartialEq)]
struct Offer {
    /// Empty during a search, whose results are one list.
    heading: &'static str,
    name: String,
    help: String,
}

/// `search` is given the search field, so that a key on the canvas can reach it.
#[component]
pub fn BlockPalette(search: NodeRef<Input>) -> impl IntoView {
    let canvas = Canvas::get();
    let filter = RwSignal::new(String::new());
    let offers = Memo::new(move |_| offers(canvas, filter.read().trim()));
    let groups = move || {
        let offers = offers.get();
        let groups = offers.chunk_by(|offer, next| offer.heading == next.heading);
        groups.map(|group| group_view(canvas, group)).collect_view()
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
        </section>
    }
}

fn offers(canvas: Canvas, filter: &str) -> Vec<Offer> {
    let survey = canvas.ide.workspace.survey.get();
    let path = canvas.path.get().unwrap_or_default();
    let mut offers = Vec::new();
    for block in survey.palette.search(filter) {
        let defining_file = block.definition.and_then(|span| survey.file(span.file));
        let is_this_diagram = defining_file.is_some_and(|file| file.path == path);
        // The top level holds programs, and only the project's own applications can be those.
        let fits_here = path != MANIFEST || block.heading == Palette::OWN;
        if is_this_diagram || !fits_here {
            continue;
        }
        let heading = if filter.is_empty() { block.heading } else { "" };
        offers.push(Offer { heading, name: block.name.clone(), help: block.help.clone() });
    }
    offers
}

fn group_view(canvas: Canvas, group: &[Offer]) -> impl IntoView + use<> {
    let heading = group.first().map_or("", |offer| offer.heading);
    let chips = group.iter().map(|offer| chip(canvas, offer)).collect_view();
    view! {
        <h3>{heading}</h3>
        <div class="chips">{chips}</div>
    }
}

fn chip(canvas: Canvas, offer: &Offer) -> AnyView {
    let name = offer.name.clone();
    let place = move |chip_use: ChipUse| match chip_use {
        ChipUse::Picked => canvas.place(name.clone(), canvas.free_place()),
        ChipUse::Dropped(event) if canvas.surface_bounds().holds(event) => {
            let (x, y) = canvas.point_under(event);
            canvas.place(name.clone(), (snap(x - 2 * GRID), snap(y - GRID)));
        }
        ChipUse::Dropped(_) => {}
    };
    drag_chip(offer.name.clone(), offer.help.clone(), None, Box::new(place))
}
