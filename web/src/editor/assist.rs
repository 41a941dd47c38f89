//! The editor's commands that need the compiler: completion, shorthands, definitions and renaming.

use std::cell::OnceCell;

use leptos::prelude::*;
use plantroom_core::assist::{self, Candidate};
use plantroom_core::language::Language;
use plantroom_core::suggest;
use serde_json::json;
use wasm_bindgen::prelude::*;

use super::bindings::{JsEditor, Position};
use crate::forms::ask_to_rename_part;
use crate::ide::Ide;
use crate::widgets::js;
use crate::workspace::utf16_offset;

/// Offers the words that may stand at the cursor. A lone one is put in at once.
pub fn complete(ide: Ide, editor: &JsEditor) {
    editor.show_hint(&hint_options(ide));
}

/// After a name and a dot, its members are offered unasked.
pub fn complete_member(ide: Ide, editor: &JsEditor) {
    let (text, offset) = editor.text_and_offset(&editor.cursor());
    let Some(before_dot) = text[..offset].strip_suffix('.') else { return };
    let line = last_line(before_dot);
    let is_in_comment = line.contains(['%', '#']) || line.contains("//");
    let word = &before_dot[assist::word_at(before_dot, before_dot.len())];
    if is_in_comment || !word.starts_with(char::is_alphabetic) {
        return;
    }
    let options = hint_options(ide);
    // The user has asked for nothing, so nothing is put in without their choice.
    js::set(&options, "completeSingle", &false.into());
    editor.show_hint(&options);
}

/// Replaces a word like `ife` with the outline that it stands for.
pub fn expand_shorthand(ide: Ide, editor: &JsEditor) {
    let (text, offset) = editor.text_and_offset(&editor.cursor());
    let Some(language) = Language::detect(&ide.workspace.path.get_untracked(), &text) else {
        return;
    };
    let word = assist::word_at(&text, offset);
    let line = last_line(&text[..word.start]);
    let indent = &line[..line.len() - line.trim_start().len()];
    let Some((outline, cursor)) = assist::shorthand(language, &text[word.clone()], indent) else {
        let known = suggest::list(language.shorthands().iter().map(|&(short, _)| short));
        ide.toasts.info(format!("Type a shorthand first: {known}."));
        return;
    };
    let document = editor.document();
    let start = utf16_offset(&text, word.start);
    let end = utf16_offset(&text, word.end);
    document.replace(&outline, &document.position(start), &document.position(end));
    let cursor = document.position(start + utf16_offset(&outline, cursor));
    document.select(&cursor, &cursor);
}

/// Goes to where the name at `position` is declared, in whichever file. A keyword leads nowhere.
pub fn go_to_definition(ide: Ide, editor: &JsEditor, position: &Position) {
    let workspace = ide.workspace;
    let (_, offset) = editor.text_and_offset(position);
    workspace.check();
    let path = workspace.path.get_untracked();
    let explanation = workspace.survey.get_untracked().explain(&path, offset, "");
    if let Some(declaration) = explanation.and_then(|explanation| explanation.declaration) {
        workspace.go_to_span(declaration);
    }
}

/// Renames what the cursor is on, in every file.
pub fn ask_to_rename(ide: Ide, editor: &JsEditor) {
    let workspace = ide.workspace;
    let (text, offset) = editor.text_and_offset(&editor.cursor());
    workspace.check();
    let survey = workspace.survey.get_untracked();
    if let Some(part) = survey.part_at(&workspace.path.get_untracked(), offset) {
        let name = part.name().to_owned();
        ask_to_rename_part(ide, part, name);
        return;
    }
    let old_name = text[assist::word_at(&text, offset)].to_owned();
    ide.dialogs.prompt("Rename everywhere", "New name", old_name, move |new_name| {
        let path = workspace.path.get_untracked();
        workspace.replace(workspace.survey.get_untracked().renamed(&path, offset, new_name)?);
        Ok(())
    });
}

fn hint_options(ide: Ide) -> JsValue {
    let not_in_a_name = js_sys::RegExp::new(r"[^\p{L}\p{N}_]", "u");
    js::object(&[("hint", hint_source(ide)), ("closeCharacters", not_in_a_name.into())])
}

/// The compiler is asked once, and its answer is narrowed as the user types on.
fn hint_source(ide: Ide) -> JsValue {
    let candidates = OnceCell::new();
    let hints = move |editor: JsEditor| {
        let (text, offset) = editor.text_and_offset(&editor.cursor());
        let candidates = candidates.get_or_init(|| candidates_at(ide, &text, offset));
        let word = assist::word_at(&text, offset);
        let typed = text[word.start..offset].to_lowercase();
        let fits = |candidate: &&Candidate| candidate.text.to_lowercase().starts_with(&typed);
        let rows = candidates.iter().filter(fits).map(hint_row).collect();
        let position = |byte| editor.document().position(utf16_offset(&text, byte)).into();
        js::object(&[
            ("list", js::from_json(&rows)),
            ("from", position(word.start)),
            ("to", position(word.end)),
        ])
    };
    Closure::<dyn Fn(JsEditor) -> JsValue>::new(hints).into_js_value()
}

/// The workspace has not yet heard of the key that was just typed, so the editor's text is used.
fn candidates_at(ide: Ide, text: &str, offset: usize) -> Vec<Candidate> {
    let path = ide.workspace.path.get_untracked();
    let mut project = ide.workspace.project.get_untracked();
    project.files.insert(path.clone(), text.to_owned());
    assist::complete(&project, &path, offset)
}

fn hint_row(Candidate { text, what }: &Candidate) -> serde_json::Value {
    // `what` is like "an input", and the list has no room for the article.
    let kind = what.split_once(' ').map_or(*what, |(_, kind)| kind);
    json!({ "text": text, "displayText": format!("{text:<20} {kind}") })
}

fn last_line(text: &str) -> &str {
    text.rsplit('\n').next().unwrap_or_default()
}
