//! The toolbar's buttons for the simulator. Their function keys work while they are on show.

use leptos::ev;
use leptos::prelude::*;
use plantroom_core::protocol::Command;

use crate::ide::Ide;
use crate::widgets::{Icon, icon};

/// Each choice's simulated seconds per real second, and its label.
const SPEEDS: [(f64, &str); 6] = [
    (1.0, "Real time"),
    (10.0, "10×"),
    (60.0, "60×"),
    (600.0, "600×"),
    (3600.0, "3600×"),
    (1e9, "Fastest"),
];

#[component]
pub fn SimulatorControls() -> impl IntoView {
    let ide = Ide::get();
    let feed = ide.simulator.feed;
    let is_running = Memo::new(move |_| feed.frame.read().speed.is_some_and(|speed| speed > 0.0));
    let has_no_app = move || !feed.has_app();
    let run = move || ide.tell(feed, Command::Run { speed: ide.speed.get_untracked() });
    let run_or_pause = move || {
        if is_running.get_untracked() {
            ide.tell(feed, Command::Pause);
        } else {
            run();
        }
    };
    let keys = window_event_listener(ev::keydown, move |event| {
        match event.key().as_str() {
            "F8" => run_or_pause(),
            "F9" => ide.tell(feed, Command::StepStatement),
            "F10" => ide.tell(feed, Command::Step),
            _ => return,
        }
        event.prevent_default();
    });
    on_cleanup(move || keys.remove());
    let choose_speed = move |event| {
        ide.speed.set(event_target_value(&event).parse().unwrap_or(1.0));
        if is_running.get_untracked() {
            run();
        }
    };
    let speed_option = |(speed, label): (f64, &'static str)| {
        let is_chosen = ide.speed.get_untracked() == speed;
        view! {
            <option value=speed selected=is_chosen>
                {label}
            </option>
        }
    };
    view! {
        <button class="primary run" title="F8" disabled=has_no_app on:click=move |_| run_or_pause()>
            {move || icon(if is_running.get() { Icon::Pause } else { Icon::Play })}
            {move || if is_running.get() { "Pause" } else { "Run" }}
        </button>
        <button title="One second (F10)" disabled=has_no_app on:click=move |_| ide.tell(feed, Command::Step)>
            {icon(Icon::Step)}
            "Step"
        </button>
        <button title="Back to the start" disabled=has_no_app on:click=move |_| ide.tell(feed, Command::Reset)>
            {icon(Icon::Reset)}
            "Reset"
        </button>
        <select aria-label="Speed" on:change=choose_speed>
            {SPEEDS.map(speed_option)}
        </select>
    }
}
