//! The values of one application or device, under a heading that can stop a program.

use leptos::prelude::*;
use plantroom_core::protocol::Command;

use super::row::ValueRow;
use crate::feed::{Feed, IndexedPoint};
use crate::ide::Ide;
use crate::widgets::{Icon, IconButton};

/// A `<tbody>`. `name` is empty for the values of a lone file that has no program.
#[component]
pub fn ValueGroup(feed: Feed, name: String, points: Vec<IndexedPoint>) -> impl IntoView {
    let prefix = format!("{name}.");
    let row = |point: IndexedPoint| {
        let full_name = &point.info.name;
        let short_name = full_name.strip_prefix(&prefix).unwrap_or(full_name).to_owned();
        view! { <ValueRow feed point short_name /> }
    };
    let mut switch = None;
    if feed.catalog.read_untracked().programs.contains(&name) {
        switch = Some(view! {
            <ProgramNote feed program=name.clone() />
            <ProgramSwitch feed program=name.clone() />
        });
    }
    view! {
        <tbody>
            <tr class="group">
                <th colspan="5">
                    <div>
                        <span>{name}</span>
                        {switch}
                    </div>
                </th>
            </tr>
            {points.into_iter().map(row).collect_view()}
        </tbody>
    }
}

/// Says why a program does not run as usual, while it does not.
#[component]
fn ProgramNote(feed: Feed, program: String) -> impl IntoView {
    let note = Memo::new(move |_| {
        let frame = feed.frame.read();
        Some(frame.programs.iter().find(|status| status.name == program)?.predicate())
    });
    move || note.get().map(|text| view! { <p class="program-note">{text}</p> })
}

/// Stops a running program, or starts a stopped one.
#[component]
fn ProgramSwitch(feed: Feed, program: String) -> impl IntoView {
    let ide = Ide::get();
    let program = StoredValue::new(program);
    let is_stopped = Memo::new(move |_| feed.frame.read().stopped.contains(&program.read_value()));
    let start = move || ide.tell(feed, Command::Start { program: program.get_value() });
    let stop = move || ask_to_stop(ide, feed, program.get_value());
    let label = move |verb: &str| format!("{verb} {}", program.get_value());
    let stop_button =
        move || view! { <IconButton symbol=Icon::Stop label=label("Stop") on_click=stop /> };
    view! {
        <Show when=move || is_stopped.get() fallback=stop_button>
            <span class="tag warning">"Stopped"</span>
            <IconButton symbol=Icon::Play label=label("Start") on_click=start />
        </Show>
    }
}

fn ask_to_stop(ide: Ide, feed: Feed, program: String) {
    let title = format!("Stop {program}?");
    let text = "It no longer runs or watches its alarms until it is started again.";
    let stop = move || feed.execute(Command::Stop { program: program.clone() });
    ide.dialogs.confirm(title, text, "Stop", stop);
}
