//! Syntax colours: a CodeMirror mode for each language, which asks the compiler's own lexer.

use plantroom_core::highlight::{self, Style};
use plantroom_core::language::Language;
use plantroom_core::picture::Picture;
use wasm_bindgen::prelude::*;

use super::bindings::{Stream, define_mode};
use crate::widgets::js;

/// A part of a line that has one colour.
struct Stretch {
    /// In UTF-16 units.
    end: u32,
    class: Option<&'static str>,
}

/// Must be called before the first document is made.
pub fn define_modes() {
    for (name, language) in modes() {
        let mode = js::object(&[
            ("token", tokenizer(language)),
            ("lineComment", language.comment_mark().into()),
        ]);
        let factory = Closure::<dyn Fn() -> JsValue>::new(move || mode.clone());
        define_mode(name, &factory.into_js_value());
    }
}

/// The name of the mode for a file. CodeMirror's own `null` gives no colours.
pub fn mode_of(path: &str, text: &str) -> &'static str {
    let language = Language::detect(path, text);
    if language == Some(Language::Diagram) || Picture::owns_path(path) {
        return "toml";
    }
    match modes().find(|&(_, known)| Some(known) == language) {
        Some((name, _)) => name,
        None if path.ends_with(".toml") => "toml",
        None => "null",
    }
}

fn modes() -> impl Iterator<Item = (&'static str, Language)> {
    Language::FOR_PROGRAMS.iter().copied().chain([("scenario", Language::Scenario)])
}

/// CodeMirror asks for one token at a time. The whole line is lexed when it asks for the first.
fn tokenizer(language: Language) -> JsValue {
    let mut rest_of_line = Vec::new().into_iter();
    let next_token = move |stream: Stream| {
        if stream.pos() == 0 {
            rest_of_line = stretches(language, &stream.string()).into_iter();
        }
        let stretch = rest_of_line.next().unwrap_or(Stretch { end: u32::MAX, class: None });
        stream.set_pos(stretch.end);
        stretch.class.map(str::to_owned)
    };
    Closure::<dyn FnMut(Stream) -> Option<String>>::new(next_token).into_js_value()
}

/// They cover the whole line, and none is empty: CodeMirror takes that for a mode that is stuck.
fn stretches(language: Language, line: &str) -> Vec<Stretch> {
    let mut stretches = Vec::new();
    let mut bytes_passed = 0;
    let mut units_passed = 0;
    let mut extend_to = |end: usize, class| {
        if end > bytes_passed {
            units_passed += line[bytes_passed..end].encode_utf16().count() as u32;
            bytes_passed = end;
            stretches.push(Stretch { end: units_passed, class });
        }
    };
    for (range, style) in highlight::line(language, line) {
        extend_to(range.start, None);
        extend_to(range.end, Some(class_of(style)));
    }
    extend_to(line.len(), None);
    stretches
}

/// CodeMirror's name for the style.
fn class_of(style: Style) -> &'static str {
    match style {
        Style::Keyword => "keyword",
        Style::Builtin => "builtin",
        Style::Number => "number",
        Style::Text => "string",
        Style::Comment => "comment",
        Style::Operator => "operator",
    }
}
