//! While live: marks on the lines that the gateway does not run.

use leptos::prelude::*;
use plantroom_core::compare::{self, Change};
use plantroom_core::diagram;
use plantroom_core::project::Project;
use wasm_bindgen::JsValue;

use super::bindings::{Document, JsEditor};
use super::pane::SCRIPT_SUFFIX;
use crate::ide::Ide;

/// CodeMirror's name for the element that holds a line with its number.
const WHOLE_LINE: &str = "wrap";

/// The marks in one document. Each is a line's handle, and the class that it was given.
struct Marks {
    document: Document,
    lines: Vec<(JsValue, &'static str)>,
}

/// Keeps the marks up to date. Between two pauses in typing, they move with their lines.
pub fn start(ide: Ide, editor: JsEditor, shown_path: RwSignal<String>) {
    let drawn = StoredValue::new_local(None::<Marks>);
    let draw = move || {
        let path = shown_path.get_untracked();
        let running = ide.unpushed.running.get_untracked();
        let project = ide.workspace.project.read_untracked();
        let wanted = running.and_then(|running| differing_lines(&running, &project, &path));
        drop(project);
        let mut old = drawn.write_value().take();
        if old.is_none() && wanted.is_none() {
            return;
        }
        editor.operation(&mut || {
            if let Some(old) = old.take() {
                old.remove();
            }
            drawn.set_value(wanted.as_deref().map(|lines| Marks::draw(editor.document(), lines)));
        });
    };
    let draw = StoredValue::new_local(draw);
    Effect::new(move || {
        shown_path.track();
        if ide.unpushed.running.read().is_some() {
            ide.workspace.survey.with(|_| ());
        }
        // The editor gets a changed file's text from another effect, which may run after this one.
        request_animation_frame(move || {
            draw.try_with_value(|draw| draw());
        });
    });
}

/// None for a standard block, which is in no project.
fn differing_lines(
    running: &Project,
    project: &Project,
    shown_path: &str,
) -> Option<Vec<(usize, Change)>> {
    let text_in = |project: &Project| match shown_path.strip_suffix(SCRIPT_SUFFIX) {
        Some(path) => diagram::script(project, path),
        None => project.files.get(shown_path).cloned(),
    };
    Some(compare::marked_lines(&text_in(running).unwrap_or_default(), &text_in(project)?))
}

impl Marks {
    /// The lines count from 1.
    fn draw(document: Document, lines: &[(usize, Change)]) -> Self {
        let mut marks = Self { document, lines: Vec::new() };
        for &(line, change) in lines {
            let class = match change {
                Change::Added => "line-added",
                Change::Changed => "line-changed",
                Change::Removed => "lines-removed",
            };
            let handle = marks.document.add_line_class(line as u32 - 1, WHOLE_LINE, class);
            if handle.is_object() {
                marks.lines.push((handle, class));
            }
        }
        marks
    }

    fn remove(self) {
        for (handle, class) in &self.lines {
            self.document.remove_line_class(handle, WHOLE_LINE, class);
        }
    }
}
