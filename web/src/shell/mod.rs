//! The window. It is the top layer, and puts the toolbar, the tree, the page and the panels together.
//!
//! An engineer gets the workbench. Everyone else gets the operator's pages alone.

mod banner;
mod commands;
mod gateway_controls;
mod help_topic;
mod operator;
mod palette;
mod project_menu;
mod simulator_controls;
mod target_strip;
mod toolbar;
mod tree;
mod workbench;

use leptos::prelude::*;

use crate::ide::Ide;
use operator::OperatorWindow;
use workbench::Workbench;

/// The root of the page. It starts the `Ide` that every view below it gets.
#[component]
pub fn Shell() -> impl IntoView {
    let ide = Ide::start();
    // The style sheets hatch every stale value by this one attribute.
    let freshness = move || <&str>::from(ide.feed().freshness.get());
    view! {
        <div class="shell" class:on-plant=ide.is_live data-freshness=freshness>
            <Show when=move || ide.is_for_operators.get() fallback=Workbench>
                <OperatorWindow />
            </Show>
            {ide.dialogs.view()}
            {ide.toasts.view()}
        </div>
    }
}
