//! Errors and warnings in the text: a squiggle under each, and a dot in the gutter.

use codemirror::{DocApi, Editor, GutterId, Line};
use serde_json::json;
use wasm_bindgen::JsCast;

use super::bindings::{Document, Mark};
use crate::widgets::js;
use crate::workspace::Problem;

pub const PROBLEM_GUTTER: GutterId = GutterId::new("problem-gutter");

/// The marks that are on show, kept so that they can be taken away.
pub struct ProblemMarks {
    editor: Editor,
    squiggles: Vec<Mark>,
}

impl ProblemMarks {
    pub fn new(editor: Editor) -> Self {
        Self { editor, squiggles: Vec::new() }
    }

    pub fn clear(&mut self) {
        // Clearing the gutter visits every line, which a sound file should not pay at each key.
        if self.squiggles.is_empty() {
            return;
        }
        for squiggle in self.squiggles.drain(..) {
            squiggle.clear();
        }
        self.editor.clear_gutter(PROBLEM_GUTTER);
    }

    /// Replaces the marks. `document` must be the one in the editor.
    pub fn show(&mut self, document: &Document, problems: &[Problem]) {
        self.clear();
        // Errors go last, so that theirs is the dot on a line that has both kinds.
        let (errors, warnings): (Vec<_>, Vec<_>) =
            problems.iter().partition(|problem| problem.diagnostic.is_error());
        for problem in warnings.into_iter().chain(errors) {
            self.add(document, problem);
        }
    }

    fn add(&mut self, document: &Document, problem: &Problem) {
        // Something that is missing has no width, so the character before it is marked.
        let from = document.position(problem.range.start.min(problem.range.end.saturating_sub(1)));
        let to = document.position(problem.range.end.max(1));
        let options = json!({
            "className": format!("squiggle {}", problem.class()),
            "attributes": { "title": problem.full_text() },
        });
        self.squiggles.push(document.mark(&from, &to, &js::from_json(&options)));
        if let Ok(dot) = gloo::utils::document().create_element("div") {
            dot.set_class_name(&format!("dot {}", problem.class()));
            dot.unchecked_ref::<web_sys::HtmlElement>().set_title(&problem.full_text());
            self.editor.set_gutter_marker(Line::new(from.line()), PROBLEM_GUTTER, &dot);
        }
    }
}
