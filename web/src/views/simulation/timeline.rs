//! The strip along the window's foot: drag it to any moment that has run.

use leptos::prelude::*;
use plantroom_core::protocol::Command;

use crate::ide::Ide;

#[component]
pub fn Timeline() -> impl IntoView {
    let ide = Ide::get();
    let (feed, status) = (ide.simulator.feed, ide.simulator.status);
    // One seek is under way at a time, and the latest wish follows it.
    let wanted = RwSignal::new(None::<u64>);
    let seek = move |event| {
        let is_seeking = wanted.get_untracked().is_some();
        wanted.set(event_target_value(&event).parse().ok());
        if !is_seeking {
            ide.attempt(async move {
                while let Some(second) = wanted.try_get_untracked().flatten() {
                    let sought = feed.ask(Command::Seek { second }).await;
                    wanted.try_update(|wanted| {
                        wanted.take_if(|wanted| *wanted == second || sought.is_err())
                    });
                    sought?;
                }
                Ok(())
            });
        }
    };
    let slider = NodeRef::<leptos::html::Input>::new();
    // In this order, since a browser cuts the value to the range that it has at that moment.
    Effect::new(move |_| {
        let (slider, status) = (slider.get()?, status.read());
        slider.set_min(&status.first.to_string());
        slider.set_max(&status.last.to_string());
        slider.set_value(&wanted.get().unwrap_or(status.second).to_string());
        Some(())
    });
    let position = move || {
        status.with(|status| {
            if status.second < status.last {
                format!("{} of {}", elapsed(status.second), elapsed(status.last))
            } else {
                elapsed(status.second)
            }
        })
    };
    let is_working = Memo::new(move |_| {
        feed.frame.with(|frame| frame.speed.is_some_and(|speed| speed > 1e10))
            || status.read().progress.is_some()
    });
    let note = move || {
        status.with(|status| match &status.halt {
            Some(place) => format!("Stopped before {}:{}", place.path, place.line),
            None if status.note.is_empty() && status.second < status.last => {
                "This is the past. A change here forgets what came after".to_owned()
            }
            None => status.note.clone(),
        })
    };
    view! {
        <footer class="timeline">
            <button class="small" disabled=move || !feed.has_app() on:click=move |_| super::ask_to_run_until(ide)>"Run until…"</button>
            <input type="range" node_ref=slider aria-label="Timeline" disabled=move || status.read().last == 0 on:input=seek />
            <span class="position">{position}</span>
            <span class="note" role="note">
                <Show when=move || is_working.get() fallback=move || note>
                    <progress aria-label="Progress" value=move || status.read().progress></progress>
                    <button class="small" on:click=move |_| ide.tell(feed, Command::Pause)>"Cancel"</button>
                </Show>
            </span>
        </footer>
    }
}

/// Like `2 d 07:30:00`.
pub fn elapsed(seconds: u64) -> String {
    let days = Some(seconds / 86_400)
        .filter(|&days| days > 0)
        .map(|days| format!("{days} d "))
        .unwrap_or_default();
    format!("{days}{:02}:{:02}:{:02}", seconds / 3600 % 24, seconds / 60 % 60, seconds % 60)
}
