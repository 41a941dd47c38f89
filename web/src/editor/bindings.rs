//! The parts of CodeMirror 5 that the `codemirror` crate does not bind.

use serde_json::json;
use wasm_bindgen::prelude::*;

use crate::widgets::js;
use crate::workspace::byte_offset;

#[wasm_bindgen]
extern "C" {
    /// The object behind a `codemirror::Editor`, which keeps its own to itself.
    #[derive(Clone)]
    pub type JsEditor;
    #[wasm_bindgen(method, js_name = setOption)]
    pub fn set_option(this: &JsEditor, name: &str, value: &JsValue);
    #[wasm_bindgen(method, js_name = swapDoc)]
    pub fn swap_document(this: &JsEditor, document: &Document);
    #[wasm_bindgen(method, js_name = scrollIntoView)]
    pub fn scroll_into_view(this: &JsEditor, position_or_cursor: &JsValue, margin: u32);
    #[wasm_bindgen(method, js_name = execCommand)]
    pub fn run_command(this: &JsEditor, name: &str);
    #[wasm_bindgen(method, js_name = somethingSelected)]
    pub fn has_selection(this: &JsEditor) -> bool;
    #[wasm_bindgen(method, js_name = getInputField)]
    pub fn input_field(this: &JsEditor) -> web_sys::HtmlElement;
    #[wasm_bindgen(method, js_name = getScrollerElement)]
    pub fn scroller(this: &JsEditor) -> web_sys::HtmlElement;
    #[wasm_bindgen(method, js_name = hasFocus)]
    pub fn has_focus(this: &JsEditor) -> bool;
    #[wasm_bindgen(method)]
    pub fn focus(this: &JsEditor);
    #[wasm_bindgen(method)]
    pub fn refresh(this: &JsEditor);
    #[wasm_bindgen(method, js_name = getDoc)]
    pub fn document(this: &JsEditor) -> Document;
    #[wasm_bindgen(method, js_name = getCursor)]
    pub fn cursor(this: &JsEditor) -> Position;
    #[wasm_bindgen(method, js_name = coordsChar)]
    fn position_at(this: &JsEditor, coordinates: &JsValue, origin: &str) -> Position;
    #[wasm_bindgen(method, js_name = showHint)]
    pub fn show_hint(this: &JsEditor, options: &JsValue);
    #[wasm_bindgen(method)]
    pub fn on(this: &JsEditor, event: &str, handler: &JsValue);
    #[wasm_bindgen(method, js_name = setSize)]
    pub fn fill_height(this: &JsEditor);
    /// Redraws once, after all that `work` does.
    #[wasm_bindgen(method)]
    pub fn operation(this: &JsEditor, work: &mut dyn FnMut());

    /// A text with its undo history, cursor and marks. Offsets in it are in UTF-16 units.
    #[wasm_bindgen(js_namespace = CodeMirror, js_name = Doc)]
    #[derive(Clone)]
    pub type Document;
    #[wasm_bindgen(constructor, js_namespace = CodeMirror, js_class = "Doc")]
    pub fn new(text: &str, mode: &str) -> Document;
    #[wasm_bindgen(method, js_name = getValue)]
    pub fn text(this: &Document) -> String;
    #[wasm_bindgen(method, js_name = posFromIndex)]
    pub fn position(this: &Document, offset: u32) -> Position;
    #[wasm_bindgen(method, js_name = indexFromPos)]
    pub fn offset(this: &Document, position: &Position) -> u32;
    #[wasm_bindgen(method, js_name = setBookmark)]
    pub fn bookmark(this: &Document, position: &JsValue, options: &JsValue) -> Mark;
    #[wasm_bindgen(method, js_name = markText)]
    pub fn mark(this: &Document, from: &Position, to: &Position, options: &JsValue) -> Mark;
    #[wasm_bindgen(method, js_name = replaceRange)]
    pub fn replace(this: &Document, text: &str, from: &Position, to: &Position);
    #[wasm_bindgen(method, js_name = setSelection)]
    pub fn select(this: &Document, from: &Position, to: &Position);

    /// Returns the line's handle, or null where there is no such line.
    #[wasm_bindgen(method, js_name = addLineClass)]
    pub fn add_line_class(this: &Document, line: u32, part: &str, class: &str) -> JsValue;
    #[wasm_bindgen(method, js_name = removeLineClass)]
    pub fn remove_line_class(this: &Document, handle: &JsValue, part: &str, class: &str);
    #[wasm_bindgen(method, js_name = getLineNumber)]
    pub fn line_number(this: &Document, handle: &JsValue) -> Option<u32>;

    /// A line and a column, both from 0.
    pub type Position;
    #[wasm_bindgen(method, getter)]
    pub fn line(this: &Position) -> u32;

    #[wasm_bindgen(method, getter, js_name = ch)]
    pub fn column(this: &Position) -> u32;

    /// A marked stretch or a bookmark, which moves with the text.
    pub type Mark;
    /// Where a bookmark now stands, unless its line is gone.
    #[wasm_bindgen(method)]
    pub fn find(this: &Mark) -> Option<Position>;
    #[wasm_bindgen(method)]
    pub fn clear(this: &Mark);

    /// The line that a mode is colouring, and how far it has come.
    pub type Stream;
    #[wasm_bindgen(method, getter)]
    pub fn string(this: &Stream) -> String;
    #[wasm_bindgen(method, getter)]
    pub fn pos(this: &Stream) -> u32;
    #[wasm_bindgen(method, setter)]
    pub fn set_pos(this: &Stream, position: u32);

    #[wasm_bindgen(js_namespace = CodeMirror, js_name = defineMode)]
    pub fn define_mode(name: &str, factory: &JsValue);
}

impl JsEditor {
    /// CodeMirror puts itself on the element that it makes.
    pub fn on_element(element: &JsValue) -> Option<Self> {
        Some(js_sys::Reflect::get(element, &"CodeMirror".into()).ok()?.unchecked_into())
    }

    /// The text on show, and the byte of it that a position stands for.
    pub fn text_and_offset(&self, position: &Position) -> (String, usize) {
        let document = self.document();
        let text = document.text();
        let offset = byte_offset(&text, document.offset(position));
        (text, offset)
    }

    /// The position that is nearest to a place in the window.
    pub fn position_under(&self, x: i32, y: i32) -> Position {
        self.position_at(&js::from_json(&json!({ "left": x, "top": y })), "window")
    }
}
