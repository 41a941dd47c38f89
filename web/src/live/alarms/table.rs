//! The dock's table of all alarms, with the gateway's own first.

use leptos::prelude::*;
use plantroom_core::app::Priority;
use plantroom_core::protocol::Role;

use super::alarm::{Alarm, acknowledge_command, follow_alarms, follow_troubles};
use super::sheet::open_alarm_sheet;
use crate::feed::Feed;
use crate::ide::Ide;

#[component]
pub fn AlarmTable(feed: Feed) -> impl IntoView {
    let alarms = follow_alarms(feed);
    let troubles = follow_troubles(feed);
    let trouble_rows = move || troubles.get().into_iter().map(trouble_row).collect_view();
    let alarm_rows =
        move || alarms.get().into_iter().map(|alarm| alarm_row(feed, alarm)).collect_view();
    let hint = move || {
        if alarms.read().is_empty() && troubles.read().is_empty() {
            "There are no alarms. Declare one like this: INPUTS Supply ALARMS Hot;"
        } else {
            ""
        }
    };
    view! {
        <div class="scroll">
            <table class="list alarms" aria-label="Alarms">
                <tbody>{trouble_rows}</tbody>
                <tbody>{alarm_rows}</tbody>
            </table>
            <p class="empty">{hint}</p>
        </div>
        <AcknowledgeAll feed alarms />
    }
}

fn trouble_row(text: String) -> impl IntoView {
    view! {
        <tr>
            <td>
                <span class="tag error">"Active"</span>
            </td>
            <td>"high"</td>
            <th scope="row">"Gateway"</th>
            <td class="wide" colspan="3">
                {text}
            </td>
        </tr>
    }
}

fn alarm_row(feed: Feed, alarm: Alarm) -> impl IntoView {
    let ide = Ide::get();
    let is_urgent = alarm.priority() == Priority::High;
    let since = alarm.active_since().map(|time| feed.format_time(time, "%m-%d %H:%M:%S"));
    let signature = alarm.acknowledged_by().map(|name| format!(" · {name}"));
    let name = alarm.info.name.clone();
    view! {
        <tr>
            <td>{alarm.state_tag()}</td>
            <td class:muted=!is_urgent>{alarm.priority_name()}</td>
            <th scope="row">
                <button class="opener" on:click=move |_| open_alarm_sheet(ide, feed, name.clone(), None)>
                    {alarm.info.name.clone()}
                </button>
            </th>
            <td class="wide">{alarm.info.presentation.description.clone()}</td>
            <td class="muted">{since}{signature}</td>
            <td class="buttons">{alarm.acknowledge_button(feed)}{alarm.block_button(feed)}</td>
        </tr>
    }
}

#[component]
fn AcknowledgeAll(feed: Feed, alarms: Memo<Vec<Alarm>>) -> impl IntoView {
    let ide = Ide::get();
    let is_waiting = |alarm: &Alarm| alarm.needs_attention() && alarm.is_unacknowledged();
    let is_disabled = move || !feed.allows(Role::Operator) || !alarms.read().iter().any(is_waiting);
    view! {
        <div class="tab-tool">
            <input
                class="small"
                placeholder="Your name"
                aria-label="Signature"
                title="Recorded beside the account, where several people share one"
                bind:value=ide.signature
            />
            <button class="small" disabled=is_disabled on:click=move |_| ide.tell(feed, acknowledge_command(ide, None))>
                "Acknowledge all"
            </button>
        </div>
    }
}
