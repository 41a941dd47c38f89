//! What the command palette offers: every action, page, file and declared name.

use std::sync::Arc;

use leptos::prelude::*;
use plantroom_core::protocol::Command;

use crate::actions::projects::{NEW_FILES, ask_for_new_file};
use crate::actions::simulation::USUAL_STRESS_SECONDS;
use crate::actions::target::{choose_target, on_simulator};
use crate::actions::{deploy, projects, simulation, wizard, wmpro_import};
use crate::ide::{Ide, Target};
use crate::pages::PAGES;
use crate::workspace::Direction;

/// One line of the palette.
#[derive(Clone)]
pub struct Entry {
    pub label: String,
    /// Its key, or what kind of thing it is. A search looks at this too.
    pub detail: String,
    pub run: Arc<dyn Fn() + Send + Sync>,
}

/// In the order in which the palette lists those that fit a search equally well.
pub fn all_entries(ide: Ide) -> Vec<Entry> {
    let mut entries = simulator_entries(ide);
    entries.extend(action_entries(ide));
    for file in NEW_FILES {
        entries.push(Entry::new(file.title, "", move || ask_for_new_file(ide, file)));
    }
    for page in PAGES {
        entries.push(Entry::new(page.label, "page", move || page.open(ide)));
    }
    entries.extend(project_entries(ide));
    entries
}

impl Entry {
    fn new(label: &str, detail: &str, run: impl Fn() + Send + Sync + 'static) -> Self {
        Self { label: label.to_owned(), detail: detail.to_owned(), run: Arc::new(run) }
    }
}

fn simulator_entries(ide: Ide) -> Vec<Entry> {
    let simulate = move |command: Command| {
        on_simulator(ide, move || ide.tell(ide.simulator.feed, command.clone()));
    };
    let run = move || simulate(Command::Run { speed: ide.speed.get_untracked() });
    vec![
        Entry::new("Run the simulator", "F8", run),
        Entry::new("Pause the simulator", "F8", move || simulate(Command::Pause)),
        Entry::new("Step one second", "F10", move || simulate(Command::Step)),
        Entry::new("Step a statement", "F9", move || simulate(Command::StepStatement)),
        Entry::new("Restart the simulated controller", "", move || simulate(Command::Restart)),
    ]
}

fn action_entries(ide: Ide) -> Vec<Entry> {
    let entry = |label, action: fn(Ide)| Entry::new(label, "", move || action(ide));
    vec![
        entry("Run until", simulation::ask_to_run_until),
        entry("Run the scenarios", simulation::run_scenarios),
        entry("Run the stress test", |ide| simulation::run_stress_test(ide, USUAL_STRESS_SECONDS)),
        entry("OpenBAS wizard", wizard::start_wizard),
        entry("New picture", projects::ask_for_new_picture),
        entry("Push to the gateway", deploy::push_or_connect),
        entry("Switch to the simulator", |ide| choose_target(ide, Target::Simulator)),
        entry("Switch to the gateway", |ide| choose_target(ide, Target::Gateway)),
        entry("Rename this project", projects::ask_to_rename_project),
        entry("Undo the last change to the project", |ide| ide.workspace.step(Direction::Undo)),
        entry("Redo the last change to the project", |ide| ide.workspace.step(Direction::Redo)),
        entry("Export as a zip", projects::export_project),
        entry("Import files or a zip", projects::import_project),
        entry("Open a folder as a project", projects::import_folder),
        entry("Import a WMPro's backup", wmpro_import::import_wmpro),
        entry("Light or dark theme", Ide::switch_theme),
    ]
}

fn project_entries(ide: Ide) -> Vec<Entry> {
    let workspace = ide.workspace;
    let survey = workspace.survey.get_untracked();
    let mut entries = Vec::new();
    for file in survey.project.iter() {
        let path = file.path.to_owned();
        entries.push(Entry::new(file.path, "file", move || workspace.open_file(path.clone())));
    }
    for (span, what) in survey.declarations() {
        let detail = format!("{what} in {}", survey.file(span.file).map_or("", |file| file.path));
        entries.push(Entry::new(survey.text(span), &detail, move || workspace.go_to_span(span)));
    }
    entries
}
