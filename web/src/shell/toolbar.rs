//! The top bar: the project, the choice of target, that target's controls and its clock.

use leptos::prelude::*;

use super::gateway_controls::GatewayControls;
use super::help_topic::present_topic;
use super::palette::open_palette;
use super::project_menu::ProjectMenu;
use super::simulator_controls::SimulatorControls;
use crate::actions::target::choose_target;
use crate::canvas::Canvas;
use crate::feed::Feed;
use crate::help::Help;
use crate::ide::{Ide, Target};
use crate::live::{Origin, OverrideCount};
use crate::widgets::{Icon, IconButton, segment_button};

#[component]
pub fn Toolbar() -> impl IntoView {
    let ide = Ide::get();
    let target_button = move |label, target| {
        segment_button(
            label,
            move || ide.target.get() == target,
            move || choose_target(ide, target),
        )
    };
    let controls = move || match ide.target.get() {
        Target::Simulator => view! { <SimulatorControls /> }.into_any(),
        Target::Gateway => view! { <GatewayControls /> }.into_any(),
    };
    view! {
        <header class="toolbar">
            <h1>
                <img src="icon.svg" alt="" />
                "Plantroom"
            </h1>
            <ProjectMenu />
            <div class="segments" role="group" aria-label="Target">
                {target_button("Simulator", Target::Simulator)}
                {target_button("Gateway", Target::Gateway)}
            </div>
            <div class="controls">{controls}</div>
            {move || view! { <OverrideCount feed=ide.feed() /> }}
            <div class="status" aria-label="Status">
                <time title=move || ide.feed().timezone()>{move || clock_text(ide.feed())}</time>
                {move || view! { <Origin feed=ide.feed() /> }}
            </div>
            <IconButton symbol=Icon::Search label="Commands (Ctrl-K)" on_click=move || open_palette(ide) />
            <HelpButton />
            <IconButton symbol=Icon::Theme label="Light or dark" on_click=move || ide.switch_theme() />
        </header>
    }
}

/// A press leaves the focus where it is, since the help is about what has it.
#[component]
fn HelpButton() -> impl IntoView {
    let ide = Ide::get();
    let canvas = Canvas::get();
    let help = Help::get();
    view! {
        <span on:mousedown=|event| event.prevent_default()>
            <IconButton
                symbol=Icon::Question
                label="Help (F1)"
                on_click=move || help.show(present_topic(ide, canvas))
            />
        </span>
    }
}

/// A target with no app has no time zone, so it shows no time.
fn clock_text(feed: Feed) -> Option<String> {
    if !feed.has_app() {
        return None;
    }
    Some(feed.format_time(feed.now(), "%a %Y-%m-%d %H:%M:%S"))
}
