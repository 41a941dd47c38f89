//! The app's plant pictures, as an operator sees them. The editor is reached by opening a picture's file.

use leptos::prelude::*;

use super::page::{OperatorPage, Page};
use crate::actions::projects::ask_for_new_picture;
use crate::feed::Feed;
use crate::ide::Ide;
use crate::live::PictureView;
use crate::widgets::{Icon, SmallButton, tab_button};
use crate::workspace::PageId;

pub const PAGE: Page = Page {
    id: PageId::PICTURES,
    label: "Pictures",
    symbol: Icon::Picture,
    help: "pictures.md",
    has_dock: false,
    is_for_gateway: false,
    view: |ide| view! { <PicturesPage feed=ide.feed() /> }.into_any(),
};

pub const OPERATOR_PAGE: OperatorPage = OperatorPage {
    id: PageId::PICTURES,
    label: "Plant",
    symbol: Icon::Picture,
    is_offered: |feed| !feed.catalog.read().pictures.is_empty(),
    badge: None,
    view: |feed| view! { <PicturesPage feed /> }.into_any(),
};

/// A tab for each picture.
#[component]
fn PicturesPage(feed: Feed) -> impl IntoView {
    let ide = Ide::get();
    // A push may have taken the chosen one away.
    let shown = Memo::new(move |_| {
        let pictures = &feed.catalog.read().pictures;
        let chosen = ide.chosen_picture.read();
        pictures.iter().find(|picture| picture.path == *chosen).or(pictures.first()).cloned()
    });
    let shown_path = Memo::new(move |_| shown.read().as_ref().map(|picture| picture.path.clone()));
    let tabs = move || {
        let mut tabs = Vec::new();
        for picture in &feed.catalog.read().pictures {
            let path = StoredValue::new(picture.path.clone());
            let is_shown = move || shown_path.get() == Some(path.get_value());
            let show = move || ide.chosen_picture.set(path.get_value());
            tabs.push(tab_button(picture.title.clone(), is_shown, show));
        }
        (!tabs.is_empty()).then(|| view! { <div role="tablist">{tabs}</div> })
    };
    let content = move || match shown.get() {
        Some(picture) => view! { <PictureView feed picture /> }.into_any(),
        None => view! { <p class="empty">"This app has no picture."</p> }.into_any(),
    };
    view! {
        <div class="page pictures fed">
            <header>
                {tabs} <Show when=move || !ide.is_for_operators.get()>
                    <EngineerButtons shown_path />
                </Show>
            </header>
            {content}
        </div>
    }
}

#[component]
fn EngineerButtons(shown_path: Memo<Option<String>>) -> impl IntoView {
    let ide = Ide::get();
    // A gateway may run another project than the open one.
    let is_in_project = move || {
        shown_path.get().is_some_and(|path| ide.workspace.project.read().files.contains_key(&path))
    };
    let differs =
        move || shown_path.get().is_some_and(|path| ide.unpushed.file_change(&path).is_some());
    let edit = move || ide.workspace.open_file(shown_path.get_untracked().unwrap_or_default());
    view! {
        <span class="gap"></span>
        <Show when=differs>
            <span class="tag warning">"The project's picture differs"</span>
        </Show>
        <Show when=is_in_project>
            <SmallButton label="Edit" on_click=edit />
        </Show>
        <SmallButton label="Add a picture" on_click=move || ask_for_new_picture(ide) />
    }
}
