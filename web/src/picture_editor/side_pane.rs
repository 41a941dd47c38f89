//! The pane beside a picture's sheet: symbols to place, values to bind, and the selection's properties.

use leptos::ev::KeyboardEvent;
use leptos::prelude::*;
use plantroom_core::app::Points;
use plantroom_core::picture::{Spot, Symbol, SymbolKind, bounds, placed};

use super::properties::Properties;
use super::state::{PictureEditor, SideTab};
use crate::canvas::SurfaceBounds;
use crate::live::{ValueList, is_block_pin, symbol_view};
use crate::widgets::{ChipUse, drag_chip, tab_button};

/// A project may have far more values than a list can draw. The search finds the others.
const MAX_LISTED: usize = 200;

/// Something that can be put into the picture.
#[derive(Clone, PartialEq)]
enum Offer {
    Symbol(SymbolKind),
    Value(String),
}

/// It takes the place of the plain list of values while a picture is being edited.
#[component]
pub fn PictureSidePane() -> impl IntoView {
    let editor = PictureEditor::get();
    let shown = editor.side_tab;
    let tab = move |tab: SideTab| {
        tab_button(<&str>::from(tab), move || shown.get() == tab, move || shown.set(tab))
    };
    let values = Memo::new(move |_| value_names(editor));
    let content = move || match shown.get() {
        SideTab::Symbols => {
            let kinds = || SymbolKind::NAMES.map(|(_, kind)| Offer::Symbol(kind)).to_vec();
            palette(editor, "Search symbols", Signal::derive(kinds))
        }
        SideTab::Values => {
            let names = move || values.get().into_iter().map(Offer::Value).collect();
            palette(editor, "Search values", Signal::derive(names))
        }
        SideTab::Live => view! { <ValueList feed=editor.ide.feed() /> }.into_any(),
    };
    view! {
        <div class="side picture-side">
            <header>
                <div role="tablist">{[SideTab::Symbols, SideTab::Values, SideTab::Live].map(tab)}</div>
            </header>
            {content}
            <Properties values />
        </div>
    }
}

impl Offer {
    fn label(&self) -> String {
        match self {
            Self::Symbol(kind) => kind.title(),
            Self::Value(name) => name.clone(),
        }
    }

    /// With no spot, it was picked and not dropped. A pipe or a duct that is picked is drawn corner by corner.
    fn take(&self, editor: PictureEditor, at: Option<Spot>) {
        match self {
            Self::Symbol(kind) if kind.is_line() && at.is_none() => {
                editor.sketch.set(Some(Symbol::new(*kind)));
                editor.focus();
            }
            Self::Symbol(kind) => editor.place(*kind, at),
            Self::Value(name) => editor.bind_value(name, at),
        }
    }
}

/// The pins of standard blocks come last, since an operator seldom needs them.
fn value_names(editor: PictureEditor) -> Vec<String> {
    let survey = editor.ide.workspace.survey.read();
    let blocks = survey.standard_blocks();
    let mut names: Vec<_> = Points::of(&survey.app).names().map(str::to_owned).collect();
    names.sort_by_key(|name| is_block_pin(&blocks, name));
    names
}

/// Enter in the search field takes the first offer.
fn palette(editor: PictureEditor, label: &'static str, offers: Signal<Vec<Offer>>) -> AnyView {
    let filter = RwSignal::new(String::new());
    let found = Memo::new(move |_| matching(offers.get(), &filter.read().trim().to_lowercase()));
    let on_key = move |event: KeyboardEvent| match event.key().as_str() {
        "Enter" => {
            if let Some(best) = found.get_untracked().first() {
                event.prevent_default();
                best.take(editor, None);
            }
        }
        "Escape" => editor.focus(),
        _ => {}
    };
    let chips = move || found.get().into_iter().map(|offer| chip(editor, offer)).collect_view();
    view! {
        <section class="palette">
            <input type="search" placeholder=label aria-label=label bind:value=filter on:keydown=on_key />
            <div class="scroll">
                <div class="chips">{chips}</div>
                <p class="empty">{move || if found.read().is_empty() { "Nothing matches." } else { "" }}</p>
            </div>
        </section>
    }
    .into_any()
}

/// A whole name, or its whole last part, goes first. `filter` is in lower case.
fn matching(mut offers: Vec<Offer>, filter: &str) -> Vec<Offer> {
    offers.retain(|offer| offer.label().to_lowercase().contains(filter));
    offers.sort_by_cached_key(|offer| {
        let label = offer.label().to_lowercase();
        label != filter && label.rsplit('.').next() != Some(filter)
    });
    offers.truncate(MAX_LISTED);
    offers
}

fn chip(editor: PictureEditor, offer: Offer) -> AnyView {
    let (help, drawing) = match offer {
        Offer::Symbol(kind) => ("Drag it to the sheet, or click", Some(thumbnail(editor, kind))),
        Offer::Value(_) => ("Drag it onto a symbol, or click to bind it to the selected one", None),
    };
    let label = offer.label();
    let on_use = move |chip_use: ChipUse| match chip_use {
        ChipUse::Picked => offer.take(editor, None),
        ChipUse::Dropped(event) if SurfaceBounds::of(editor.surface).holds(event) => {
            offer.take(editor, Some(editor.spot_under(event)));
        }
        ChipUse::Dropped(_) => {}
    };
    drag_chip(label, help.to_owned(), drawing, Box::new(on_use))
}

fn thumbnail(editor: PictureEditor, kind: SymbolKind) -> AnyView {
    let mut symbol = placed(kind, (0, 0));
    symbol.label.clear();
    if kind == SymbolKind::Text {
        symbol.label.push('T');
        symbol.size = (40, 60);
    }
    let area = bounds(&symbol).grown(4);
    let width = area.right - area.left;
    let height = area.bottom - area.top;
    view! {
        <svg class="picture" viewBox=format!("{} {} {width} {height}", area.left, area.top) aria-hidden="true">
            {symbol_view(editor.ide.simulator.feed, symbol, Signal::default(), None)}
        </svg>
    }
    .into_any()
}
