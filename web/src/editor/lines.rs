//! Marks on whole lines: breakpoints, where the debugger has stopped, and what no scenario reached.

use leptos::prelude::*;
use wasm_bindgen::prelude::*;

use super::addons::{Document, Instance};
use crate::ide::{Ide, Mode};
use crate::views::ask_for_condition;

/// A line's handle, which follows it through edits, with the part that is marked and its class.
type Marked = (JsValue, &'static str, &'static str);

/// `shown` is the path of the document in the editor.
pub fn mark(ide: Ide, editor: &Instance, shown: RwSignal<String>) {
    let simulator = ide.simulator;
    // The file's breakpoints come first, in their order.
    let marked = StoredValue::new_local(None::<(Document, String, Vec<Marked>)>);
    let halt = Memo::new(move |_| {
        simulator.status.read().halt.clone().filter(|_| ide.mode.get() == Mode::Simulator)
    });
    let drawn = editor.clone();
    Effect::new(move || {
        let (path, document, mut marks) = (shown.get(), drawn.document(), Vec::new());
        if let Some((document, _, old)) = marked.write_value().take() {
            old.iter()
                .filter(|(line, ..)| line.is_object())
                .for_each(|(line, part, class)| document.remove_line_class(line, part, class));
        }
        let mut add = |line: u32, part, class| {
            marks.push((document.add_line_class(line.saturating_sub(1), part, class), part, class))
        };
        simulator.breakpoints.read().iter().filter(|breakpoint| breakpoint.path == path).for_each(
            |breakpoint| {
                add(
                    breakpoint.line,
                    "gutter",
                    if breakpoint.condition.is_empty() {
                        "breakpoint"
                    } else {
                        "breakpoint conditional"
                    },
                )
            },
        );
        halt.read()
            .iter()
            .filter(|place| place.path == path)
            .for_each(|place| add(place.line, "background", "halted"));
        let report = simulator.feed.report.read();
        report
            .iter()
            .flat_map(|report| &report.unreached)
            .filter(|(own, _)| *own == path)
            .flat_map(|(_, lines)| lines)
            .for_each(|&line| add(line, "background", "unreached"));
        marked.set_value(Some((document, path, marks)));
    });

    let clicked = move |_: Instance, line: u32, _: JsValue, event: web_sys::MouseEvent| {
        let (path, line) = (shown.get_untracked(), line + 1);
        let is_set = simulator
            .breakpoints
            .read_untracked()
            .iter()
            .any(|known| known.path == path && known.line == line);
        if event.shift_key() {
            ask_for_condition(ide, path, line)
        } else {
            simulator.set_breakpoint(&path, line, (!is_set).then_some(""))
        }
    };
    editor.on(
        "gutterClick",
        &Closure::<dyn Fn(Instance, u32, JsValue, web_sys::MouseEvent)>::new(clicked)
            .into_js_value(),
    );

    let edited = move || {
        let Some((document, path, marks)) = marked.try_get_value().flatten() else { return };
        let mut lines = marks
            .iter()
            .filter(|(_, part, _)| *part == "gutter")
            .map(|(line, ..)| line.is_object().then(|| document.line_number(line)).flatten());
        let mut moved = simulator.breakpoints.get_untracked();
        moved.retain_mut(|breakpoint| {
            breakpoint.path != path
                || lines.next().flatten().map(|line| breakpoint.line = line + 1).is_some()
        });
        simulator
            .breakpoints
            .maybe_update(|breakpoints| std::mem::replace(breakpoints, moved.clone()) != moved);
    };
    editor.on("changes", &Closure::<dyn Fn()>::new(edited).into_js_value());
}
