//! The editor's commands that need the compiler: completion, shorthands, definitions and renaming.

use std::cell::RefCell;

use leptos::prelude::*;
use plantroom_core::assist::{self, Candidate};
use plantroom_core::language::Language;
use serde_json::json;
use wasm_bindgen::prelude::*;

use super::addons::{Instance, Position};
use crate::ide::Ide;
use crate::widgets::js;
use crate::workspace::{byte_offset, utf16_offset};

/// The text on show, and a byte of it.
pub fn place(editor: &Instance, position: &Position) -> (String, usize) {
    let document = editor.document();
    let text = document.text();
    let offset = byte_offset(&text, document.offset(position));
    (text, offset)
}

pub fn complete(ide: Ide, editor: &Instance) {
    editor.show_hint(&js::object(&[
        ("hint", hints(ide)),
        ("closeCharacters", js_sys::RegExp::new(r"[^\p{L}\p{N}_]", "u").into()),
    ]));
}

/// After a name and a dot, its members are offered unasked.
pub fn complete_member(ide: Ide, editor: &Instance) {
    let (text, offset) = place(editor, &editor.cursor());
    let Some(before) = text[..offset].strip_suffix('.') else { return };
    let is_comment = before
        .rsplit('\n')
        .next()
        .is_some_and(|line| line.contains(['%', '#']) || line.contains("//"));
    if !is_comment && before[assist::word_at(before, before.len())].starts_with(char::is_alphabetic)
    {
        editor.show_hint(&js::object(&[
            ("hint", hints(ide)),
            ("completeSingle", false.into()),
            ("closeCharacters", js_sys::RegExp::new(r"[^\p{L}\p{N}_]", "u").into()),
        ]));
    }
}

/// The compiler is asked once, and its answer is narrowed as the user types on.
fn hints(ide: Ide) -> JsValue {
    let known = RefCell::new(None::<Vec<Candidate>>);
    let hint = move |editor: Instance| {
        let (text, offset) = place(&editor, &editor.cursor());
        let (word, path) = (assist::word_at(&text, offset), ide.workspace.path.get_untracked());
        let mut known = known.borrow_mut();
        let all = known.get_or_insert_with(|| {
            let mut project = ide.workspace.project.get_untracked();
            project.files.insert(path.clone(), text.clone());
            assist::complete(&project, &path, offset)
        });
        let typed = text[word.start..offset].to_lowercase();
        let fitting =
            all.iter().filter(|candidate| candidate.text.to_lowercase().starts_with(&typed));
        let row = |Candidate { text, what }: &Candidate| {
            let kind = what.split_once(' ').map_or(*what, |(_, kind)| kind);
            json!({ "text": text, "displayText": format!("{text:<20} {kind}") })
        };
        let position = |byte| editor.document().position(utf16_offset(&text, byte)).into();
        js::object(&[
            ("list", js::from_json(&fitting.map(row).collect())),
            ("from", position(word.start)),
            ("to", position(word.end)),
        ])
    };
    Closure::<dyn Fn(Instance) -> JsValue>::new(hint).into_js_value()
}

pub fn expand_shorthand(ide: Ide, editor: &Instance) {
    let (text, offset) = place(editor, &editor.cursor());
    let (word, path) = (assist::word_at(&text, offset), ide.workspace.path.get_untracked());
    let Some(language) = Language::detect(&path, &text) else { return };
    let line = text[..word.start].rsplit('\n').next().unwrap_or_default();
    let Some((outline, cursor)) = assist::shorthand(
        language,
        &text[word.clone()],
        &line[..line.len() - line.trim_start().len()],
    ) else {
        let known =
            plantroom_core::suggest::list(language.shorthands().iter().map(|&(short, _)| short));
        return ide.toasts.info(format!("Type a shorthand first: {known}."));
    };
    let (document, start) = (editor.document(), utf16_offset(&text, word.start));
    document.replace(
        &outline,
        &document.position(start),
        &document.position(utf16_offset(&text, word.end)),
    );
    let cursor = document.position(start + utf16_offset(&outline, cursor));
    document.select(&cursor, &cursor);
}

pub fn go_to_definition(ide: Ide, editor: &Instance, position: &Position) {
    let (workspace, (_, offset)) = (ide.workspace, place(editor, position));
    workspace.check();
    let found =
        workspace.survey.get_untracked().explain(&workspace.path.get_untracked(), offset, "");
    found
        .and_then(|found| found.declaration)
        .into_iter()
        .for_each(|span| workspace.go_to_span(span));
}

pub fn rename(ide: Ide, editor: &Instance) {
    let (workspace, (text, offset)) = (ide.workspace, place(editor, &editor.cursor()));
    workspace.check();
    ide.dialogs.prompt(
        "Rename everywhere",
        "New name",
        text[assist::word_at(&text, offset)].to_owned(),
        move |new| {
            workspace
                .survey
                .get_untracked()
                .renamed(&workspace.path.get_untracked(), offset, new)
                .map(|project| workspace.replace(project))
                .map_err(String::from)
        },
    );
}
