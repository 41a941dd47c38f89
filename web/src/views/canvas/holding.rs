//! Typing over a value where it stands on the canvas.

use leptos::prelude::*;
use plantroom_core::protocol::{Command, PointKind};

use super::Canvas;
use crate::ide::Mode;
use crate::views::value::{display, read_number};

/// On a gateway, an override that is forgotten must end by itself.
const GATEWAY_SECONDS: f64 = 3600.0;

#[component]
pub fn Holding() -> impl IntoView {
    let canvas = Canvas::get();
    move || canvas.holding.get().and_then(|(value, at)| untrack(|| form(canvas, &value, at)))
}

fn form(canvas: Canvas, value: &str, (x, y): (i32, i32)) -> Option<impl IntoView + use<>> {
    let (ide, feed) = (canvas.ide, canvas.ide.feed());
    let Some(index) = canvas.point(value) else {
        ide.toasts.error("This has no live value: the target does not run it.");
        return None;
    };
    let point = feed.catalog.read().points.get(index)?.clone();
    let is_free =
        point.fed_by.is_none() && matches!(point.kind, PointKind::Input | PointKind::Parameter);
    let is_overridden = feed.frame.read().overridden.contains(&index);
    let seconds = (ide.mode.get() == Mode::Gateway).then_some(GATEWAY_SECONDS);
    let (text, field) =
        (RwSignal::new(display(&point, feed.value(index)?)), NodeRef::<leptos::html::Input>::new());
    let name = StoredValue::new(point.name);
    let close = move || {
        canvas.focus();
        canvas.holding.set(None);
    };
    let submit = move |event: leptos::ev::SubmitEvent| {
        event.prevent_default();
        let name = name.get_value();
        match read_number(&text.get_untracked()) {
            Ok(value) if is_free && !is_overridden => {
                ide.tell(feed, Command::Set { values: [(name, value)].into() })
            }
            Ok(value) => ide.tell(feed, Command::Override { name, value, seconds }),
            Err(message) => return ide.toasts.error(message),
        }
        close();
    };
    let release = move |_| {
        ide.tell(feed, Command::Release { name: name.get_value() });
        close();
    };
    Effect::new(move |_| field.get().map(|field| (field.focus().ok(), field.select())));
    let action = match seconds {
        _ if is_free && !is_overridden => "Set",
        Some(_) => "Hold for 1 h",
        None => "Hold",
    };
    let place = move || {
        canvas.view.with(|view| {
            format!(
                "left: clamp(4px, {}px, 100% - 270px); top: clamp(4px, {}px, 100% - 44px)",
                f64::from(x) * view.zoom + view.x,
                f64::from(y + 12) * view.zoom + view.y
            )
        })
    };
    Some(view! {
        <form class="holding" style=place on:submit=submit on:pointerdown=|event| event.stop_propagation() on:dblclick=|event| event.stop_propagation()
            on:keydown=move |event| { event.stop_propagation(); if event.key() == "Escape" { close() } }>
            <input node_ref=field aria-label=format!("Value of {}", name.get_value()) bind:value=text />
            <button type="submit" class="primary">{action}</button>
            {is_overridden.then(|| view! { <button type="button" on:click=release>"Release"</button> })}
        </form>
    })
}
