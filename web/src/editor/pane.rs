//! Keeps the editor's document and the workspace's open file the same, whichever of them changes.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use codemirror::{DocApi, EditorOptions};
use leptos::prelude::*;
use plantroom_core::diagram;

use super::bindings::{Document, JsEditor};
use super::modes::mode_of;
use super::problem_marks::{PROBLEM_GUTTER, ProblemMarks};
use crate::signal::take_request;
use crate::workspace::templates::standard_block_file;
use crate::workspace::{FileView, Jump, Problem, Workspace};

/// Follows a diagram's path while its script is on show. No file can have such a name, so nothing can be typed there.
pub const SCRIPT_SUFFIX: &str = ":.upg";

/// The room that is kept around a place that is jumped to, in pixels.
const JUMP_MARGIN: u32 = 80;

/// The editor, and the documents that take turns in it.
pub struct Pane {
    pub editor: JsEditor,
    /// The path of the document in the editor. It changes only when that has been swapped in.
    pub shown_path: RwSignal<String>,
    /// One for each file of the project, so that each keeps its undo history and cursor.
    documents: RefCell<BTreeMap<DocumentKey, Document>>,
    /// Shared with the listener for typing. It must not be borrowed while a document is changed.
    shown: Rc<RefCell<Shown>>,
    problem_marks: RefCell<ProblemMarks>,
}

/// Two projects may have files of the same path, and must not share an undo history.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct DocumentKey {
    project_id: String,
    path: String,
}

/// The document that is in the editor, which is where typing goes.
#[derive(Default)]
struct Shown {
    key: DocumentKey,
    /// The document's text, where it is known without asking CodeMirror for all of it.
    text: Option<String>,
}

impl Pane {
    /// Puts an editor in the place of the text area, and sends what is typed to the workspace.
    pub fn new(area: &web_sys::HtmlTextAreaElement, workspace: Workspace) -> Option<Self> {
        let options = EditorOptions::default().line_numbers(true).gutters(&[PROBLEM_GUTTER]);
        let wrapper = codemirror::Editor::from_text_area(area, &options);
        // CodeMirror puts its element after the text area.
        let element = area.next_sibling()?;
        let editor = JsEditor::on_element(&element)?;
        let shown = Rc::new(RefCell::new(Shown::default()));
        let typed_into = Rc::clone(&shown);
        wrapper.on("changes", move |wrapper, _| {
            let path = typed_into.borrow().key.path.clone();
            let text = wrapper.value().unwrap_or_default();
            typed_into.borrow_mut().text = Some(text.clone());
            workspace.type_into(&path, text);
        });
        Some(Self {
            editor,
            shown_path: RwSignal::default(),
            documents: RefCell::default(),
            shown,
            problem_marks: RefCell::new(ProblemMarks::new(wrapper)),
        })
    }

    /// Shows the open file with its problems, and serves a jump. It is meant to run as an effect.
    pub fn follow(&self, workspace: Workspace) {
        if workspace.is_drawing() {
            return;
        }
        let (path, text) = path_and_text(workspace);
        let is_read_only = !workspace.project.read().files.contains_key(&path);
        self.editor.set_option("readOnly", &is_read_only.into());
        let key = DocumentKey { project_id: workspace.id.get(), path };
        let document = self.show(&key, &text);
        // Marks move with the text by themselves until the compiler has caught up.
        if let Some(problems) = current_problems(workspace, &key.path, &text) {
            self.editor
                .operation(&mut || self.problem_marks.borrow_mut().show(&document, &problems));
        }
        if let Some(jump) = take_request(workspace.jump) {
            self.jump(&document, jump);
        }
    }

    fn show(&self, key: &DocumentKey, text: &str) -> Document {
        let document = self.document_for(key, text);
        if self.shown.borrow().key != *key {
            self.problem_marks.borrow_mut().clear();
            self.shown.replace(Shown { key: key.clone(), text: None });
            self.editor.swap_document(&document);
            self.shown_path.set(key.path.clone());
        }
        let known_text = self.shown.borrow().text.clone();
        let old_text = known_text.unwrap_or_else(|| document.text());
        if old_text != text {
            replace_difference(&document, &old_text, text);
        }
        document
    }

    /// Also lets go of the documents of any other project.
    fn document_for(&self, key: &DocumentKey, text: &str) -> Document {
        let mut documents = self.documents.borrow_mut();
        documents.retain(|known, _| known.project_id == key.project_id);
        let new_document = || Document::new(text, mode_of(&key.path, text));
        documents.entry(key.clone()).or_insert_with(new_document).clone()
    }

    fn jump(&self, document: &Document, jump: Jump) {
        // The editor may have been hidden until now.
        self.editor.refresh();
        let from = document.position(jump.range.start);
        let to = document.position(jump.range.end);
        document.select(&from, &to);
        if let Some(replacement) = jump.replacement {
            document.replace(&replacement, &from, &to);
        }
        self.editor.scroll_into_view(&from, JUMP_MARGIN);
        self.editor.focus();
    }
}

/// What the editor should show, and the path that it is shown under.
fn path_and_text(workspace: Workspace) -> (String, String) {
    let path = workspace.path.get();
    let project = workspace.project.read();
    let Some(text) = project.files.get(&path) else {
        let text = standard_block_file(&path).map_or("", |file| file.text);
        return (path, text.to_owned());
    };
    if workspace.is_diagram() && workspace.file_view.get() == FileView::Script {
        return (
            format!("{path}{SCRIPT_SUFFIX}"),
            diagram::script(&project, &path).unwrap_or_default(),
        );
    }
    (path, text.clone())
}

/// None where the text has changed since it was compiled.
fn current_problems(workspace: Workspace, path: &str, text: &str) -> Option<Vec<Problem>> {
    let checked = workspace.checked.read();
    if checked.project.files.get(path)? != text {
        return None;
    }
    Some(checked.problems.iter().filter(|problem| problem.path == path).cloned().collect())
}

/// Replacing only what differs keeps the cursor and the scroll position.
fn replace_difference(document: &Document, old: &str, new: &str) {
    let old: Vec<char> = old.chars().collect();
    let new: Vec<char> = new.chars().collect();
    let head = count_equal(old.iter(), new.iter());
    let tail = count_equal(old[head..].iter().rev(), new[head..].iter().rev());
    let position_after = |count: usize| {
        document.position(old[..count].iter().map(|character| character.len_utf16() as u32).sum())
    };
    let middle = String::from_iter(&new[head..new.len() - tail]);
    document.replace(&middle, &position_after(head), &position_after(old.len() - tail));
}

/// How many characters the two have in common before they first differ.
fn count_equal<'a>(
    old: impl Iterator<Item = &'a char>,
    new: impl Iterator<Item = &'a char>,
) -> usize {
    old.zip(new).take_while(|(old, new)| old == new).count()
}
