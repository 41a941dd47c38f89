//! The text editor: CodeMirror, kept in step with the workspace.

mod addons;
mod assist;
mod lines;
mod live;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use codemirror::{DocApi, Editor, EditorOptions, GutterId, Line};
use leptos::prelude::*;
use plantroom_core::diagram;
use serde_json::json;
use wasm_bindgen::prelude::*;

use crate::ide::Ide;
use crate::widgets::{js, on_resize};
use crate::workspace::{Form, Jump, Problem, Workspace};
use addons::{Document, Instance, Mark};

const PROBLEM_GUTTER: GutterId = GutterId::new("problem-gutter");

#[component]
pub fn TextEditor() -> impl IntoView {
    let (ide, hover, shown) =
        (Ide::get(), live::Hover::new(), StoredValue::new_local(None::<Instance>));
    let workspace = ide.workspace;
    let (frame, area) =
        (NodeRef::<leptos::html::Div>::new(), NodeRef::<leptos::html::Textarea>::new());
    Effect::new(move |_| {
        let pane = Rc::new(Pane::new(&area.get()?, workspace)?);
        let instance = pane.instance.clone();
        let viewport = configure(ide, &instance);
        shown.set_value(Some(instance.clone()));
        let annotated = instance.clone();
        let (frame, mut width) = (frame.get_untracked()?, 0);
        on_resize(&frame.clone(), move || {
            // Only a new width needs every line drawn again.
            if std::mem::replace(&mut width, frame.client_width()) == width {
                instance.fill_height();
            } else {
                instance.refresh();
            }
            // A new problem takes room from the editor, which must not hide the line being typed.
            if instance.has_focus() {
                instance.scroll_into_view(&JsValue::NULL, 20);
            }
        });
        lines::mark(ide, &annotated, pane.shown_path);
        Effect::new(move || pane.follow(workspace));
        live::annotate(ide, annotated, viewport);
        Some(())
    });
    let follow_link = move |event: leptos::ev::MouseEvent| {
        if let Some(editor) = shown.get_value().filter(|_| event.ctrl_key() || event.meta_key()) {
            let position = editor.position_at(
                &js::from_json(&json!({ "left": event.client_x(), "top": event.client_y() })),
                "window",
            );
            assist::go_to_definition(ide, &editor, &position);
        }
    };
    view! {
        <div class="editor" node_ref=frame on:click=follow_link on:mouseleave=move |_| hover.hide() on:keydown=move |_| hover.hide() on:wheel=move |_| hover.hide()
            on:mousemove=move |event| shown.get_value().into_iter().for_each(|editor| hover.follow(ide, editor, event.client_x(), event.client_y()))>
            <textarea node_ref=area></textarea>
        </div>
        {hover.view(ide)}
    }
}

struct Pane {
    editor: Editor,
    instance: Instance,
    /// One for each file of the project, so that each keeps its undo history and cursor.
    documents: RefCell<BTreeMap<Key, Document>>,
    shown: Rc<RefCell<Key>>,
    shown_path: RwSignal<String>,
    /// The text on show, where it is known without asking CodeMirror for all of it.
    typed: Rc<RefCell<Option<String>>>,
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
        let shown = Rc::<RefCell<Key>>::default();
        let typed = Rc::<RefCell<Option<String>>>::default();
        let (typed_into, last_typed) = (Rc::clone(&shown), Rc::clone(&typed));
        editor.on("changes", move |editor, _| {
            let path = typed_into.borrow().1.clone();
            let text = editor.value().unwrap_or_default();
            last_typed.replace(Some(text.clone()));
            workspace.type_into(&path, text);
        });
        Some(Self {
            editor,
            instance,
            documents: RefCell::default(),
            shown,
            shown_path: RwSignal::default(),
            typed,
            marked: RefCell::default(),
        })
    }

    fn follow(&self, workspace: Workspace) {
        if workspace.is_drawing() || workspace.is_ladder() {
            return;
        }
        let (path, project) = (workspace.path.get(), workspace.project.read());
        // No file has the name that a diagram's script is shown under, so nothing can be typed into it.
        let (path, text) = match project.files.get(&path) {
            Some(_) if workspace.is_diagram() && workspace.form.get() == Form::Script => {
                (format!("{path}:.upg"), diagram::script(&project, &path))
            }
            Some(text) => (path, Some(text.clone())),
            None => (
                path.clone(),
                diagram::library::files()
                    .find(|(_, file)| file.path == path)
                    .map(|(_, file)| file.text.to_owned()),
            ),
        };
        self.instance.set_option("readOnly", &(!project.files.contains_key(&path)).into());
        drop(project);
        let (key, text) = ((workspace.id.get(), path), text.unwrap_or_default());
        let document = self.show(&key, &text);
        let mut problems = workspace.checked.with(|checked| {
            // Marks move with the text by themselves until the compiler has caught up.
            let is_current = checked.project.files.get(&key.1) == Some(&text);
            is_current.then(|| {
                checked.problems.iter().filter(|problem| problem.path == key.1).cloned().collect()
            })
        });
        self.instance.operation(&mut || {
            problems.take().into_iter().for_each(|problems| self.mark(&document, problems))
        });
        workspace.jump.track();
        if let Some(jump) = workspace.jump.try_update_untracked(Option::take).flatten() {
            // The editor may have been hidden until now.
            self.instance.refresh();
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
            self.typed.take();
            self.instance.swap_document(&document);
            self.shown_path.set(key.1.clone());
        }
        let old = self.typed.borrow().clone().unwrap_or_else(|| document.text());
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

/// Returns the lines that are in view.
fn configure(ide: Ide, instance: &Instance) -> RwSignal<(u32, u32)> {
    let options = json!({
        "indentUnit": 2, "tabSize": 4, "matchBrackets": true, "styleActiveLine": true,
        "screenReaderLabel": "Program text. Escape leaves the editor.",
    });
    for (name, value) in options.as_object().into_iter().flatten() {
        instance.set_option(name, &js::from_json(value));
    }
    let action = |act: fn(Instance)| Closure::<dyn Fn(Instance)>::new(act).into_js_value();
    let assisted = |act: fn(Ide, &Instance)| {
        Closure::<dyn Fn(Instance)>::new(move |editor| act(ide, &editor)).into_js_value()
    };
    let keys = js::object(&[
        ("Ctrl-Space", assisted(assist::complete)),
        ("Shift-Ctrl-Space", assisted(assist::expand_shorthand)),
        ("F2", assisted(assist::rename)),
        ("F12", assisted(|ide, editor| assist::go_to_definition(ide, editor, &editor.cursor()))),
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
    let typed = move |editor: Instance, change: JsValue| {
        if js_sys::Reflect::get(&change, &"text".into())
            .is_ok_and(|lines| js_sys::Array::from(&lines).join("\n") == ".")
        {
            assist::complete_member(ide, &editor);
        }
    };
    instance.on("inputRead", &Closure::<dyn Fn(Instance, JsValue)>::new(typed).into_js_value());
    let viewport = RwSignal::new((0, 100));
    let scrolled = move |_: Instance, first, end| _ = viewport.try_set((first, end));
    instance.on(
        "viewportChange",
        &Closure::<dyn Fn(Instance, u32, u32)>::new(scrolled).into_js_value(),
    );
    viewport
}
