//! The command palette: every page, file, name and action, a few letters away.

use std::sync::Arc;

use leptos::prelude::*;
use plantroom_core::protocol::Command;

use super::{gateway, openbas, projects, simulation, tree};
use crate::ide::{Ide, Mode};

const MAX_ROWS: usize = 12;

#[derive(Clone)]
struct Entry {
    label: String,
    detail: String,
    run: Arc<dyn Fn() + Send + Sync>,
}

/// Opens it on Ctrl-K, Ctrl-P and Ctrl-Shift-P.
pub fn listen(ide: Ide) {
    let keys = window_event_listener(leptos::ev::keydown, move |event| {
        let is_in_dialog = || document().query_selector("dialog").ok().flatten().is_some();
        if (event.ctrl_key() || event.meta_key())
            && matches!(&*event.key().to_lowercase(), "k" | "p")
            && !is_in_dialog()
        {
            event.prevent_default();
            open(ide);
        }
    });
    on_cleanup(move || keys.remove());
}

pub fn open(ide: Ide) {
    ide.workspace.check();
    ide.dialogs.open(move || {
        let (all, typed, chosen) = (StoredValue::new(entries(ide)), RwSignal::new(String::new()), RwSignal::new(0));
        let matching = Memo::new(move |_| {
            let (typed, all) = (typed.get().to_lowercase(), all.read_value());
            let rank = |entry: &Entry| {
                let (label, whole) = (entry.label.to_lowercase(), format!("{} {}", entry.label, entry.detail).to_lowercase());
                typed.split_whitespace().all(|word| whole.contains(word)).then(|| (label != typed, !label.starts_with(&typed)))
            };
            let mut found: Vec<_> = all.iter().enumerate().filter_map(|(index, entry)| Some((rank(entry)?, index))).collect();
            found.sort();
            found.into_iter().map(|(_, index)| index).take(MAX_ROWS).collect::<Vec<_>>()
        });
        let dialog = NodeRef::<leptos::html::Dialog>::new();
        Effect::new(move |_| dialog.get().map(|dialog| dialog.show_modal().ok()));
        let run = move |index: usize| {
            let run = Arc::clone(&all.read_value()[index].run);
            ide.dialogs.close();
            set_timeout(move || run(), Default::default());
        };
        let on_key = move |event: leptos::ev::KeyboardEvent| {
            let count = matching.read_untracked().len().max(1);
            match event.key().as_str() {
                "ArrowDown" => chosen.update(|row| *row = (*row + 1) % count),
                "ArrowUp" => chosen.update(|row| *row = (*row + count - 1) % count),
                "Enter" => matching.get_untracked().get(chosen.get_untracked()).copied().into_iter().for_each(run),
                _ => return,
            }
            event.prevent_default();
        };
        let row = move |(row, index): (usize, usize)| {
            let Entry { label, detail, .. } = all.read_value()[index].clone();
            view! { <li role="option" aria-selected=move || (chosen.get() == row).to_string() on:click=move |_| run(index)>{label}<span class="muted">{detail}</span></li> }
        };
        view! {
            <dialog node_ref=dialog class="commands" aria-label="Commands" on:close=move |_| ide.dialogs.close()>
                <input aria-label="Command" placeholder="Go to a page, a file or a name, or do something" spellcheck="false" on:keydown=on_key
                    on:input=move |event| { typed.set(event_target_value(&event)); chosen.set(0); } />
                <ul role="listbox">{move || matching.get().into_iter().enumerate().map(row).collect_view()}</ul>
                <p class="empty">{move || if matching.read().is_empty() { "Nothing matches." } else { "" }}</p>
            </dialog>
        }
    });
}

fn entries(ide: Ide) -> Vec<Entry> {
    fn entry(label: &str, detail: &str, run: impl Fn() + Send + Sync + 'static) -> Entry {
        Entry { label: label.to_owned(), detail: detail.to_owned(), run: Arc::new(run) }
    }
    let (workspace, survey) = (ide.workspace, ide.workspace.survey.get_untracked());
    let simulate = |label, keys, command: fn(Ide) -> Command| {
        entry(label, keys, move || {
            ide.mode.set(Mode::Simulator);
            ide.tell(ide.simulator.feed, command(ide));
        })
    };
    let mut all = vec![
        simulate("Run the simulator", "F8", |ide| Command::Run {
            speed: ide.speed.get_untracked(),
        }),
        simulate("Pause the simulator", "F8", |_| Command::Pause),
        simulate("Step one second", "F10", |_| Command::Step),
        simulate("Step a statement", "F9", |_| Command::StepStatement),
        entry("Run until", "", move || simulation::ask_to_run_until(ide)),
        entry("Run the scenarios", "", move || simulation::run_scenarios(ide)),
        entry("OpenBAS wizard", "", move || openbas::start_wizard(ide)),
        entry("Push to the gateway", "", move || gateway::push_or_connect(ide)),
        entry("Export as a zip", "", move || projects::export(ide)),
        entry("Import files or a zip", "", move || projects::import(ide)),
        entry("Light or dark theme", "", move || ide.switch_theme()),
    ];
    all.extend(
        tree::NEW_FILES
            .map(|(_, title, kind)| entry(title, "", move || tree::ask_for_file(ide, title, kind))),
    );
    all.extend(
        tree::PAGES.map(|(page, _, label)| entry(label, "page", move || tree::show(ide, page))),
    );
    for file in survey.project.iter() {
        let path = file.path.to_owned();
        all.push(entry(file.path, "file", move || workspace.open_file(path.clone())));
    }
    for (span, what) in survey.declarations() {
        let detail = format!("{what} in {}", survey.file(span.file).map_or("", |file| file.path));
        all.push(entry(survey.text(span), &detail, move || workspace.go_to_span(span)));
    }
    all
}
