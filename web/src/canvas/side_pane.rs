//! The pane beside the canvas: blocks to place or the values, and the selection's properties.

use leptos::html::Input;
use leptos::prelude::*;

use super::palette::BlockPalette;
use super::properties::Properties;
use super::state::Canvas;
use crate::live::ValueList;
use crate::panes::Pane;
use crate::widgets::tab_button;

/// Each is labelled with its name.
#[derive(Clone, Copy, PartialEq, strum::IntoStaticStr)]
enum SideTab {
    Blocks,
    Values,
}

/// It takes the place of the plain list of values while the canvas is on show.
#[component]
pub fn SidePane() -> impl IntoView {
    let canvas = Canvas::get();
    let shown = RwSignal::new(SideTab::Blocks);
    let search = NodeRef::<Input>::new();
    let start_search = move |_: &(), _: Option<&()>, _: Option<()>| {
        canvas.ide.panes.unfold(Pane::Side);
        shown.set(SideTab::Blocks);
        // The field may not be drawn yet.
        request_animation_frame(move || focus_search(search));
    };
    // Only on a request, and not when the pane first appears.
    Effect::watch(move || canvas.block_search.track(), start_search, false);
    let tab = move |tab: SideTab| {
        tab_button(<&str>::from(tab), move || shown.get() == tab, move || shown.set(tab))
    };
    let content = move || match shown.get() {
        SideTab::Blocks => view! { <BlockPalette search /> }.into_any(),
        SideTab::Values => view! { <ValueList feed=canvas.ide.feed() /> }.into_any(),
    };
    view! {
        <div class="side">
            <header>
                <div role="tablist">{tab(SideTab::Blocks)}{tab(SideTab::Values)}</div>
            </header>
            {content}
            <Properties />
        </div>
    }
}

fn focus_search(search: NodeRef<Input>) {
    if let Some(search) = search.try_get_untracked().flatten() {
        // It fails only for an element that cannot have the focus.
        let _ = search.focus();
        search.select();
    }
}
