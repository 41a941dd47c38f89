//! The help pane: a page of the manual, or what a search of it has found.

use std::sync::Arc;

use leptos::ev::{KeyboardEvent, MouseEvent};
use leptos::html::Div;
use leptos::prelude::*;

use super::manual::{Hit, Manual, ManualPage, Topic};
use super::state::Help;
use crate::widgets::{Icon, IconButton, SmallButton};

/// It is not modal, so the user can follow a page while working.
#[component]
pub fn HelpPane() -> impl IntoView {
    let help = Help::get();
    let is_open = move || !help.topics.read().is_empty();
    let close_on_escape = move |event: KeyboardEvent| {
        if event.key() == "Escape" {
            help.close();
        }
    };
    let content = move || match help.manual.get() {
        Some(manual) => view! { <Reader manual /> }.into_any(),
        None if help.has_failed.get() => view! {
            <p class="empty">
                "The manual could not be loaded from the host of this page. "
                <SmallButton label="Try again" on_click=move || help.fetch() />
            </p>
        }
        .into_any(),
        None => view! { <p class="empty">"Loading the manual…"</p> }.into_any(),
    };
    let cannot_go_back = Signal::derive(move || help.topics.read().len() < 2);
    view! {
        <Show when=is_open>
            <aside class="help" aria-label="Help" on:keydown=close_on_escape>
                <header>
                    <IconButton
                        symbol=Icon::Left
                        label="Back"
                        disabled=cannot_go_back
                        on_click=move || help.go_back()
                    />
                    <h2>"Help"</h2>
                    <IconButton symbol=Icon::Close label="Close the help" on_click=move || help.close() />
                </header>
                {content}
            </aside>
        </Show>
    }
}

#[component]
fn Reader(manual: Arc<Manual>) -> impl IntoView {
    let help = Help::get();
    let manual = StoredValue::new(manual);
    let typed = RwSignal::new(String::new());
    let topic = move || help.topics.read().last().cloned().unwrap_or_default();
    let place = Memo::new(move |_| manual.read_value().locate(&topic()).unwrap_or_default());
    Effect::watch(move || help.topics.track(), move |_, _, _| typed.set(String::new()), false);
    let option = move |(number, page): (usize, &ManualPage)| {
        view! {
            <option value=page.file.clone() prop:selected=move || place.get().0 == number>
                {page.title().to_owned()}
            </option>
        }
    };
    let options = manual.read_value().pages.iter().enumerate().map(option).collect_view();
    let content = move || {
        let manual = manual.get_value();
        if !typed.read().trim().is_empty() {
            return hits_view(help, manual.search(&typed.read())).into_any();
        }
        let (page, section) = place.get();
        manual.pages.get(page).map(|page| page_view(help, page, section, topic())).into_any()
    };
    view! {
        <div class="help-tools">
            <select aria-label="Page of the manual" on:change=move |event| help.show_place(&event_target_value(&event))>
                {options}
            </select>
            <input type="search" placeholder="Search" aria-label="Search the manual" bind:value=typed />
        </div>
        {content}
    }
}

/// It starts at the section with the number `wanted`.
fn page_view(help: Help, page: &ManualPage, wanted: usize, topic: Topic) -> impl IntoView + use<> {
    let mut sections = Vec::new();
    for (number, section) in page.sections.iter().enumerate() {
        let is_wanted = (number == wanted).to_string();
        sections.push(
            view! { <section aria-current=is_wanted inner_html=section.html.clone()></section> },
        );
    }
    let scroller = NodeRef::<Div>::new();
    // After every drawing, since the same element may now hold another page.
    request_animation_frame(move || {
        if let Some(scroller) = scroller.try_get_untracked().flatten()
            && let Ok(Some(section)) = scroller.query_selector("[aria-current=true]")
        {
            let distance = section.get_bounding_client_rect().top()
                - scroller.get_bounding_client_rect().top();
            scroller.scroll_by_with_x_and_y(0.0, distance);
        }
    });
    let follow_link = move |event: MouseEvent| {
        if let Ok(Some(link)) = event_target::<web_sys::Element>(&event).closest("[data-place]") {
            event.prevent_default();
            help.show_place(&link.get_attribute("data-place").unwrap_or_default());
        }
    };
    view! {
        {about_view(topic.about)}
        <div class="manual scroll" tabindex="0" node_ref=scroller on:click=follow_link>
            {sections}
        </div>
    }
}

fn about_view(about: Vec<String>) -> Option<impl IntoView> {
    let (name, lines) = about.split_first()?;
    Some(view! {
        <div class="about" tabindex="0">
            <h3>{name.clone()}</h3>
            {lines.iter().map(|line| view! { <p>{line.clone()}</p> }).collect_view()}
        </div>
    })
}

fn hits_view(help: Help, hits: Vec<Hit>) -> impl IntoView {
    let hint =
        hits.is_empty().then(|| view! { <p class="empty">"No page has all of those words."</p> });
    let row = move |Hit { place, title, excerpt }| {
        view! {
            <button class="plain" on:click=move |_| help.show_place(&place)>
                <strong>{title}</strong>
                <span class="muted">{excerpt}</span>
            </button>
        }
    };
    view! { <div class="hits scroll">{hits.into_iter().map(row).collect_view()}{hint}</div> }
}
