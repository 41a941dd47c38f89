//! A plant picture with a target's values in it.
//!
//! Each symbol keeps a memo of how it looks, so a frame touches only those whose look has changed.

mod caption;
mod look;
mod shapes;
mod symbol;

use leptos::prelude::*;
use plantroom_core::picture::{Picture, Symbol, SymbolKind, SymbolPoints};
use symbol::OnTap;
pub use symbol::{line_data, symbol_view};

use super::graphic::graphic_address;
use super::value_sheet::open_value_sheet;
use crate::feed::Feed;
use crate::ide::Ide;

/// On a phone, the labels of a picture that is wider than this are too small to read while all of it is in view.
const WIDEST_FOR_A_PHONE: i32 = 560;

/// It is as large as fits. A tap on a symbol opens its values, or follows its link.
#[component]
pub fn PictureView(feed: Feed, picture: Picture) -> impl IntoView {
    let ide = Ide::get();
    let (width, height) = picture.size;
    let has_image = picture.symbols.iter().any(|symbol| symbol.kind == SymbolKind::Image);
    let symbols = picture.symbols.into_iter().map(|symbol| live_symbol(ide, feed, symbol));
    let is_enlarged = RwSignal::new(false);
    view! {
        <Show when=move || { width > WIDEST_FOR_A_PHONE }>
            <button class="enlarge" on:click=move |_| is_enlarged.set(!is_enlarged.get_untracked())>
                {move || if is_enlarged.get() { "Show all" } else { "Enlarge" }}
            </button>
        </Show>
        <div class="picture-frame" class:enlarged=is_enlarged style=format!("--width: {width}")>
            <svg
                class="picture"
                class:on-image=has_image
                viewBox=format!("0 0 {width} {height}")
                role="group"
                preserveAspectRatio="xMidYMin"
                aria-label=picture.title
            >
                {symbols.collect_view()}
            </svg>
        </div>
    }
}

fn live_symbol(ide: Ide, feed: Feed, symbol: Symbol) -> AnyView {
    let graphic = symbol.file.clone().map(|path| graphic_address(feed, path));
    let has_values = !symbol.kind.is_line() && symbol.values().next().is_some();
    let mut on_tap: Option<OnTap> = None;
    if let Some(link) = symbol.link.clone() {
        on_tap = Some(Box::new(move || ide.follow_link(&link)));
    } else if has_values {
        let symbol = symbol.clone();
        on_tap = Some(Box::new(move || untrack(|| open_values(ide, feed, &symbol))));
    }
    symbol_view(feed, symbol, graphic.unwrap_or_default(), on_tap)
}

fn open_values(ide: Ide, feed: Feed, symbol: &Symbol) {
    let points = SymbolPoints::of(symbol, &|name| feed.index_of(name));
    let mut names = Vec::new();
    for name in symbol.values() {
        if !names.contains(name) {
            names.push(name.clone());
        }
    }
    open_value_sheet(ide, feed, look::name_of(feed, symbol, &points), names);
}
