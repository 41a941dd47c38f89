//! The engineer's window: the tree, the page with its panels, and the values, between splitters.

use leptos::prelude::*;

use super::banner::Banner;
use super::help_topic::listen_for_help_key;
use super::palette::listen_for_palette_keys;
use super::target_strip::PageStrip;
use super::toolbar::Toolbar;
use super::tree::Tree;
use crate::canvas::{Canvas, SidePane};
use crate::help::{Help, HelpPane};
use crate::ide::{Ide, Target};
use crate::live::ValueList;
use crate::pages::{self, EditorStage};
use crate::panels::{Dock, Problems, Timeline};
use crate::panes::{Pane, Panes};
use crate::picture_editor::{PictureEditor, PictureSidePane};
use crate::widgets::{Edge, Icon, Splitter, icon};

#[component]
pub fn Workbench() -> impl IntoView {
    let ide = Ide::get();
    Canvas::provide(ide);
    PictureEditor::provide(ide);
    let help = Help::provide();
    let canvas = Canvas::get();
    listen_for_palette_keys(ide);
    listen_for_help_key(ide, canvas, help);
    let panes = ide.panes;
    // Only the canvas has a button that gives the window back.
    Effect::new(move || {
        if !canvas.is_shown() {
            panes.leave_whole_window();
        }
    });
    view! {
        <Toolbar />
        <Banner />
        <div class="beside-help">
            <div
                class="panes"
                class:tree-folded=move || panes.is_folded(Pane::Tree)
                class:side-folded=move || panes.is_folded(Pane::Side)
                class:whole-window=move || panes.is_whole_window()
            >
                <Tree />
                <div class="edge left">
                    <Splitter edge=Edge::Left variable="--tree-size" initial=190 />
                    {fold_button(panes, Pane::Tree)}
                </div>
                <MiddlePane />
                <div class="edge right">
                    <Splitter edge=Edge::Right variable="--values-size" initial=340 />
                    {fold_button(panes, Pane::Side)}
                </div>
                <div class="right-pane">
                    <RightPane />
                </div>
            </div>
            <HelpPane />
        </div>
        <Show when=move || ide.target.get() == Target::Simulator && !panes.is_whole_window()>
            <Timeline />
        </Show>
    }
}

/// Its arrow points to where the pane's edge will go.
fn fold_button(panes: Panes, pane: Pane) -> impl IntoView {
    let (name, outwards, inwards) = match pane {
        Pane::Tree => ("files and pages", Icon::Left, Icon::Right),
        Pane::Side => ("side pane", Icon::Right, Icon::Left),
    };
    let is_folded = move || panes.is_folded(pane);
    let label = move || format!("{} the {name}", if is_folded() { "Show" } else { "Hide" });
    let switch = move |_| if untrack(is_folded) { panes.unfold(pane) } else { panes.fold(pane) };
    view! {
        <button class="fold" title=label aria-label=label on:click=switch>
            {move || icon(if is_folded() { inwards } else { outwards })}
        </button>
    }
}

#[component]
fn MiddlePane() -> impl IntoView {
    let ide = Ide::get();
    // A memo, so that going to the page on show does not draw it again.
    let id = Memo::new(move |_| ide.workspace.page.get());
    let page = move || pages::find(id.get());
    // The editor is in no list of pages. It has the dock, unless a picture needs the height.
    let has_dock = move || page().map_or(!ide.workspace.shows_picture(), |page| page.has_dock);
    Effect::new(move || ide.has_dock.set(has_dock()));
    view! {
        <main>
            <PageStrip />
            <EditorStage />
            {move || page().map(|page| (page.view)(ide))}
            <Problems />
            <Show when=has_dock>
                <Splitter edge=Edge::Bottom variable="--dock-size" initial=280 />
                {move || view! { <Dock feed=ide.feed() /> }}
            </Show>
        </main>
    }
}

#[component]
fn RightPane() -> impl IntoView {
    let ide = Ide::get();
    let canvas = Canvas::get();
    let picture_editor = PictureEditor::get();
    view! {
        <Show when=move || canvas.is_shown()>
            <SidePane />
        </Show>
        <Show when=move || picture_editor.is_shown()>
            <PictureSidePane />
        </Show>
        <Show when=move || {
            !canvas.is_shown() && !picture_editor.is_shown()
        }>{move || view! { <ValueList feed=ide.feed() /> }}</Show>
    }
}
