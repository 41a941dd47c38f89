//! One symbol as SVG, following a feed. The operator's page and the editor draw it alike.

use std::rc::Rc;

use leptos::ev::KeyboardEvent;
use leptos::prelude::*;
use plantroom_core::picture::{Spot, Symbol, SymbolKind, SymbolPoints, SymbolState};

use super::caption::{attention_marks, caption};
use super::look::{Look, flags, name_of};
use super::shapes::{Shape, scaled, shape_of};
use crate::feed::Feed;

/// However small a symbol is, a finger has this much to aim at.
const LEAST_REACH: i32 = 56;

/// What a tap or the Enter key does.
pub type OnTap = Box<dyn Fn()>;

/// `graphic` is the URL of what an image shows. With no `on_tap`, the symbol is no control.
pub fn symbol_view(
    feed: Feed,
    symbol: Symbol,
    graphic: Signal<Option<String>>,
    on_tap: Option<OnTap>,
) -> AnyView {
    let stored = StoredValue::new(symbol.clone());
    let points =
        Memo::new(move |_| SymbolPoints::of(&stored.read_value(), &|name| feed.index_of(name)));
    let look = Memo::new(move |_| Look::of(feed, &stored.read_value(), &points.read()));
    let state = Memo::new(move |_| look.read().state);
    if symbol.kind.is_line() {
        return line(&symbol, state);
    }
    let name = Memo::new(move |_| name_of(feed, &stored.read_value(), &points.read()));
    let extent = if symbol.turn % 180 == 0 { symbol.size } else { (symbol.size.1, symbol.size.0) };
    let words = match symbol.kind {
        SymbolKind::Text | SymbolKind::Image => None,
        _ => Some(caption(&symbol, extent, name, look)),
    };
    let attention = Memo::new(move |_| state.get().attention);
    let side = symbol.label_side;
    let role = match (&on_tap, symbol.kind) {
        (None, _) => "img",
        (Some(_), SymbolKind::Link) => "link",
        (Some(_), _) => "button",
    };
    let reach = on_tap.is_some().then(|| reach(extent));
    let tab_index = on_tap.is_some().then_some("0");
    let on_tap: Rc<dyn Fn()> = on_tap.unwrap_or(Box::new(|| {})).into();
    let on_click = Rc::clone(&on_tap);
    let on_key = move |event: KeyboardEvent| {
        if matches!(event.key().as_str(), "Enter" | " ") {
            event.prevent_default();
            on_tap();
        }
    };
    view! {
        <g
            class="symbol"
            data-kind=symbol.kind.into_str()
            data-name=symbol.name.clone()
            data-state=move || state_words(state.get())
            transform=format!("translate({} {})", symbol.at.0, symbol.at.1)
            role=role
            tabindex=tab_index
            aria-label=move || look.read().describe(&name.read())
            on:click=move |_| on_click()
            on:keydown=on_key
        >
            {reach}
            <g transform=format!("rotate({})", symbol.turn)>{drawing(&symbol, state, graphic)}</g>
            {words}
            {move || attention_marks(attention.get(), side, extent)}
        </g>
    }
    .into_any()
}

/// The path data of straight stretches through the points.
pub fn line_data(points: &[Spot]) -> String {
    let corners: Vec<_> = points.iter().map(|(x, y)| format!("{x} {y}")).collect();
    format!("M{}", corners.join("L"))
}

/// For the style sheet, like `running overridden`.
fn state_words(state: SymbolState) -> String {
    let mut words = match state.is_running {
        Some(true) => vec!["running"],
        Some(false) => vec!["stopped"],
        None => Vec::new(),
    };
    words.extend(flags(state.attention).iter().map(|flag| flag.class));
    words.join(" ")
}

fn centred_box(class: &'static str, (width, height): Spot, radius: i32) -> AnyView {
    view! { <rect class=class x=-width / 2 y=-height / 2 width=width height=height rx=radius></rect> }
        .into_any()
}

fn reach((width, height): Spot) -> AnyView {
    centred_box("reach", (width.max(LEAST_REACH), height.max(LEAST_REACH)), 6)
}

fn drawing(symbol: &Symbol, state: Memo<SymbolState>, graphic: Signal<Option<String>>) -> AnyView {
    if let Some(shape) = shape_of(symbol.kind) {
        return plant(&shape, symbol.size, state);
    }
    let (width, height) = symbol.size;
    match symbol.kind {
        SymbolKind::Text => view! {
            <text class="note" y=height / 4 font-size=height * 3 / 4>
                {symbol.label.clone()}
            </text>
        }
        .into_any(),
        SymbolKind::Image => view! {
            {move || graphic.read().is_none().then(|| centred_box("vacant", (width, height), 0))}
            <image href=graphic x=-width / 2 y=-height / 2 width=width height=height></image>
        }
        .into_any(),
        SymbolKind::Link => view! {
            {centred_box("body", symbol.size, 6)}
            <path class="lines" d=format!("M{} -5l5 5l-5 5", width / 2 - 14)></path>
        }
        .into_any(),
        _ => centred_box("body", symbol.size, 6),
    }
}

fn plant(shape: &Shape, size: Spot, state: Memo<SymbolState>) -> AnyView {
    let percent = Memo::new(move |_| match state.get() {
        SymbolState { is_running: Some(false), .. } => Some(0),
        SymbolState { is_running: Some(true), percent: None, .. } => Some(100),
        SymbolState { percent, .. } => percent,
    });
    // What runs is filled in full, so that a slow fan is not taken for one that stands still.
    let fill = move || match (state.get().is_running, percent.get().unwrap_or_default()) {
        (Some(true), _) | (_, 100) => String::new(),
        (_, 0) => "display: none".to_owned(),
        (_, percent) => format!("clip-path: inset({}% 0 0) fill-box", 100 - percent),
    };
    let blade = (!shape.blade.is_empty()).then(|| {
        let turn = move || format!("rotate({})", i32::from(percent.get().unwrap_or(50)) * 9 / 10);
        view! { <path class="blade" d=scaled(shape.blade, size) transform=turn></path> }
    });
    let lines = format!("{} {}", shape.active, shape.lines);
    view! {
        <path class="body" d=scaled(shape.body, size)></path>
        <path class="active" d=scaled(shape.active, size) style=fill></path>
        <path class="lines" d=scaled(&lines, size)></path>
        {blade}
    }
    .into_any()
}

/// A pipe or a duct only repeats what its pump or its fan says, so a screen reader passes over it.
fn line(symbol: &Symbol, state: Memo<SymbolState>) -> AnyView {
    let arrow = match symbol.points[..] {
        [.., from, to] if symbol.has_arrow => Some(arrowhead(from, to)),
        _ => None,
    };
    view! {
        <g
            class="symbol"
            class:dashed=symbol.is_dashed
            data-kind=symbol.kind.into_str()
            data-name=symbol.name.clone()
            data-state=move || state_words(state.get())
            aria-hidden="true"
        >
            <path class="line" d=line_data(&symbol.points)></path>
            {arrow}
        </g>
    }
    .into_any()
}

fn arrowhead(from: Spot, to: Spot) -> impl IntoView {
    let angle = f64::from(to.1 - from.1).atan2(f64::from(to.0 - from.0)).to_degrees();
    let place = format!("translate({} {}) rotate({angle})", to.0, to.1);
    view! {
        <g transform=place>
            <path class="arrow" d="M2 0l-13 7v-14z"></path>
        </g>
    }
}
