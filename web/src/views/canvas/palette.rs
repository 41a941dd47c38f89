//! The pane beside the canvas: blocks to place or the values, and the selection's properties.

use leptos::ev::PointerEvent;
use leptos::prelude::*;
use plantroom_core::diagram::scene::{GRID, snap};
use plantroom_core::diagram::{BlockType, Palette, Rectangle};
use plantroom_core::project::MANIFEST;

use super::Canvas;
use super::properties::Properties;
use crate::views::values::Values;

#[component]
pub fn Side() -> impl IntoView {
    let canvas = Canvas::get();
    let (shows_blocks, search) = (RwSignal::new(true), NodeRef::<leptos::html::Input>::new());
    Effect::watch(
        move || canvas.ide.workspace.block_search.track(),
        move |_, _, _| {
            shows_blocks.set(true);
            request_animation_frame(move || {
                drop(
                    search
                        .try_get_untracked()
                        .flatten()
                        .map(|search| (search.focus(), search.select())),
                )
            });
        },
        false,
    );
    let tab = move |label, is_blocks| view! { <button role="tab" aria-selected=move || (shows_blocks.get() == is_blocks).to_string() on:click=move |_| shows_blocks.set(is_blocks)>{label}</button> };
    view! {
        <div class="side">
            <header><div role="tablist">{tab("Blocks", true)}{tab("Values", false)}</div></header>
            {move || match shows_blocks.get() {
                true => blocks(canvas, search).into_any(),
                false => view! { <Values feed=canvas.ide.feed() /> }.into_any(),
            }}
            <Properties />
        </div>
    }
}

fn blocks(canvas: Canvas, search: NodeRef<leptos::html::Input>) -> impl IntoView {
    let (filter, ghost) = (RwSignal::new(String::new()), RwSignal::new(None::<(String, i32, i32)>));
    let matching = Memo::new(move |_| {
        let (survey, path, filter) = (
            canvas.ide.workspace.survey.get(),
            canvas.path.get().unwrap_or_default(),
            filter.get().trim().to_lowercase(),
        );
        let is_itself = |block: &BlockType| {
            block
                .definition
                .and_then(|span| survey.file(span.file))
                .is_some_and(|file| file.path == path)
        };
        let rank = |block: &BlockType| {
            let name = block.name.to_lowercase();
            [
                filter.is_empty() || name == filter,
                name.starts_with(&filter),
                name.contains(&filter),
                block.help.to_lowercase().contains(&filter),
            ]
            .iter()
            .position(|&fits| fits)
        };
        let usable = survey.palette.all().filter(|block| {
            !is_itself(block) && (path != MANIFEST || block.heading == Palette::OWN)
        });
        let mut found: Vec<_> = usable
            .filter_map(|block| {
                Some((
                    rank(block)?,
                    if filter.is_empty() { block.heading } else { "" },
                    block.name.clone(),
                    block.help.clone(),
                ))
            })
            .collect();
        found.sort_by_key(|found| found.0);
        found
    });
    let item = move |name: String, help: String| {
        let (name, start) = (StoredValue::new(name), StoredValue::new(None::<(i32, i32)>));
        let press = move |event: PointerEvent| {
            let is_held = event.button() == 0
                && event_target::<web_sys::Element>(&event)
                    .set_pointer_capture(event.pointer_id())
                    .is_ok();
            start.set_value(is_held.then(|| (event.client_x(), event.client_y())));
        };
        let drag = move |event: PointerEvent| {
            if start.get_value().is_some_and(|(x, y)| {
                (x - event.client_x()).abs() + (y - event.client_y()).abs() > 4
            }) {
                ghost.set(Some((name.get_value(), event.client_x(), event.client_y())));
            }
        };
        // A drag ends in a click too, and so does the Enter key.
        let click = move |event: leptos::ev::MouseEvent| {
            start.set_value(None);
            let (x, y) = canvas.under(&event);
            match ghost.try_update(Option::take).flatten() {
                Some(_) if canvas.visible().overlaps(Rectangle::between((x, y), (x, y))) => {
                    canvas.place(name.get_value(), Some((snap(x - 2 * GRID), snap(y - GRID))))
                }
                Some(_) => {}
                None => canvas.place(name.get_value(), None),
            }
        };
        view! { <button class="chip" title=help on:pointerdown=press on:pointermove=drag on:click=click on:pointercancel=move |_| { start.set_value(None); ghost.set(None); }>{name.get_value()}</button> }
    };
    let list = move || {
        let matching = matching.get();
        let group = |group: &[(usize, &'static str, String, String)]| {
            let items = group
                .iter()
                .map(|(_, _, name, help)| item(name.clone(), help.clone()))
                .collect_view();
            view! { <h3>{group[0].1}</h3><div class="chips">{items}</div> }
        };
        matching.chunk_by(|a, b| a.1 == b.1).map(group).collect_view()
    };
    let on_key = move |event: leptos::ev::KeyboardEvent| match (
        event.key().as_str(),
        matching.get_untracked().into_iter().next(),
    ) {
        ("Enter", Some((_, _, name, _))) => {
            event.prevent_default();
            canvas.place(name, None);
        }
        ("Escape", _) => canvas.focus(),
        _ => {}
    };
    view! {
        <section class="palette" aria-label="Blocks">
            <input type="search" node_ref=search placeholder="Search blocks (B)" aria-label="Search blocks" bind:value=filter on:keydown=on_key />
            <div class="scroll">{list}<p class="empty">{move || if matching.read().is_empty() { "No block matches." } else { "" }}</p></div>
            {move || ghost.get().map(|(name, x, y)| view! { <span class="chip ghost" style=format!("left: {}px; top: {}px", x - 40, y - 14)>{name}</span> })}
        </section>
    }
}
