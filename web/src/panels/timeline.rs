//! The strip along the window's foot: drag it to any moment that the simulator has run.

use leptos::html::Input;
use leptos::prelude::*;
use plantroom_core::protocol::{Command, SimulationStatus};

use crate::actions::simulation::ask_to_run_until;
use crate::failure::Failure;
use crate::feed::Feed;
use crate::ide::Ide;
use crate::live::elapsed_text;
use crate::widgets::SmallButton;

/// Faster than any speed that the user can choose, so it is a run towards some end.
const FULL_SPEED: f64 = 1e10;

#[component]
pub fn Timeline() -> impl IntoView {
    let ide = Ide::get();
    let feed = ide.simulator.feed;
    let status = ide.simulator.status;
    let is_working = Memo::new(move |_| {
        let is_at_full_speed = feed.frame.read().speed.is_some_and(|speed| speed > FULL_SPEED);
        is_at_full_speed || status.read().progress.is_some()
    });
    let note = move || note_text(&status.read());
    view! {
        <footer class="timeline">
            <button class="small" disabled=move || !feed.has_app() on:click=move |_| ask_to_run_until(ide)>
                "Run until…"
            </button>
            <TimeSlider />
            <span class="position">{move || position_text(&status.read())}</span>
            <span class="note" role="note">
                <Show when=move || is_working.get() fallback=move || note>
                    <progress aria-label="Progress" value=move || status.read().progress></progress>
                    <SmallButton label="Cancel" on_click=move || ide.tell(feed, Command::Pause) />
                </Show>
            </span>
        </footer>
    }
}

#[component]
fn TimeSlider() -> impl IntoView {
    let ide = Ide::get();
    let status = ide.simulator.status;
    // The second that the user has dragged to, until the simulator has got there.
    let wanted = RwSignal::new(None::<u64>);
    let seek = move |event| {
        let is_seeking = wanted.get_untracked().is_some();
        wanted.set(event_target_value(&event).parse().ok());
        if !is_seeking {
            ide.attempt(seek_until_settled(ide.simulator.feed, wanted));
        }
    };
    let slider = NodeRef::<Input>::new();
    Effect::new(move || {
        let Some(slider) = slider.get() else { return };
        let status = status.read();
        // In this order, since a browser cuts the value to the range that it has at that moment.
        slider.set_min(&status.first.to_string());
        slider.set_max(&status.last.to_string());
        slider.set_value(&wanted.get().unwrap_or(status.second).to_string());
    });
    view! {
        <input
            type="range"
            node_ref=slider
            aria-label="Timeline"
            disabled=move || status.read().last == 0
            on:input=seek
        />
    }
}

/// One seek is under way at a time, and the latest wish follows it. The slider may go meanwhile.
async fn seek_until_settled(feed: Feed, wanted: RwSignal<Option<u64>>) -> Result<(), Failure> {
    let latest_wish = || wanted.try_get_untracked().flatten();
    while let Some(second) = latest_wish() {
        let result = feed.execute(Command::Seek { second }).await;
        if result.is_err() || latest_wish() == Some(second) {
            wanted.try_set(None);
        }
        result?;
    }
    Ok(())
}

fn position_text(status: &SimulationStatus) -> String {
    if status.second < status.last {
        format!("{} of {}", elapsed_text(status.second), elapsed_text(status.last))
    } else {
        elapsed_text(status.second)
    }
}

fn note_text(status: &SimulationStatus) -> String {
    if let Some(place) = &status.halt {
        return format!("Stopped before {}:{}", place.path, place.line);
    }
    if status.note.is_empty() && status.second < status.last {
        return "This is the past. A change here forgets what came after".to_owned();
    }
    status.note.clone()
}
