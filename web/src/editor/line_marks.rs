//! Marks on whole lines: breakpoints, where the debugger has stopped, and what no scenario reached.
//!
//! The simulator counts lines from 1, and CodeMirror from 0.

use leptos::prelude::*;
use plantroom_core::places::Place;
use wasm_bindgen::prelude::*;
use web_sys::MouseEvent;

use super::bindings::{Document, JsEditor};
use crate::actions::simulation::ask_for_condition;
use crate::feed::Simulator;
use crate::ide::{Ide, Target};
use crate::signal::set_if_changed;

/// CodeMirror's names for the parts of a line that can be given a class.
const GUTTER: &str = "gutter";
const BACKGROUND: &str = "background";

/// The marks in one document.
#[derive(Clone)]
struct LineMarks {
    document: Document,
    path: String,
    /// Those in the gutter are the file's breakpoints, in their order.
    marks: Vec<LineMark>,
}

/// A class that was put on a line, with all that is needed to take it off again.
#[derive(Clone)]
struct LineMark {
    /// It follows the line through edits. None where the document has no such line.
    handle: Option<JsValue>,
    part: &'static str,
    class: &'static str,
}

/// Keeps the marks up to date, and lets a click in the gutter set a breakpoint.
pub fn start(ide: Ide, editor: &JsEditor, shown_path: RwSignal<String>) {
    let simulator = ide.simulator;
    let drawn = StoredValue::new_local(None::<LineMarks>);
    let halt = Memo::new(move |_| match ide.target.get() {
        Target::Simulator => simulator.status.read().halt.clone(),
        Target::Gateway => None,
    });
    let marked_editor = editor.clone();
    Effect::new(move || {
        if let Some(old) = drawn.write_value().take() {
            old.remove();
        }
        let document = marked_editor.document();
        drawn.set_value(Some(LineMarks::draw(document, shown_path.get(), simulator, halt.get())));
    });

    let on_click = move |_: JsEditor, line: u32, _: JsValue, event: MouseEvent| {
        click_gutter(ide, shown_path.get_untracked(), line + 1, &event);
    };
    let on_click = Closure::<dyn Fn(JsEditor, u32, JsValue, MouseEvent)>::new(on_click);
    editor.on("gutterClick", &on_click.into_js_value());

    let on_edit = Closure::<dyn Fn()>::new(move || {
        if let Some(marks) = drawn.try_get_value().flatten() {
            marks.move_breakpoints(simulator);
        }
    });
    editor.on("changes", &on_edit.into_js_value());
}

fn click_gutter(ide: Ide, path: String, line: u32, event: &MouseEvent) {
    if event.shift_key() {
        ask_for_condition(ide, path, line);
    } else if ide.simulator.breakpoint_at(&path, line).is_some() {
        ide.simulator.remove_breakpoint(&path, line);
    } else {
        ide.simulator.set_breakpoint(&path, line, "");
    }
}

impl LineMarks {
    fn draw(document: Document, path: String, simulator: Simulator, halt: Option<Place>) -> Self {
        let mut marks = Self { document, path, marks: Vec::new() };
        for breakpoint in simulator.breakpoints.read().iter() {
            if breakpoint.path == marks.path {
                let is_plain = breakpoint.condition.is_empty();
                let class = if is_plain { "breakpoint" } else { "breakpoint conditional" };
                marks.add(breakpoint.line, GUTTER, class);
            }
        }
        if let Some(halt) = halt
            && halt.path == marks.path
        {
            marks.add(halt.line, BACKGROUND, "halted");
        }
        for line in unreached_lines(simulator, &marks.path) {
            marks.add(line, BACKGROUND, "unreached");
        }
        marks
    }

    fn add(&mut self, line: u32, part: &'static str, class: &'static str) {
        let handle = self.document.add_line_class(line.saturating_sub(1), part, class);
        let handle = if handle.is_object() { Some(handle) } else { None };
        self.marks.push(LineMark { handle, part, class });
    }

    fn remove(self) {
        for mark in &self.marks {
            if let Some(handle) = &mark.handle {
                self.document.remove_line_class(handle, mark.part, mark.class);
            }
        }
    }

    /// Gives each breakpoint the line that its mark has moved to, and drops one whose line is gone.
    fn move_breakpoints(&self, simulator: Simulator) {
        let mut gutter_marks = self.marks.iter().filter(|mark| mark.part == GUTTER);
        let mut moved = Vec::new();
        for mut breakpoint in simulator.breakpoints.get_untracked() {
            if breakpoint.path == self.path {
                let Some(line) = gutter_marks.next().and_then(|mark| self.line_of(mark)) else {
                    continue;
                };
                breakpoint.line = line;
            }
            moved.push(breakpoint);
        }
        set_if_changed(simulator.breakpoints, moved);
    }

    fn line_of(&self, mark: &LineMark) -> Option<u32> {
        Some(self.document.line_number(mark.handle.as_ref()?)? + 1)
    }
}

fn unreached_lines(simulator: Simulator, path: &str) -> Vec<u32> {
    let Some(report) = &*simulator.feed.report.read() else { return Vec::new() };
    let in_file = report.unreached.iter().filter(|(file, _)| file == path);
    in_file.flat_map(|(_, lines)| lines).copied().collect()
}
