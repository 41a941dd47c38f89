//! The text editor: CodeMirror, kept in step with the workspace.

mod addons;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use codemirror::{DocApi, Editor, EditorOptions, GutterId, Line};
use leptos::prelude::*;
use serde_json::json;
use wasm_bindgen::prelude::*;

use crate::ide::Ide;
use crate::widgets::{js, on_resize};
use crate::workspace::{Jump, Problem, Workspace};
use addons::{Document, Instance, Mark};

const PROBLEM_GUTTER: GutterId = GutterId::new("problem-gutter");

#[component]
pub fn TextEditor() -> impl IntoView {
    let workspace = Ide::get().workspace;
    let (frame, area) =
        (NodeRef::<leptos::html::Div>::new(), NodeRef::<leptos::html::Textarea>::new());
    Effect::new(move |_| {
        let pane = Rc::new(Pane::new(&area.get()?, workspace)?);
        let instance = pane.instance.clone();
        on_resize(&frame.get_untracked()?, move || {
            instance.refresh();
            // A new problem takes room from the editor, which must not hide the line being typed.
            if instance.has_focus() {
                instance.scroll_into_view(&JsValue::NULL, 20);
            }
        });
        Effect::new(move || pane.follow(workspace));
        Some(())
    });
    view! { <div class="editor" node_ref=frame><textarea node_ref=area></textarea></div> }
}

struct Pane {
    editor: Editor,
    instance: Instance,
    /// One for each file of the project, so that each keeps its undo history and cursor.
    documents: RefCell<BTreeMap<Key, Document>>,
    shown: Rc<RefCell<Key>>,
    marked: RefCell<(Vec<Problem>, Vec<Mark>)>,
}

/// A project's id and a file's path.
type Key = (String, String);

impl Pane {
    fn new(area: &web_sys::HtmlTextAreaElement, workspace: Workspace) -> Option<Self> {
        addons::define_modes();
        let options = EditorOptions::default().line_numbers(true).gutters(&[PROBLEM_GUTTER]);
        let editor = Editor::from_text_area(area, &options);
        let instance: Instance =
            js_sys::Reflect::get(&area.next_sibling()?.into(), &"CodeMirror".into())
                .ok()?
                .unchecked_into();
        configure(&instance);
        let shown = Rc::<RefCell<Key>>::default();
        let typed_into = Rc::clone(&shown);
        editor.on("changes", move |editor, _| {
            let path = typed_into.borrow().1.clone();
            workspace.type_into(&path, editor.value().unwrap_or_default());
        });
        Some(Self {
            editor,
            instance,
            documents: RefCell::default(),
            shown,
            marked: RefCell::default(),
        })
    }

    fn follow(&self, workspace: Workspace) {
        let key = (workspace.id.get(), workspace.path.get());
        let text = workspace
            .project
            .with(|project| project.files.get(&key.1).cloned().unwrap_or_default());
        let document = self.show(&key, &text);
        let problems = workspace.checked.with(|checked| {
            // Marks move with the text by themselves until the compiler has caught up.
            let is_current = checked.project.files.get(&key.1) == Some(&text);
            is_current.then(|| {
                checked.problems.iter().filter(|problem| problem.path == key.1).cloned().collect()
            })
        });
        problems.into_iter().for_each(|problems| self.mark(&document, problems));
        workspace.jump.track();
        if let Some(jump) = workspace.jump.try_update_untracked(Option::take).flatten() {
            self.jump(&document, jump);
        }
    }

    fn show(&self, key: &Key, text: &str) -> Document {
        let document = {
            let mut documents = self.documents.borrow_mut();
            documents.retain(|(project, _), _| *project == key.0);
            documents
                .entry(key.clone())
                .or_insert_with(|| Document::new(text, addons::mode_of(&key.1, text)))
                .clone()
        };
        if *self.shown.borrow() != *key {
            self.mark(&document, Vec::new());
            self.shown.replace(key.clone());
            self.instance.swap_document(&document);
        }
        let old = document.text();
        if old != text {
            // Replacing only what differs keeps the cursor and the scroll position.
            let (old, new): (Vec<_>, Vec<_>) = (old.chars().collect(), text.chars().collect());
            let head = old.iter().zip(&new).take_while(|(a, b)| a == b).count();
            let tail = old[head..]
                .iter()
                .rev()
                .zip(new[head..].iter().rev())
                .take_while(|(a, b)| a == b)
                .count();
            let position = |end: usize| {
                document.position(old[..end].iter().map(|c| c.len_utf16() as u32).sum())
            };
            document.replace(
                &String::from_iter(&new[head..new.len() - tail]),
                &position(head),
                &position(old.len() - tail),
            );
        }
        document
    }

    fn mark(&self, document: &Document, problems: Vec<Problem>) {
        let (old, marks) = &mut *self.marked.borrow_mut();
        if problems.is_empty() && old.is_empty() {
            return;
        }
        marks.drain(..).for_each(|mark| mark.clear());
        self.editor.clear_gutter(PROBLEM_GUTTER);
        // Errors go last, so that theirs is the marker on a line that has both kinds.
        let (errors, warnings): (Vec<_>, Vec<_>) =
            problems.iter().partition(|problem| problem.diagnostic.is_error());
        for problem in warnings.into_iter().chain(errors) {
            // Something that is missing has no width, so the character before it is marked.
            let start = problem.range.start.min(problem.range.end.saturating_sub(1));
            let (from, to) =
                (document.position(start), document.position(problem.range.end.max(1)));
            let options = json!({ "className": format!("squiggle {}", problem.class()), "attributes": { "title": problem.full_text() } });
            marks.push(document.mark(&from, &to, &js::from_json(&options)));
            if let Ok(marker) = gloo::utils::document().create_element("div") {
                marker.set_class_name(&format!("dot {}", problem.class()));
                marker.unchecked_ref::<web_sys::HtmlElement>().set_title(&problem.full_text());
                self.editor.set_gutter_marker(Line::new(from.line()), PROBLEM_GUTTER, &marker);
            }
        }
        *old = problems;
    }

    fn jump(&self, document: &Document, Jump { range, replacement }: Jump) {
        let (from, to) = (document.position(range.start), document.position(range.end));
        document.select(&from, &to);
        replacement.into_iter().for_each(|text| document.replace(&text, &from, &to));
        self.instance.scroll_into_view(&from, 80);
        self.instance.focus();
    }
}

fn configure(instance: &Instance) {
    let options = json!({
        "indentUnit": 2, "tabSize": 4, "matchBrackets": true, "styleActiveLine": true,
        "screenReaderLabel": "Program text. Escape leaves the editor.",
    });
    for (name, value) in options.as_object().into_iter().flatten() {
        instance.set_option(name, &js::from_json(value));
    }
    let action = |act: fn(Instance)| Closure::<dyn Fn(Instance)>::new(act).into_js_value();
    let keys = js::object(&[
        (
            "Tab",
            action(|editor| {
                editor.run_command(if editor.has_selection() {
                    "indentMore"
                } else {
                    "insertSoftTab"
                })
            }),
        ),
        ("Shift-Tab", "indentLess".into()),
        ("Ctrl-/", "toggleComment".into()),
        ("Ctrl-F", "findPersistent".into()),
        ("Ctrl-D", "replace".into()),
        ("Ctrl-G", "jumpToLine".into()),
        ("Esc", action(|editor| drop(editor.input_field().blur()))),
    ]);
    instance.set_option("extraKeys", &keys);
}
