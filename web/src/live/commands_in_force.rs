//! Who holds a value by its BACnet priority array: a tag beside the value, and the list of all commands.

use leptos::prelude::*;
use plantroom_core::protocol::{Command, CommandedStatus};
use plantroom_core::runtime::PriorityCommand;

use super::text::{moment_text, value_text};
use crate::feed::{Feed, IndexedPoint};
use crate::ide::Ide;

/// Nothing unless a command decides the value of the point at `index`.
#[component]
pub fn HolderTag(feed: Feed, index: usize) -> impl IntoView {
    let holder = Memo::new(move |_| feed.governing_command(index));
    move || {
        let command = holder.get()?;
        let title = format!("Held {}", untrack(|| command_facts(feed, &command)));
        Some(view! {
            <span class="tag warning" title=title>
                {format!("priority {}", command.priority)}
            </span>
        })
    }
}

/// Nothing while no value has a command.
#[component]
pub fn CommandsInForce(feed: Feed) -> impl IntoView {
    let commanded = Memo::new(move |_| feed.frame.read().commanded.clone());
    let entries = move || {
        let mut entries = Vec::new();
        for status in commanded.get() {
            entries.extend(
                (0..status.commands.len())
                    .filter_map(|place| untrack(|| entry(feed, &status, place))),
            );
        }
        entries
    };
    view! {
        <Show when=move || !commanded.read().is_empty()>
            <header>
                <h2>"Held by BACnet priorities"</h2>
            </header>
            <ul class="entries" aria-label="Held by BACnet priorities">
                {entries}
            </ul>
        </Show>
    }
}

/// An operator may release only the priority that is an operator's.
fn entry(feed: Feed, status: &CommandedStatus, place: usize) -> Option<AnyView> {
    let ide = Ide::get();
    let IndexedPoint { info, .. } = feed.point(status.point)?;
    let command = &status.commands[place];
    let priority = command.priority;
    let heading =
        format!("{} at {} {}", info.name, value_text(&info, command.value), info.presentation.unit);
    let standing = if place == 0 && status.governs { "Holds it" } else { "Waits" };
    let facts = format!("{standing} {}", command_facts(feed, command));
    let label = format!("Release priority {priority} of {}", info.name);
    let release = match priority {
        PriorityCommand::OPERATOR => Command::Release { name: info.name.clone() },
        _ => Command::Prioritize { name: info.name.clone(), priority, value: None },
    };
    let role = release.role();
    let entry = view! {
        <li data-name=info.name.clone()>
            <div class="entry">
                <strong>{heading}</strong>
                <small>{facts}</small>
            </div>
            <button
                class="small"
                aria-label=label
                disabled=move || !feed.allows(role)
                on:click=move |_| ide.tell(feed, release.clone())
            >
                "Release"
            </button>
        </li>
    };
    Some(entry.into_any())
}

fn command_facts(feed: Feed, command: &PriorityCommand) -> String {
    format!(
        "at priority {} · by {} · since {}",
        command.priority,
        command.by,
        moment_text(feed, command.since)
    )
}
