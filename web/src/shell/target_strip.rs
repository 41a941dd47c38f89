//! The strips that say, in words, when the window or a page of it acts on the real plant.

use leptos::prelude::*;

use crate::actions::compare::compare_with_gateway;
use crate::actions::target::choose_target;
use crate::ide::{Ide, Target};
use crate::live::ContactWarning;
use crate::pages;
use crate::widgets::{Icon, SmallButton, icon};
use crate::workspace::PageId;

/// They show the simulator's results, whichever target is chosen.
const PAGES_OF_SIMULATOR: [PageId; 2] = [PageId::SCENARIOS, PageId::STRESS];

/// Above a page that does not show the chosen target.
#[component]
pub fn PageStrip() -> impl IntoView {
    let ide = Ide::get();
    let shows_gateway_page = move || {
        let is_for_gateway =
            pages::find(ide.workspace.page.get()).is_some_and(|page| page.is_for_gateway);
        is_for_gateway
            && ide.target.get() == Target::Simulator
            && ide.gateway.account.read().is_some()
    };
    let shows_simulator_page =
        move || ide.is_live.get() && PAGES_OF_SIMULATOR.contains(&ide.workspace.page.get());
    view! {
        <Show when=shows_gateway_page>
            <div class="strip plant" role="note" aria-label="Whose data">
                {icon(Icon::Bolt)}
                <strong>"This page is the real plant's"</strong>
                <span>{move || plant_name(ide)}</span>
                <SmallButton label="Switch to the gateway" on_click=move || choose_target(ide, Target::Gateway) />
            </div>
            <ContactWarning feed=ide.gateway.feed />
        </Show>
        <Show when=shows_simulator_page>
            <div class="strip" role="note" aria-label="Whose data">
                <strong>"This page is the simulator's"</strong>
                <span>"Nothing on it reaches the plant."</span>
                <SmallButton label="Switch to the simulator" on_click=move || choose_target(ide, Target::Simulator) />
            </div>
        </Show>
    }
}

/// Across the window, while it shows the real plant.
#[component]
pub fn LiveStrip() -> impl IntoView {
    let ide = Ide::get();
    let unpushed_count = Memo::new(move |_| ide.unpushed.paths().len());
    let differences = move || {
        let label = match unpushed_count.get() {
            0 => return None,
            1 => "1 file differs from the gateway's".to_owned(),
            count => format!("{count} files differ from the gateway's"),
        };
        Some(view! { <SmallButton label on_click=move || compare_with_gateway(ide) /> })
    };
    view! {
        <div class="strip plant" role="note" aria-label="Real plant">
            {icon(Icon::Bolt)}
            <strong>"Real plant"</strong>
            <span>{move || format!("{}. What you set or override here acts on it.", plant_name(ide))}</span>
            {differences}
        </div>
    }
}

fn plant_name(ide: Ide) -> String {
    let address = ide.gateway.address();
    match ide.gateway.feed.catalog.read().name.as_str() {
        "" => address,
        name => format!("{name} at {address}"),
    }
}
