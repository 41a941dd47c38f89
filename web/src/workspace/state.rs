//! The workspace's signals, and a project's life in them: opening, checking, saving and leaving.

use std::sync::Arc;

use gloo::events::{EventListener, EventListenerOptions};
use gloo::timers::callback::Timeout;
use gloo::utils::window;
use leptos::prelude::*;
use plantroom_core::assist::Survey;
use plantroom_core::language::Language;
use plantroom_core::project::{File, Project};
use wasm_bindgen::JsCast;

use super::checked::CheckedProject;
use super::location::{FileView, Jump, PageId, ResourceKind};
use super::steps::Steps;
use super::{store, templates};
use crate::settings::Settings;
use crate::signal::set_if_changed;
use crate::widgets::Toasts;

const TYPING_PAUSE_MS: u32 = 200;
/// A project that compiles within this is checked at every key.
const QUICK_MS: f64 = 50.0;

/// The open project, and where the user is in it. It is a set of handles, and is copied freely.
///
/// The project is held at three ages: `project` as of the last key, `checked` as of the last
/// compilation, and `survey` as of the last pause in typing. [`Self::check`] brings them level.
#[derive(Clone, Copy)]
pub struct Workspace {
    /// What the project is stored under in the browser.
    pub id: RwSignal<String>,
    pub project: RwSignal<Project>,
    pub checked: RwSignal<CheckedProject>,
    /// What is known of the names. It is worked out only when it is read.
    pub survey: Memo<Arc<Survey>>,
    pub is_typing: RwSignal<bool>,
    /// False while the browser refuses to store the project.
    pub is_saved: RwSignal<bool>,
    pub page: RwSignal<PageId>,
    /// The file in the editor.
    pub path: RwSignal<String>,
    pub file_view: RwSignal<FileView>,
    /// A request to show a place. The editor or the canvas takes it, whichever has the file.
    pub jump: RwSignal<Option<Jump>>,
    /// The instance whose values show: the wanted one if it runs the open file, or else the first.
    pub instance: Memo<Option<String>>,
    pub wanted_instance: RwSignal<String>,
    /// The tab of the resources page.
    pub resource_kind: RwSignal<ResourceKind>,
    /// The project as of the last pause in typing.
    pub(super) settled: RwSignal<Project>,
    pub(super) steps: RwSignal<Steps>,
    pub(super) toasts: Toasts,
    compiles_quickly: StoredValue<bool>,
    /// Replacing the timer cancels it, so it runs out only when the keys stop.
    pause_timer: StoredValue<Option<Timeout>, LocalStorage>,
}

impl Workspace {
    /// Opens the project that was open last, or the heating example.
    pub fn open(toasts: Toasts) -> Self {
        let workspace = Self::empty(toasts);
        workspace.open_any();
        workspace.listen_to_other_tabs();
        workspace.warn_before_losing_changes();
        workspace
    }

    /// Opens a stored project. Returns false if it is gone, or if the user would rather stay.
    pub fn switch_to(self, id: &str) -> bool {
        if *self.id.read_untracked() == id {
            return true;
        }
        let Some(project) = store::load(id) else { return false };
        if !self.may_leave() {
            return false;
        }
        self.enter(id.to_owned(), project);
        true
    }

    /// Adds a project beside the others and opens it. Returns false if the user would rather stay.
    pub fn create(self, project: Project) -> bool {
        if !self.may_leave() {
            return false;
        }
        self.enter(store::new_id(), project);
        self.save();
        true
    }

    /// Deletes the open project, and opens another.
    pub fn delete(self) {
        store::delete(&self.id.get_untracked());
        self.is_saved.set(true);
        self.open_any();
    }

    /// Takes a file's whole text from the editor. A path that the project lacks is ignored.
    pub fn type_into(self, path: &str, text: String) {
        let is_change =
            self.project.read_untracked().files.get(path).is_some_and(|old| *old != text);
        if !is_change {
            return;
        }
        let old = self.project.write().files.insert(path.to_owned(), text.clone());
        if self.is_script(path) {
            self.steps.write().record_typing(
                path,
                &old.unwrap_or_default(),
                &text,
                js_sys::Date::now(),
            );
        }
        set_if_changed(self.is_typing, true);
        // The key and its diagnostics then reach the screen in one frame, and the saving follows.
        if self.compiles_quickly.get_value() {
            self.compile();
        }
        Timeout::new(0, move || self.save()).forget();
        self.pause_timer.set_value(Some(Timeout::new(TYPING_PAUSE_MS, move || self.check())));
    }

    /// Brings all that follows from the project up to date now, as a pause in typing does.
    pub fn check(self) {
        self.compile();
        if *self.settled.read_untracked() != *self.project.read_untracked() {
            self.settled.set(self.project.get_untracked());
        }
        set_if_changed(self.is_typing, false);
    }

    /// Makes it the open project's content, and opens another file if the open one is gone.
    pub(super) fn show(self, project: Project) {
        let has_open_file = project.files.contains_key(&*self.path.read_untracked());
        if !has_open_file {
            self.path.set(main_file(&project).map_or("", |file| file.path).to_owned());
        }
        self.project.set(project);
        self.check();
    }

    /// Tells the user of the first failure only, and not again at every key.
    pub(super) fn save(self) {
        let result = store::save(&self.id.get_untracked(), &self.project.read_untracked());
        if let Err(error) = &result
            && self.is_saved.get_untracked()
        {
            self.toasts.error(error);
        }
        self.is_saved.set(result.is_ok());
    }

    /// Whether the file is OpenBAS, by its name or else by its text at the last pause in typing.
    fn is_script(self, path: &str) -> bool {
        let settled = self.settled.read_untracked();
        let by_text = || Language::detect(path, settled.files.get(path)?);
        Language::of_path(path).or_else(by_text) == Some(Language::Openbas)
    }

    fn empty(toasts: Toasts) -> Self {
        let settled = RwSignal::new(Project::default());
        let path = RwSignal::new(String::new());
        let wanted_instance = RwSignal::new(String::new());
        let survey = Memo::new(move |_| Arc::new(Survey::of(settled.get())));
        let instance = Memo::new(move |_| {
            let instances = survey.read().instances_of(&path.read());
            let wanted = wanted_instance.get();
            if instances.contains(&wanted) { Some(wanted) } else { instances.into_iter().next() }
        });
        Self {
            id: RwSignal::default(),
            project: RwSignal::default(),
            checked: RwSignal::default(),
            survey,
            is_typing: RwSignal::new(false),
            is_saved: RwSignal::new(true),
            page: RwSignal::new(PageId::EDITOR),
            path,
            file_view: RwSignal::new(FileView::Drawing),
            jump: RwSignal::default(),
            instance,
            wanted_instance,
            resource_kind: RwSignal::new(ResourceKind::Channels),
            settled,
            steps: RwSignal::default(),
            toasts,
            compiles_quickly: StoredValue::new(true),
            pause_timer: StoredValue::new_local(None),
        }
    }

    fn listen_to_other_tabs(self) {
        let listener = EventListener::new(&window(), "storage", move |event| {
            let id = self.id.get_untracked();
            if event.unchecked_ref::<web_sys::StorageEvent>().key() == Some(store::key(&id)) {
                self.follow_other_tab(store::load(&id));
            }
        });
        listener.forget();
    }

    /// Both tabs save every key, so following the other loses nothing, unless this could not save.
    fn follow_other_tab(self, stored: Option<Project>) {
        let Some(project) = stored else {
            self.is_saved.set(false);
            self.toasts
                .error("This project was deleted in another tab. Edit or export it to keep it.");
            return;
        };
        if self.is_saved.get_untracked() {
            self.show(project);
            self.toasts.info("This project was changed in another tab, and this one follows it.");
        } else {
            self.toasts.error(
                "This project was changed in another tab. \
                 The changes here are not saved; export them to keep them.",
            );
        }
    }

    fn warn_before_losing_changes(self) {
        let options = EventListenerOptions::enable_prevent_default();
        let warn = move |event: &web_sys::Event| {
            if !self.is_saved.get_untracked() {
                event.prevent_default();
            }
        };
        EventListener::new_with_options(&window(), "beforeunload", options, warn).forget();
    }

    fn compile(self) {
        if self.checked.read_untracked().project == *self.project.read_untracked() {
            return;
        }
        let start = js_sys::Date::now();
        self.checked.set(CheckedProject::of(self.project.get_untracked()));
        self.compiles_quickly.set_value(js_sys::Date::now() - start < QUICK_MS);
    }

    /// Tries the project that was open last, and then the others from the newest.
    fn open_any(self) {
        let last_open = Settings::load().project;
        for id in std::iter::once(last_open).chain(store::ids().into_iter().rev()) {
            if let Some(project) = store::load(&id) {
                self.enter(id, project);
                return;
            }
        }
        self.create(templates::first_project());
    }

    fn may_leave(self) -> bool {
        let question =
            "This project could not be saved in the browser. Leave it, and lose the changes?";
        self.is_saved.get_untracked() || window().confirm_with_message(question).unwrap_or_default()
    }

    fn enter(self, id: String, project: Project) {
        Settings::change(|settings| settings.project.clone_from(&id));
        self.path.set(String::new());
        self.file_view.set(FileView::Drawing);
        self.steps.set(Steps::default());
        self.is_saved.set(true);
        self.id.set(id);
        self.show(project);
    }
}

/// The file to open first. The largest diagram is likely the main one.
fn main_file(project: &Project) -> Option<File<'_>> {
    let is_diagram = |file: &File| Language::of_path(file.path) == Some(Language::Diagram);
    let is_source = |file: &File| {
        Language::of_path(file.path).is_some_and(|language| language != Language::Scenario)
    };
    let largest_diagram = project.iter().filter(is_diagram).max_by_key(|file| file.text.len());
    largest_diagram
        // An OpenBAS program starts in the script of this name.
        .or_else(|| project.find("script_1.txt"))
        .or_else(|| project.iter().find(is_source))
        .or_else(|| project.iter().next())
}
