//! The top bar: the project, the choice of target and that target's controls.

use leptos::prelude::*;
use plantroom_core::protocol::Command;

use super::{Origin, gateway, projects};
use crate::feed::Link;
use crate::ide::{Ide, Mode};
use crate::widgets::{Icon, IconButton, icon};

const SPEEDS: [(f64, &str); 6] = [
    (1.0, "Real time"),
    (10.0, "10×"),
    (60.0, "60×"),
    (600.0, "600×"),
    (3600.0, "3600×"),
    (1e9, "Fastest"),
];

#[component]
pub fn Toolbar() -> impl IntoView {
    let ide = Ide::get();
    let choice = move |mode: Mode, label: &'static str| {
        let choose = move |_| {
            ide.mode.set(mode);
            if mode == Mode::Gateway && ide.gateway.link.get_untracked() == Link::Off {
                gateway::ask_to_connect(ide);
            }
        };
        view! { <button aria-pressed=move || (ide.mode.get() == mode).to_string() on:click=choose>{label}</button> }
    };
    let clock = move || {
        let feed = ide.feed();
        feed.has_app()
            .then(|| feed.format_time(feed.frame.with(|frame| frame.time), "%a %Y-%m-%d %H:%M:%S"))
    };
    view! {
        <header class="toolbar">
            <h1><img src="icon.svg" alt="" />"Plantroom"</h1>
            <projects::ProjectMenu />
            <div class="segments" role="group" aria-label="Target">
                {choice(Mode::Simulator, "Simulator")}{choice(Mode::Gateway, "Gateway")}
            </div>
            <div class="controls">
                {move || match ide.mode.get() {
                    Mode::Simulator => view! { <SimulatorControls speed=ide.speed /> }.into_any(),
                    Mode::Gateway => view! { <gateway::Controls /> }.into_any(),
                }}
            </div>
            <div class="status" aria-label="Status">
                <time title=move || ide.feed().catalog.with(|catalog| catalog.timezone.clone())>{clock}</time>
                {move || view! { <Origin feed=ide.feed() /> }}
            </div>
            <IconButton symbol=Icon::Search label="Commands (Ctrl-K)" on_click=move || super::commands::open(ide) />
            <IconButton symbol=Icon::Theme label="Light or dark" on_click=move || ide.switch_theme() />
        </header>
    }
}

#[component]
fn SimulatorControls(speed: RwSignal<f64>) -> impl IntoView {
    let ide = Ide::get();
    let feed = ide.simulator.feed;
    let is_running =
        Memo::new(move |_| feed.frame.with(|frame| frame.speed.is_some_and(|speed| speed > 0.0)));
    let is_empty = Signal::derive(move || !feed.has_app());
    let run = move || ide.tell(feed, Command::Run { speed: speed.get_untracked() });
    let toggle =
        move || if is_running.get_untracked() { ide.tell(feed, Command::Pause) } else { run() };
    let step = move || ide.tell(feed, Command::Step);
    let reset = move || ide.tell(feed, Command::Reset);
    let keys = window_event_listener(leptos::ev::keydown, move |event| {
        match event.key().as_str() {
            "F8" => toggle(),
            "F9" => ide.tell(feed, Command::StepStatement),
            "F10" => step(),
            _ => return,
        }
        event.prevent_default();
    });
    on_cleanup(move || keys.remove());
    let choose_speed = move |event| {
        speed.set(event_target_value(&event).parse().unwrap_or(1.0));
        if is_running.get_untracked() {
            run();
        }
    };
    view! {
        <button class="primary run" title="F8" disabled=is_empty on:click=move |_| toggle()>
            {move || icon(if is_running.get() { Icon::Pause } else { Icon::Play })}
            {move || if is_running.get() { "Pause" } else { "Run" }}
        </button>
        <button title="One second (F10)" disabled=is_empty on:click=move |_| step()>{icon(Icon::Step)}"Step"</button>
        <button title="Back to the start" disabled=is_empty on:click=move |_| reset()>{icon(Icon::Reset)}"Reset"</button>
        <select aria-label="Speed" on:change=choose_speed>
            {SPEEDS.map(|(value, label)| view! { <option value=value selected=speed.get_untracked() == value>{label}</option> })}
        </select>
    }
}
