//! The whole window for those who run the plant and do not program it. It fits a phone.

use leptos::prelude::*;

use super::banner::Banner;
use crate::actions::connect::ask_to_connect;
use crate::ide::Ide;
use crate::live::Origin;
use crate::pages::SummaryPage;

#[component]
pub fn OperatorWindow() -> impl IntoView {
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
                {title}
            </h1>
            <div class="status">
                <Origin feed />
            </div>
            <button title=move || feed.user.get().name on:click=sign_in_or_out>
                {move || if needs_sign_in.get() { "Sign in" } else { "Sign out" }}
            </button>
        </header>
        <Banner />
        <SummaryPage feed />
    }
}
