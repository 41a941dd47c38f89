//! The text editor: CodeMirror, kept in step with the workspace.
//!
//! There is one editor for the life of the window, and `pane` swaps a document into it for each
//! file. The other modules each add one thing to it. Colours, completion and help all come from
//! the compiler, so the editor knows no language.

mod assist;
mod bindings;
mod hover;
mod keys;
mod line_marks;
mod line_values;
mod modes;
mod pane;
mod problem_marks;
mod unpushed_lines;

use leptos::ev::MouseEvent;
use leptos::html::{Div, Textarea};
use leptos::prelude::*;
use wasm_bindgen::JsValue;

use crate::ide::Ide;
use crate::widgets::on_resize;
use bindings::JsEditor;
use hover::Hover;
use pane::Pane;

/// The room that is kept around the cursor, in pixels.
const CURSOR_MARGIN: u32 = 20;

/// It shows the workspace's open file, and rests while that is on the canvas.
#[component]
pub fn TextEditor() -> impl IntoView {
    let ide = Ide::get();
    let hover = Hover::new();
    let editor = StoredValue::new_local(None::<JsEditor>);
    let frame = NodeRef::<Div>::new();
    let area = NodeRef::<Textarea>::new();
    // CodeMirror can start only when its text area is on the page.
    Effect::new(move || {
        if let Some(area) = area.get()
            && let Some(frame) = frame.get_untracked()
        {
            editor.set_value(start(ide, &area, frame));
        }
    });
    let follow_link = move |event: MouseEvent| {
        if (event.ctrl_key() || event.meta_key())
            && let Some(editor) = editor.get_value()
        {
            let position = editor.position_under(event.client_x(), event.client_y());
            assist::go_to_definition(ide, &editor, &position);
        }
    };
    let follow_pointer = move |event: MouseEvent| {
        if let Some(editor) = editor.get_value() {
            hover.follow(ide, editor, event.client_x(), event.client_y());
        }
    };
    view! {
        <div
            class="editor"
            node_ref=frame
            on:click=follow_link
            on:mouseleave=move |_| hover.hide()
            on:keydown=move |_| hover.hide()
            on:wheel=move |_| hover.hide()
            on:mousemove=follow_pointer
        >
            <textarea node_ref=area></textarea>
        </div>
        {hover.view(ide)}
    }
}

/// The text that is in the editor, and the byte of it that the cursor is at.
pub fn text_and_cursor() -> Option<(String, usize)> {
    let element = document().query_selector(".editor .CodeMirror").ok()??;
    let editor = JsEditor::on_element(&element)?;
    Some(editor.text_and_offset(&editor.cursor()))
}

fn start(
    ide: Ide,
    area: &web_sys::HtmlTextAreaElement,
    frame: web_sys::HtmlDivElement,
) -> Option<JsEditor> {
    modes::define_modes();
    let pane = Pane::new(area, ide.workspace)?;
    let editor = pane.editor.clone();
    keys::configure(ide, &editor);
    follow_size(editor.clone(), frame);
    line_marks::start(ide, &editor, pane.shown_path);
    unpushed_lines::start(ide, editor.clone(), pane.shown_path);
    Effect::new(move || pane.follow(ide.workspace));
    line_values::start(ide, editor.clone());
    Some(editor)
}

fn follow_size(editor: JsEditor, frame: web_sys::HtmlDivElement) {
    let mut width = 0;
    on_resize(&frame.clone(), move || {
        // Only a new width needs every line drawn again.
        if frame.client_width() == width {
            editor.fill_height();
        } else {
            width = frame.client_width();
            editor.refresh();
        }
        // A new problem takes room from the editor, which must not hide the line being typed.
        if editor.has_focus() {
            editor.scroll_into_view(&JsValue::NULL, CURSOR_MARGIN);
        }
    });
}
