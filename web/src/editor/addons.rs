//! The parts of CodeMirror 5 that the `codemirror` crate does not bind.

use plantroom_core::highlight::{self, Style};
use plantroom_core::language::Language;
use wasm_bindgen::prelude::*;

use crate::widgets::js;

#[wasm_bindgen]
extern "C" {
    /// The object behind a `codemirror::Editor`, which keeps its own to itself.
    #[derive(Clone)]
    pub type Instance;
    #[wasm_bindgen(method, js_name = setOption)]
    pub fn set_option(this: &Instance, name: &str, value: &JsValue);
    #[wasm_bindgen(method, js_name = swapDoc)]
    pub fn swap_document(this: &Instance, document: &Document);
    #[wasm_bindgen(method, js_name = scrollIntoView)]
    pub fn scroll_into_view(this: &Instance, position_or_cursor: &JsValue, margin: u32);
    #[wasm_bindgen(method, js_name = execCommand)]
    pub fn run_command(this: &Instance, name: &str);
    #[wasm_bindgen(method, js_name = somethingSelected)]
    pub fn has_selection(this: &Instance) -> bool;
    #[wasm_bindgen(method, js_name = getInputField)]
    pub fn input_field(this: &Instance) -> web_sys::HtmlElement;
    #[wasm_bindgen(method, js_name = hasFocus)]
    pub fn has_focus(this: &Instance) -> bool;
    #[wasm_bindgen(method)]
    pub fn focus(this: &Instance);
    #[wasm_bindgen(method)]
    pub fn refresh(this: &Instance);
    #[wasm_bindgen(method, js_name = getDoc)]
    pub fn document(this: &Instance) -> Document;
    #[wasm_bindgen(method, js_name = getCursor)]
    pub fn cursor(this: &Instance) -> Position;
    #[wasm_bindgen(method, js_name = coordsChar)]
    pub fn position_at(this: &Instance, coordinates: &JsValue, origin: &str) -> Position;
    #[wasm_bindgen(method, js_name = showHint)]
    pub fn show_hint(this: &Instance, options: &JsValue);
    #[wasm_bindgen(method)]
    pub fn on(this: &Instance, event: &str, handler: &JsValue);
    #[wasm_bindgen(method, js_name = setSize)]
    pub fn fill_height(this: &Instance);
    /// Redraws once, after all that `work` does.
    #[wasm_bindgen(method)]
    pub fn operation(this: &Instance, work: &mut dyn FnMut());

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

    pub type Position;
    #[wasm_bindgen(method, getter)]
    pub fn line(this: &Position) -> u32;

    #[wasm_bindgen(method, getter, js_name = ch)]
    pub fn column(this: &Position) -> u32;

    pub type Mark;
    /// Where a bookmark now stands, unless its line is gone.
    #[wasm_bindgen(method)]
    pub fn find(this: &Mark) -> Option<Position>;
    #[wasm_bindgen(method)]
    pub fn clear(this: &Mark);

    type Stream;
    #[wasm_bindgen(method, getter)]
    fn string(this: &Stream) -> String;
    #[wasm_bindgen(method, getter)]
    fn pos(this: &Stream) -> u32;
    #[wasm_bindgen(method, setter)]
    fn set_pos(this: &Stream, position: u32);

    #[wasm_bindgen(js_namespace = CodeMirror, js_name = defineMode)]
    fn define_mode(name: &str, factory: &JsValue);
}

/// Gives CodeMirror a mode for each language, whose colours come from the compiler's own lexer.
pub fn define_modes() {
    for (name, language) in modes() {
        // The stretches of the current line that are still to come, last first.
        let mut rest = Vec::new();
        let token = Closure::<dyn FnMut(Stream) -> Option<String>>::new(move |stream: Stream| {
            if stream.pos() == 0 {
                rest = stretches(language, &stream.string());
            }
            let (end, class) = rest.pop().unwrap_or((u32::MAX, None));
            stream.set_pos(end);
            class.map(str::to_owned)
        });
        let mode = js::object(&[
            ("token", token.into_js_value()),
            ("lineComment", language.comment_mark().into()),
        ]);
        define_mode(
            name,
            &Closure::<dyn Fn() -> JsValue>::new(move || mode.clone()).into_js_value(),
        );
    }
}

fn modes() -> impl Iterator<Item = (&'static str, Language)> {
    Language::FOR_PROGRAMS.iter().copied().chain([("scenario", Language::Scenario)])
}

pub fn mode_of(path: &str, text: &str) -> &'static str {
    let language = Language::detect(path, text);
    if language == Some(Language::Diagram) {
        return "toml";
    }
    let named = modes().find(|&(_, known)| Some(known) == language);
    named.map_or(if path.ends_with(".toml") { "toml" } else { "null" }, |(name, _)| name)
}

/// Where each stretch of one colour ends, in UTF-16 units, from the end of the line backwards.
fn stretches(language: Language, line: &str) -> Vec<(u32, Option<&'static str>)> {
    let class = |style| match style {
        Style::Keyword => "keyword",
        Style::Builtin => "builtin",
        Style::Number => "number",
        Style::Text => "string",
        Style::Comment => "comment",
        Style::Operator => "operator",
    };
    let coloured = highlight::line(language, line).into_iter();
    let ends =
        coloured.flat_map(|(range, style)| [(range.start, None), (range.end, Some(class(style)))]);
    let (mut bytes, mut units, mut stretches) = (0, 0, Vec::new());
    for (end, class) in ends.chain([(line.len(), None)]) {
        if end > bytes {
            units += line[bytes..end].encode_utf16().count() as u32;
            bytes = end;
            stretches.push((units, class));
        }
    }
    stretches.reverse();
    stretches
}
