//! The engineer's window: the tree, the page with its panels, and the values, between splitters.

use leptos::prelude::*;

use super::banner::Banner;
use super::palette::listen_for_palette_keys;
use super::toolbar::Toolbar;
use super::tree::Tree;
use crate::canvas::{Canvas, SidePane};
use crate::ide::{Ide, Target};
use crate::live::ValueList;
use crate::pages::{self, EditorStage};
use crate::panels::{Dock, Problems, Timeline};
use crate::picture_editor::{PictureEditor, PictureSidePane};
use crate::widgets::{Edge, Splitter};

#[component]
pub fn Workbench() -> impl IntoView {
    let ide = Ide::get();
    Canvas::provide(ide);
    PictureEditor::provide(ide);
    listen_for_palette_keys(ide);
    view! {
        <Toolbar />
        <Banner />
        <div class="panes">
            <Tree />
            <Splitter edge=Edge::Left variable="--tree-size" initial=190 />
            <MiddlePane />
            <Splitter edge=Edge::Right variable="--values-size" initial=340 />
            <RightPane />
        </div>
        <Show when=move || ide.target.get() == Target::Simulator>
            <Timeline />
        </Show>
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
