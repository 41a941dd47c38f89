//! The whole window for those who run the plant and do not program it. It fits a phone.

use leptos::prelude::*;

use super::banner::Banner;
use crate::actions::connect::ask_to_connect;
use crate::feed::Feed;
use crate::ide::Ide;
use crate::live::{Origin, OverrideCount};
use crate::pages::{OPERATOR_PAGES, OperatorPage};
use crate::widgets::icon;
use crate::workspace::PageId;

#[component]
pub fn OperatorWindow() -> impl IntoView {
    let ide = Ide::get();
    let feed = ide.gateway.feed;
    // Memos, so that a page is drawn again only when another takes its place.
    let offered = Memo::new(move |_| offered_pages(feed));
    // A push may have taken the chosen one away.
    let shown = Memo::new(move |_| {
        let offered = offered.read();
        let chosen = ide.operator_page.get().filter(|id| offered.contains(id));
        chosen.or(offered.first().copied())
    });
    let page = move || {
        let page = find(shown.get()?)?;
        Some(untrack(|| (page.view)(feed)))
    };
    let tabs = move || {
        let pages = offered.get().into_iter().filter_map(find);
        pages.map(|page| page_tab(ide, page, shown)).collect_view()
    };
    view! {
        <div class="operator-window">
            <Header />
            <Banner />
            <nav aria-label="Pages">{tabs}</nav>
            <OverrideCount feed />
            <main>{page}</main>
        </div>
    }
}

#[component]
fn Header() -> impl IntoView {
    let ide = Ide::get();
    let feed = ide.gateway.feed;
    let needs_sign_in = Memo::new(move |_| ide.gateway.link.get().needs_sign_in());
    // There is nothing to see here without a gateway.
    Effect::new(move || {
        if needs_sign_in.get() {
            ask_to_connect(ide);
        }
    });
    let title = move || {
        let name = feed.catalog.read().name.clone();
        if name.is_empty() { "Plantroom".to_owned() } else { name }
    };
    let sign_in_or_out = move |_| {
        if needs_sign_in.get_untracked() {
            ask_to_connect(ide);
        } else {
            ide.gateway.sign_out();
        }
    };
    view! {
        <header class="toolbar operator">
            <h1>
                <img src="icon.svg" alt="" />
                <span>{title}</span>
            </h1>
            <div class="status">
                <Origin feed />
            </div>
            <button title=move || feed.user.get().name on:click=sign_in_or_out>
                {move || if needs_sign_in.get() { "Sign in" } else { "Sign out" }}
            </button>
        </header>
    }
}

/// None while the gateway has no app.
fn offered_pages(feed: Feed) -> Vec<PageId> {
    let is_offered = |page: &&OperatorPage| feed.has_app() && (page.is_offered)(feed);
    OPERATOR_PAGES.iter().filter(is_offered).map(|page| page.id).collect()
}

fn find(id: PageId) -> Option<&'static OperatorPage> {
    OPERATOR_PAGES.iter().find(|page| page.id == id)
}

fn page_tab(ide: Ide, page: &'static OperatorPage, shown: Memo<Option<PageId>>) -> impl IntoView {
    let current = move || if shown.get() == Some(page.id) { "page" } else { "false" };
    view! {
        <button aria-current=current on:click=move |_| ide.show_page(page.id)>
            {icon(page.symbol)}
            <span>{page.label}</span>
            {page.badge.map(|badge| badge(ide.gateway.feed))}
        </button>
    }
}
