//! The editor's options, and what its keys do.

use leptos::prelude::untrack;
use wasm_bindgen::prelude::*;

use super::assist;
use super::bindings::JsEditor;
use crate::ide::Ide;
use crate::widgets::js;
use crate::workspace::Direction;

/// Sets the editor up. It is called once, since the options outlast a change of document.
pub fn configure(ide: Ide, editor: &JsEditor) {
    editor.set_option("indentUnit", &2.into());
    editor.set_option("tabSize", &4.into());
    editor.set_option("matchBrackets", &true.into());
    editor.set_option("styleActiveLine", &true.into());
    editor.set_option("screenReaderLabel", &"Program text. Escape leaves the editor.".into());
    // So that the text can also be scrolled by keys that do not move the cursor.
    editor.scroller().set_tab_index(0);
    editor.set_option("extraKeys", &key_map(ide));
    let on_input = Closure::<dyn Fn(JsEditor, JsValue)>::new(move |editor, change| {
        if inserts_a_dot(&change) {
            assist::complete_member(ide, &editor);
        }
    });
    editor.on("inputRead", &on_input.into_js_value());
}

/// A key is given a function, or the name of one of CodeMirror's own commands.
fn key_map(ide: Ide) -> JsValue {
    let run = |action: fn(Ide, &JsEditor)| {
        Closure::<dyn Fn(JsEditor)>::new(move |editor| action(ide, &editor)).into_js_value()
    };
    js::object(&[
        ("Ctrl-Space", run(assist::complete)),
        ("Shift-Ctrl-Space", run(assist::expand_shorthand)),
        ("F2", run(assist::ask_to_rename)),
        ("F12", run(|ide, editor| assist::go_to_definition(ide, editor, &editor.cursor()))),
        ("Tab", run(|_, editor| indent(editor))),
        ("Shift-Tab", "indentLess".into()),
        ("Ctrl-/", "toggleComment".into()),
        ("Ctrl-F", "findPersistent".into()),
        ("Ctrl-D", "replace".into()),
        ("Ctrl-G", "jumpToLine".into()),
        ("Ctrl-Z", run(undo)),
        ("Cmd-Z", run(undo)),
        ("Ctrl-Y", run(redo)),
        ("Shift-Ctrl-Z", run(redo)),
        ("Shift-Cmd-Z", run(redo)),
        ("Esc", run(|_, editor| leave(editor))),
    ])
}

/// An OpenBAS script shares its history with its ladder, so the workspace keeps that.
fn undo(ide: Ide, editor: &JsEditor) {
    if untrack(|| ide.workspace.is_openbas()) {
        ide.workspace.step_script(Direction::Undo);
    } else {
        editor.run_command("undo");
    }
}

fn redo(ide: Ide, editor: &JsEditor) {
    if untrack(|| ide.workspace.is_openbas()) {
        ide.workspace.step_script(Direction::Redo);
    } else {
        editor.run_command("redo");
    }
}

fn indent(editor: &JsEditor) {
    editor.run_command(if editor.has_selection() { "indentMore" } else { "insertSoftTab" });
}

/// Tab indents, so the keyboard needs another way out of the editor.
fn leave(editor: &JsEditor) {
    // It fails only for an element that cannot have the focus.
    let _ = editor.input_field().blur();
}

fn inserts_a_dot(change: &JsValue) -> bool {
    let lines = js_sys::Reflect::get(change, &"text".into());
    lines.is_ok_and(|lines| js_sys::Array::from(&lines).join("\n") == ".")
}
