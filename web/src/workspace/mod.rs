//! The open project. Every change is saved at once, and compiled when typing pauses.

pub mod archive;
mod files;
mod navigation;
mod problems;
mod store;
mod undo;

use std::sync::Arc;

use gloo::events::{EventListener, EventListenerOptions};
use gloo::timers::callback::Timeout;
use gloo::utils::window;
use leptos::prelude::*;
use plantroom_core::assist::Survey;
use plantroom_core::language::Language;
use plantroom_core::manifest::edit::Edit;
use plantroom_core::project::{MANIFEST, Project};
use wasm_bindgen::JsCast;

pub use files::ApplicationKind;
pub use navigation::{Form, Jump, Page};
pub use problems::{Checked, Problem, byte_offset, utf16_offset};
pub use undo::Direction;

use crate::settings::Settings;
use crate::widgets::Toasts;

/// Each example's folder name and files.
pub const EXAMPLES: &[(&str, &[(&str, &str)])] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

const TYPING_PAUSE_MS: u32 = 200;
/// A project that compiles within this is checked at every key.
const QUICK_MS: f64 = 50.0;

#[derive(Clone, Copy)]
pub struct Workspace {
    pub id: RwSignal<String>,
    pub project: RwSignal<Project>,
    pub page: RwSignal<Page>,
    /// The file in the editor.
    pub path: RwSignal<String>,
    pub checked: RwSignal<Checked>,
    /// False while the browser refuses to store the project.
    pub is_saved: RwSignal<bool>,
    /// A place that the editor should show, and text to put there.
    pub jump: RwSignal<Option<Jump>>,
    /// What is known of the names, as of the last pause in typing. It is worked out when it is read.
    pub survey: Memo<Arc<Survey>>,
    pub is_typing: RwSignal<bool>,
    /// How a diagram or an OpenBAS script is shown.
    pub form: RwSignal<Form>,
    /// The instance of the open file whose values show: the wanted one if it runs that file, or else the first.
    pub instance: Memo<Option<String>>,
    pub wanted_instance: RwSignal<String>,
    /// The tab of the resources page.
    pub resource_kind: RwSignal<&'static str>,
    /// Asks for the palette's search field.
    pub block_search: Trigger,
    settled: RwSignal<Project>,
    steps: RwSignal<undo::Steps>,
    is_quick: StoredValue<bool>,
    pause: StoredValue<Option<Timeout>, LocalStorage>,
    toasts: Toasts,
}

impl Workspace {
    /// Opens the project that was open last, or the heating example.
    pub fn open(toasts: Toasts) -> Self {
        let (settled, path, wanted_instance) = (
            RwSignal::<Project>::default(),
            RwSignal::<String>::default(),
            RwSignal::<String>::default(),
        );
        let survey = Memo::new(move |_| Arc::new(Survey::of(settled.get())));
        let instance = Memo::new(move |_| {
            let (all, wanted) = (survey.read().instances_of(&path.read()), wanted_instance.get());
            if all.contains(&wanted) { Some(wanted) } else { all.into_iter().next() }
        });
        let workspace = Self {
            id: RwSignal::default(),
            project: RwSignal::default(),
            page: RwSignal::new(Page::Editor),
            path,
            checked: RwSignal::default(),
            is_saved: RwSignal::new(true),
            jump: RwSignal::default(),
            survey,
            is_typing: RwSignal::new(false),
            form: RwSignal::new(Form::Drawing),
            instance,
            wanted_instance,
            resource_kind: RwSignal::new("Channels"),
            block_search: Trigger::new(),
            settled,
            steps: RwSignal::default(),
            is_quick: StoredValue::new(true),
            pause: StoredValue::new_local(None),
            toasts,
        };
        workspace.open_any();
        EventListener::new(&window(), "storage", move |event| {
            let id = workspace.id.get_untracked();
            if event.unchecked_ref::<web_sys::StorageEvent>().key() == Some(store::key(&id)) {
                workspace.follow_other_tab(store::load(&id));
            }
        })
        .forget();
        EventListener::new_with_options(
            &window(),
            "beforeunload",
            EventListenerOptions::enable_prevent_default(),
            move |event| {
                if !workspace.is_saved.get_untracked() {
                    event.prevent_default();
                }
            },
        )
        .forget();
        workspace
    }

    /// Each stored project's id and name.
    pub fn projects() -> Vec<(String, String)> {
        store::ids()
            .into_iter()
            .filter_map(|id| Some((name_of(&store::load(&id)?), id)))
            .map(|(name, id)| (id, name))
            .collect()
    }

    pub fn switch_to(self, id: &str) {
        if let Some(project) = store::load(id).filter(|_| self.may_leave()) {
            self.enter(id.to_owned(), project);
        }
    }

    /// Adds a project beside the others and opens it, unless the user would rather stay.
    pub fn create(self, project: Project) -> bool {
        let may_leave = self.may_leave();
        if may_leave {
            self.enter(store::new_id(), project);
            self.save();
        }
        may_leave
    }

    pub fn delete(self) {
        store::delete(&self.id.get_untracked());
        self.is_saved.set(true);
        self.open_any();
    }

    pub fn type_into(self, path: &str, text: String) {
        if self
            .project
            .with_untracked(|project| project.files.get(path).is_none_or(|old| *old == text))
        {
            return;
        }
        self.project.update(|project| drop(project.files.insert(path.to_owned(), text)));
        self.is_typing.maybe_update(|is_typing| !std::mem::replace(is_typing, true));
        // The key and its diagnostics then reach the screen in one frame, and the saving follows it.
        if self.is_quick.get_value() {
            self.compile();
        }
        Timeout::new(0, move || self.save()).forget();
        self.pause.set_value(Some(Timeout::new(TYPING_PAUSE_MS, move || self.check())));
    }

    /// Changes the files and the project file together, or neither.
    pub fn change(
        self,
        change: impl FnOnce(&mut Project, &mut Edit) -> Result<(), String>,
    ) -> Result<(), String> {
        let mut project = self.project.get_untracked();
        let mut edit = project
            .find(MANIFEST)
            .map_or_else(|| Ok(Edit::for_sources(&project)), |file| Edit::parse(file.text))?;
        change(&mut project, &mut edit)?;
        project.files.insert(MANIFEST.to_owned(), edit.text());
        self.replace(project);
        Ok(())
    }

    /// Like [`Self::change`] for the project file alone, but refuses a change that adds an error.
    pub fn configure(
        self,
        change: impl FnOnce(&mut Edit) -> Result<(), String>,
    ) -> Result<(), String> {
        self.check();
        self.change(|project, edit| {
            change(edit)?;
            project.files.insert(MANIFEST.to_owned(), edit.text());
            let is_known = |message: &str| {
                self.checked
                    .read_untracked()
                    .problems
                    .iter()
                    .any(|old| old.diagnostic.message == message)
            };
            let problems = Checked::of(project.clone()).problems;
            let new = problems.iter().find(|problem| {
                problem.diagnostic.is_error() && !is_known(&problem.diagnostic.message)
            });
            new.map_or(Ok(()), |problem| Err(problem.full_text().replace('\n', "; ")))
        })
    }

    /// The project file as it stands, to read settings from.
    pub fn manifest(self) -> Edit {
        self.checked
            .with(|checked| {
                checked.project.find(MANIFEST).and_then(|file| Edit::parse(file.text).ok())
            })
            .unwrap_or_default()
    }

    /// Brings all that follows from the project up to date now, as a pause in typing does.
    pub fn check(self) {
        self.compile();
        if *self.settled.read_untracked() != *self.project.read_untracked() {
            self.settled.set(self.project.get_untracked());
        }
        self.is_typing.maybe_update(std::mem::take);
    }

    /// Both tabs save every keystroke, so following the other one loses nothing, unless this one could not save.
    fn follow_other_tab(self, stored: Option<Project>) {
        match stored {
            Some(project) if self.is_saved.get_untracked() => {
                self.show(project);
                self.toasts.info("This project was changed in another tab, and this one follows it.");
            }
            Some(_) => self.toasts.error("This project was changed in another tab. The changes here are not saved; export them to keep them."),
            None => {
                self.is_saved.set(false);
                self.toasts.error("This project was deleted in another tab. Edit or export it to keep it.");
            }
        }
    }

    fn compile(self) {
        if self.checked.read_untracked().project != *self.project.read_untracked() {
            let start = js_sys::Date::now();
            self.checked.set(Checked::of(self.project.get_untracked()));
            self.is_quick.set_value(js_sys::Date::now() - start < QUICK_MS);
        }
    }

    fn open_any(self) {
        let mut ids =
            std::iter::once(Settings::load().project).chain(store::ids().into_iter().rev());
        match ids.find_map(|id| Some((store::load(&id)?, id))) {
            Some((project, id)) => self.enter(id, project),
            None => _ = self.create(example("heating")),
        }
    }

    fn may_leave(self) -> bool {
        let question =
            "This project could not be saved in the browser. Leave it, and lose the changes?";
        self.is_saved.get_untracked()
            || gloo::utils::window().confirm_with_message(question).unwrap_or_default()
    }

    fn enter(self, id: String, project: Project) {
        Settings::change(|settings| settings.project.clone_from(&id));
        self.path.set(String::new());
        self.form.set(Form::Drawing);
        self.steps.set(undo::Steps::default());
        self.is_saved.set(true);
        self.id.set(id);
        self.show(project);
    }

    fn show(self, project: Project) {
        if self.path.with_untracked(|path| !project.files.contains_key(path)) {
            // The largest diagram is likely the main one.
            let diagrams = project
                .iter()
                .filter(|file| Language::of_path(file.path) == Some(Language::Diagram));
            let script = project.find("script_1.txt").or_else(|| {
                project.iter().find(|file| {
                    Language::of_path(file.path)
                        .is_some_and(|language| language != Language::Scenario)
                })
            });
            let first =
                diagrams.max_by_key(|file| file.text.len()).or(script).or(project.iter().next());
            self.path.set(first.map_or("", |file| file.path).to_owned());
        }
        self.project.set(project);
        self.check();
    }

    fn save(self) {
        let is_saved = self
            .project
            .with_untracked(|project| store::save(&self.id.get_untracked(), project))
            .is_some();
        if self.is_saved.get_untracked() && !is_saved {
            self.toasts
                .error("The browser's storage is full or blocked. Export this project to keep it.");
        }
        self.is_saved.set(is_saved);
    }
}

pub fn example(folder: &str) -> Project {
    let files = EXAMPLES
        .iter()
        .filter(|(name, _)| *name == folder)
        .flat_map(|(_, files)| files.iter().copied());
    Project::of(files)
}

pub fn blank(name: &str) -> Project {
    let mut edit = Edit::new_project(name);
    edit.set(&["programs", "Main"], "source", "main.upg");
    Project::of([(MANIFEST, &*edit.text()), ("main.upg", &*files::application_outline("Main"))])
}

pub fn name_of(project: &Project) -> String {
    let manifest = project.find(MANIFEST).and_then(|file| Edit::parse(file.text).ok());
    let name = manifest
        .as_ref()
        .and_then(|edit| edit.get(&["name"])?.as_str())
        .filter(|name| !name.is_empty());
    name.or(project.iter().next().map(|file| file.path)).unwrap_or("Untitled").to_owned()
}
