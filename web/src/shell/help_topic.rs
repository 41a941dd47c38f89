//! Works out which page of the manual is about what the user has in front of them.

use leptos::ev;
use leptos::prelude::*;
use plantroom_core::assist::{table_at, word_at};
use plantroom_core::diagram::{BlockType, PinType};
use plantroom_core::language::Language;
use plantroom_core::project::MANIFEST;

use crate::canvas::Canvas;
use crate::editor::text_and_cursor;
use crate::help::{Help, Topic};
use crate::ide::Ide;
use crate::pages;
use crate::workspace::Workspace;

/// Opens the help on F1, for as long as the current view lives.
pub fn listen_for_help_key(ide: Ide, canvas: Canvas, help: Help) {
    let keys = window_event_listener(ev::keydown, move |event| {
        if event.key() == "F1" {
            event.prevent_default();
            help.show(present_topic(ide, canvas));
        }
    });
    on_cleanup(move || keys.remove());
}

/// What has the focus goes first, then the selection, and then the page or the file.
pub fn present_topic(ide: Ide, canvas: Canvas) -> Topic {
    untrack(|| {
        if let Some(topic) = topic_of_focus() {
            return topic;
        }
        if let Some(block) = canvas.selected_block_type() {
            return topic_of_block(&block);
        }
        match pages::find(ide.workspace.page.get()) {
            Some(page) => Topic::at(page.help),
            None => topic_of_file(ide.workspace, canvas),
        }
    })
}

/// An element names its page in `data-help`, and a word to look for there in `data-help-word`.
fn topic_of_focus() -> Option<Topic> {
    let element = document().active_element()?.closest("[data-help]").ok()??;
    let word = element.get_attribute("data-help-word").unwrap_or_default();
    Some(Topic { word, ..Topic::at(&element.get_attribute("data-help")?) })
}

fn topic_of_block(block: &BlockType) -> Topic {
    let describe = |pin: &PinType| format!("{}: {}", pin.name, pin.help);
    let pins = block.inputs.iter().chain(&block.outputs).filter(|pin| !pin.help.is_empty());
    let about = [block.name.clone(), block.help.clone()].into_iter().chain(pins.map(describe));
    Topic {
        word: block.name.clone(),
        about: about.collect(),
        ..Topic::at("diagrams.md#a-block-of-your-own")
    }
}

fn topic_of_file(workspace: Workspace, canvas: Canvas) -> Topic {
    if canvas.is_shown() {
        return Topic::at("ide.md#the-canvas");
    }
    if workspace.is_picture() {
        return Topic::at("pictures.md#the-editor");
    }
    if workspace.is_ladder() {
        return Topic::at("ladder.md");
    }
    let (text, cursor) = text_and_cursor().unwrap_or_default();
    if *workspace.path.read() == MANIFEST {
        return Topic { table: table_at(&text, cursor).to_owned(), ..Topic::at("project-file.md") };
    }
    let page = workspace.language().map_or("ide.md#the-text-editor", page_of_language);
    Topic { word: text[word_at(&text, cursor)].to_owned(), ..Topic::at(page) }
}

fn page_of_language(language: Language) -> &'static str {
    match language {
        Language::Ultra => "ultrascript.md",
        Language::Diagram => "diagrams.md#the-file",
        Language::Wmpro => "wmpro.md",
        Language::Taskfile => "task-files.md",
        Language::Spl => "spl.md",
        Language::Openbas => "openbas.md",
        Language::Scenario => "scenarios.md",
    }
}
