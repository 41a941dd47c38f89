//! Live values at the ends of lines.
//!
//! The notes are placed when the text or the view changes, and only their text is set at each frame.

use std::collections::BTreeMap;
use std::ops::Range;

use leptos::prelude::*;
use plantroom_core::assist::Survey;
use serde_json::json;
use wasm_bindgen::prelude::*;

use super::bindings::{JsEditor, Mark};
use crate::feed::Feed;
use crate::ide::Ide;
use crate::live::value_text;
use crate::widgets::js;
use crate::workspace::{FileView, Workspace};

const MAX_PER_LINE: usize = 4;

/// The notes in the editor.
#[derive(Default)]
struct Notes {
    /// The file that they are in.
    path: String,
    placed: Vec<PlacedNote>,
}

/// An element at a line's end, held there by a bookmark.
struct PlacedNote {
    bookmark: Mark,
    element: web_sys::Element,
    values: Vec<NamedValue>,
}

/// What a line's note should hold.
struct WantedNote {
    line: u32,
    /// The line's length in UTF-16 units.
    column: u32,
    values: Vec<NamedValue>,
}

/// A value that a line mentions.
#[derive(PartialEq)]
struct NamedValue {
    /// What the line calls it.
    label: String,
    /// What the target calls it.
    full_name: String,
}

/// Keeps the notes up to date. Only the lines in view get one.
pub fn start(ide: Ide, editor: JsEditor) {
    let lines_in_view = follow_viewport(&editor);
    let notes = StoredValue::new_local(Notes::default());
    let placed = Trigger::new();
    Effect::new(move || {
        let path = ide.workspace.path.get();
        let mut wanted = wanted_notes(ide.workspace, &editor, lines_in_view.get());
        editor.operation(&mut || {
            notes.write_value().place(&editor, &path, std::mem::take(&mut wanted))
        });
        placed.notify();
    });
    Effect::new(move || {
        placed.track();
        let feed = ide.feed();
        for note in &notes.read_value().placed {
            note.show_values(feed);
        }
    });
}

/// A value with its unit, and a warning where it cannot be trusted. None if the target lacks it.
pub fn live_text(feed: Feed, full_name: &str) -> Option<String> {
    let index = feed.index_of(full_name)?;
    let catalog = feed.catalog.read();
    let info = catalog.points.get(index)?;
    let text = format!("{} {}", value_text(info, feed.value(index)?), info.presentation.unit);
    let mark = match feed.reading(index) {
        // It is the word of the value list and the canvas.
        Some(reading) if reading.substituted => Some("default"),
        Some(reading) => reading.mark(),
        None => None,
    };
    Some(match mark {
        Some(mark) => format!("{} ({mark})", text.trim_end()),
        None => text.trim_end().to_owned(),
    })
}

fn follow_viewport(editor: &JsEditor) -> RwSignal<Range<u32>> {
    let lines = RwSignal::new(0..100);
    let on_scroll = Closure::<dyn Fn(JsEditor, u32, u32)>::new(move |_, first, end| {
        lines.try_set(first..end);
    });
    editor.on("viewportChange", &on_scroll.into_js_value());
    lines
}

/// There are none while the survey is of another text than the editor's.
fn wanted_notes(workspace: Workspace, editor: &JsEditor, lines: Range<u32>) -> Vec<WantedNote> {
    let survey = workspace.survey.get();
    let path = workspace.path.get();
    let instance = workspace.instance.get().unwrap_or_default();
    let shows_own_text = !workspace.is_diagram() || workspace.file_view.get() == FileView::Text;
    let Some(file) = survey.find(&path) else { return Vec::new() };
    if !shows_own_text || file.text != editor.document().text() {
        return Vec::new();
    }
    let mut wanted = Vec::new();
    let mut line_start = 0;
    for (line, text) in (0..lines.end).zip(file.text.split_inclusive('\n')) {
        let bytes = line_start..line_start + text.len();
        line_start = bytes.end;
        if line < lines.start {
            continue;
        }
        let values = values_in(&survey, &path, bytes, &instance);
        if !values.is_empty() {
            let column = text.trim_end_matches('\n').encode_utf16().count() as u32;
            wanted.push(WantedNote { line, column, values });
        }
    }
    wanted
}

/// The first few values that a stretch of the file mentions, each once.
fn values_in(survey: &Survey, path: &str, bytes: Range<usize>, instance: &str) -> Vec<NamedValue> {
    let mut values: Vec<NamedValue> = Vec::new();
    for (span, full_name) in survey.values_in(path, bytes, instance) {
        if values.len() < MAX_PER_LINE && values.iter().all(|known| known.full_name != full_name) {
            values.push(NamedValue { label: survey.label(span, &full_name), full_name });
        }
    }
    values
}

impl Notes {
    /// A note moves with its line, so only those that differ are drawn again.
    fn place(&mut self, editor: &JsEditor, path: &str, wanted: Vec<WantedNote>) {
        let mut old = self.take_by_line(path);
        for wanted in wanted {
            if old.get(&wanted.line).is_some_and(|note| note.is(&wanted)) {
                self.placed.extend(old.remove(&wanted.line));
            } else {
                self.placed.extend(PlacedNote::new(editor, wanted));
            }
        }
        for note in old.values() {
            note.bookmark.clear();
        }
        path.clone_into(&mut self.path);
    }

    /// The notes that may serve again in `path`, at most one for each line. The others are cleared.
    fn take_by_line(&mut self, path: &str) -> BTreeMap<u32, PlacedNote> {
        let mut by_line = BTreeMap::new();
        for note in self.placed.drain(..) {
            if self.path == path
                && let Some(position) = note.bookmark.find()
                && !by_line.contains_key(&position.line())
            {
                by_line.insert(position.line(), note);
            } else {
                note.bookmark.clear();
            }
        }
        by_line
    }
}

impl PlacedNote {
    fn new(editor: &JsEditor, wanted: WantedNote) -> Option<Self> {
        let element = document().create_element("span").ok()?;
        element.set_class_name("line-values");
        let options = js::object(&[
            ("widget", element.clone().into()),
            ("insertLeft", true.into()),
            ("handleMouseEvents", true.into()),
        ]);
        // A position with no column is the line's end.
        let line_end = js::from_json(&json!({ "line": wanted.line }));
        let bookmark = editor.document().bookmark(&line_end, &options);
        Some(Self { bookmark, element, values: wanted.values })
    }

    fn is(&self, wanted: &WantedNote) -> bool {
        self.values == wanted.values
            && self.bookmark.find().is_some_and(|position| position.column() == wanted.column)
    }

    fn show_values(&self, feed: Feed) {
        let mut texts = Vec::new();
        for value in &self.values {
            if let Some(text) = live_text(feed, &value.full_name) {
                texts.push(format!("{} {text}", value.label));
            }
        }
        // As an attribute, it is no part of the text that is selected or read out.
        let _ = self.element.set_attribute("data-text", &texts.join(" · "));
    }
}
