//! The open file, as text, as a drawing or as a ladder, under a bar of the tools for its language.

mod aliases;
mod bar;
mod ladder;
mod listing;
mod samples;
mod translate;

use leptos::prelude::*;
use plantroom_core::graphic;

use crate::canvas::{Canvas, Sheet};
use crate::editor::TextEditor;
use crate::ide::Ide;
use crate::picture_editor::{GraphicPreview, PictureSheet};
use crate::workspace::PageId;
use bar::Bar;
use ladder::LadderView;

/// Unlike the other pages it is always there, so that the text editor keeps its undo history.
///
/// It also holds the canvas while the Wiring page is on show.
#[component]
pub fn EditorStage() -> impl IntoView {
    let workspace = Ide::get().workspace;
    let canvas = Canvas::get();
    let has_bar = move || matches!(workspace.page.get(), PageId::EDITOR | PageId::WIRING);
    let has_ladder = move || workspace.shows_file() && workspace.is_ladder();
    let has_photo = move || workspace.shows_file() && graphic::is_raster(&workspace.path.read());
    let has_drawing = move || canvas.is_shown() || workspace.shows_picture() || has_photo();
    let has_text = move || workspace.shows_file() && !has_drawing() && !workspace.is_ladder();
    view! {
        <Show when=has_bar>
            <Bar />
        </Show>
        <div class="stage" hidden=move || !has_text()>
            <TextEditor />
        </div>
        <Show when=has_ladder>
            <LadderView />
        </Show>
        <Show when=move || canvas.is_shown()>
            <Sheet />
        </Show>
        <Show when=move || workspace.shows_picture()>
            <PictureSheet />
        </Show>
        <Show when=has_photo>
            <GraphicPreview />
        </Show>
    }
}
