//! The open project. Every change is saved at once, and compiled when typing pauses.

pub mod archive;
mod problems;
mod store;

use gloo::events::{EventListener, EventListenerOptions};
use gloo::timers::callback::Timeout;
use gloo::utils::window;
use leptos::prelude::*;
use plantroom_core::language::Language;
use plantroom_core::manifest::{self, edit::Edit};
use plantroom_core::project::{self, MANIFEST, Project};
use wasm_bindgen::JsCast;

pub use problems::{Checked, Problem};

use crate::settings::Settings;
use crate::widgets::Toasts;

/// Each example's folder name and files.
pub const EXAMPLES: &[(&str, &[(&str, &str)])] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

const TYPING_PAUSE_MS: u32 = 150;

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
    pending_check: StoredValue<Option<Timeout>, LocalStorage>,
    toasts: Toasts,
}

/// What fills the middle of the window.
#[derive(Clone, Copy, PartialEq)]
pub enum Page {
    Editor,
    Summary,
    Resources,
    Devices,
    History,
    Gateway,
}

#[derive(Clone)]
pub struct Jump {
    pub range: std::ops::Range<u32>,
    pub replacement: Option<String>,
}

impl Workspace {
    /// Opens the project that was open last, or the heating example.
    pub fn open(toasts: Toasts) -> Self {
        let workspace = Self {
            id: RwSignal::default(),
            project: RwSignal::default(),
            page: RwSignal::new(Page::Editor),
            path: RwSignal::default(),
            checked: RwSignal::default(),
            is_saved: RwSignal::new(true),
            jump: RwSignal::default(),
            pending_check: StoredValue::new_local(None),
            toasts,
        };
        workspace.open_any();
        // Both tabs save every keystroke, so following the other one loses nothing.
        EventListener::new(&window(), "storage", move |event| {
            let id = workspace.id.get_untracked();
            if event.unchecked_ref::<web_sys::StorageEvent>().key() == Some(store::key(&id)) {
                store::load(&id).into_iter().for_each(|project| workspace.show(project));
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
        self.save();
        self.pending_check.set_value(Some(Timeout::new(TYPING_PAUSE_MS, move || self.check())));
    }

    /// Changes the files and the project file together, or neither.
    pub fn change(
        self,
        change: impl FnOnce(&mut Project, &mut Edit) -> Result<(), String>,
    ) -> Result<(), String> {
        let mut project = self.project.get_untracked();
        let mut edit = project
            .find(MANIFEST)
            .map_or_else(|| Ok(Edit::for_sources(&project)), |file| Edit::open(file.text))?;
        change(&mut project, &mut edit)?;
        project.files.insert(MANIFEST.to_owned(), edit.text());
        self.show(project);
        self.save();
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
                checked.project.find(MANIFEST).and_then(|file| Edit::open(file.text).ok())
            })
            .unwrap_or_default()
    }

    pub fn open_file(self, path: String) {
        self.path.set(path);
        self.page.set(Page::Editor);
    }

    /// A program is also entered in the project file; a sub-application is found by its name.
    pub fn add_application(self, name: &str, kind: ApplicationKind) -> Result<(), String> {
        manifest::check_name(name)?;
        let path = format!("{}.upg", name.to_lowercase());
        self.change(|project, edit| {
            check_free(project, &path)?;
            if edit.get(&["programs", name]).is_some() {
                return Err(format!("there is already a program `{name}`"));
            }
            if kind == ApplicationKind::Program {
                edit.set(&["programs", name], "source", &path);
            }
            project.files.insert(path.clone(), application_outline(name));
            Ok(())
        })?;
        self.open_file(path);
        Ok(())
    }

    pub fn add_files(self, files: Project) -> Result<(), String> {
        self.change(|project, _| {
            files.iter().try_for_each(|file| check_free(project, file.path))?;
            project.files.extend(files.files);
            Ok(())
        })
    }

    /// Renames a file, or deletes it where `to` is none.
    pub fn move_file(self, from: &str, to: Option<&str>) -> Result<(), String> {
        self.change(|project, edit| {
            let text = project.files.remove(from).unwrap_or_default();
            if let Some(to) = to {
                check_free(project, to)?;
                project.files.insert(to.to_owned(), text);
            }
            edit.move_source(from, to);
            Ok(())
        })?;
        to.into_iter().for_each(|to| self.path.set(to.to_owned()));
        Ok(())
    }

    /// Compiles now, unless that is done already.
    pub fn check(self) {
        if self.checked.with_untracked(|checked| {
            self.project.with_untracked(|project| checked.project != *project)
        }) {
            self.checked.set(Checked::of(self.project.get_untracked()));
        }
    }

    pub fn go_to(self, path: &str, jump: Jump) {
        self.open_file(path.to_owned());
        self.jump.set(Some(jump));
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
        self.is_saved.set(true);
        self.id.set(id);
        self.show(project);
    }

    fn show(self, project: Project) {
        if self.path.with_untracked(|path| !project.files.contains_key(path)) {
            let first = project
                .iter()
                .find(|file| Language::of_path(file.path).is_some())
                .or(project.iter().next());
            self.path.set(first.map_or("", |file| file.path).to_owned());
        }
        self.checked.set(Checked::of(project.clone()));
        self.project.set(project);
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

#[derive(Clone, Copy, PartialEq)]
pub enum ApplicationKind {
    Program,
    Part,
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
    Project::of([(MANIFEST, &*edit.text()), ("main.upg", &*application_outline("Main"))])
}

pub fn name_of(project: &Project) -> String {
    let manifest = project.find(MANIFEST).and_then(|file| Edit::open(file.text).ok());
    let name = manifest
        .as_ref()
        .and_then(|edit| edit.get(&["name"])?.as_str())
        .filter(|name| !name.is_empty());
    name.or(project.iter().next().map(|file| file.path)).unwrap_or("Untitled").to_owned()
}

fn application_outline(name: &str) -> String {
    format!(
        "APPLICATION {name}\n  INPUTS In;\n  OUTPUTS Out;\n\n  ROUTINE Control\n  BEGIN\n    Out <- In;\n  END;\nEND APPLICATION;\n"
    )
}

/// Case does not count, since it does not on every disk that the project may be exported to.
fn check_free(project: &Project, path: &str) -> Result<(), String> {
    project::check_path(path)?;
    match project.iter().find(|file| file.path.to_lowercase() == path.to_lowercase()) {
        Some(file) => Err(format!("the project already has a file `{}`", file.path)),
        None => Ok(()),
    }
}
