//! The list of alarms: the gateway's own first, then the active ones by priority.

use std::cmp::Reverse;

use leptos::prelude::*;
use plantroom_core::app::Priority;
use plantroom_core::protocol::{AlarmStatus, Command, PointInfo, PointKind, Role};
use plantroom_core::suggest::name_of;
use plantroom_core::time::WallTime;

use crate::feed::Feed;
use crate::ide::Ide;

/// Which alarms a list holds.
#[derive(Clone, Copy, PartialEq)]
pub enum AlarmScope {
    /// With the buttons that block one and acknowledge all.
    All,
    Active,
}

/// An alarm of the app and its state. A frame leaves out an alarm of which there is nothing to say.
#[derive(Clone, PartialEq)]
struct Alarm {
    info: PointInfo,
    status: Option<AlarmStatus>,
}

/// The gateway's troubles stand first, in either scope.
#[component]
pub fn AlarmList(feed: Feed, scope: AlarmScope) -> impl IntoView {
    // Memos, so that the rows are drawn again when an alarm changes and not at every frame.
    let statuses = Memo::new(move |_| feed.frame.read().alarms.clone());
    let troubles = Memo::new(move |_| feed.frame.read().troubles.clone());
    let alarms = Memo::new(move |_| sorted_alarms(feed, &statuses.read(), scope));
    let trouble_rows = move || troubles.get().into_iter().map(trouble_row).collect_view();
    let alarm_rows = move || {
        let row = |alarm| alarm_row(feed, alarm, scope);
        alarms.get().into_iter().map(row).collect_view()
    };
    let hint = move || {
        if !alarms.read().is_empty() || !troubles.read().is_empty() {
            return "";
        }
        match scope {
            AlarmScope::All => {
                "There are no alarms. Declare one like this: INPUTS Supply ALARMS Hot;"
            }
            AlarmScope::Active => "No alarm is active.",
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
        <Show when=move || scope == AlarmScope::All>
            <AcknowledgeAll feed statuses />
        </Show>
    }
}

impl Alarm {
    fn active_since(&self) -> Option<WallTime> {
        self.status.as_ref()?.active_since
    }

    fn is_unacknowledged(&self) -> bool {
        self.status.as_ref().is_some_and(|status| status.unacknowledged)
    }

    fn is_blocked(&self) -> bool {
        self.status.as_ref().is_some_and(|status| status.blocked)
    }

    fn state_tag(&self) -> impl IntoView + use<> {
        let (class, word) = match self.active_since() {
            Some(_) if self.is_unacknowledged() => ("tag error", "Active"),
            Some(_) => ("tag warning", "Acknowledged"),
            None if self.is_blocked() => ("tag", "Blocked"),
            None => ("tag sound", "OK"),
        };
        view! { <span class=class>{word}</span> }
    }

    /// Who acknowledged it, to follow its time.
    fn signature(&self) -> String {
        match &self.status {
            Some(status) if !status.acknowledged_by.is_empty() => {
                format!(" · {}", status.acknowledged_by)
            }
            _ => String::new(),
        }
    }
}

/// The active ones first, then by priority, then the newest first.
fn sorted_alarms(feed: Feed, statuses: &[AlarmStatus], scope: AlarmScope) -> Vec<Alarm> {
    let mut alarms = Vec::new();
    for (index, info) in feed.catalog.read().points.iter().enumerate() {
        if info.kind == PointKind::Alarm {
            let status = statuses.iter().find(|status| status.point == index).cloned();
            alarms.push(Alarm { info: info.clone(), status });
        }
    }
    if scope == AlarmScope::Active {
        alarms.retain(|alarm| alarm.active_since().is_some());
    }
    alarms.sort_by_key(|alarm| {
        let since = alarm.active_since();
        Reverse((since.is_some(), alarm.info.priority, since))
    });
    alarms
}

/// A trouble of the gateway itself, which ends only when its cause does.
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

fn alarm_row(feed: Feed, alarm: Alarm, scope: AlarmScope) -> impl IntoView {
    let priority = alarm.info.priority.unwrap_or_default();
    let is_urgent = alarm.info.priority == Some(Priority::High);
    let since = alarm.active_since().map(|time| feed.format_time(time, "%m-%d %H:%M:%S"));
    view! {
        <tr>
            <td>{alarm.state_tag()}</td>
            <td class:muted=!is_urgent>{name_of(&Priority::NAMES, priority)}</td>
            <th scope="row">{alarm.info.name.clone()}</th>
            <td class="wide">{alarm.info.presentation.description.clone()}</td>
            <td class="muted">{since}{alarm.signature()}</td>
            <td class="buttons">{alarm_buttons(feed, &alarm, scope)}</td>
        </tr>
    }
}

fn alarm_buttons(feed: Feed, alarm: &Alarm, scope: AlarmScope) -> impl IntoView + use<> {
    let ide = Ide::get();
    let name = StoredValue::new(alarm.info.name.clone());
    let is_unacknowledged = alarm.is_unacknowledged();
    let is_blocked = alarm.is_blocked();
    let is_forbidden = move || !feed.allows(Role::Operator);
    let acknowledge_this = move |_| acknowledge(ide, feed, Some(name.get_value()));
    let toggle_block = move |_| {
        let name = name.get_value();
        let command = if is_blocked { Command::Unblock { name } } else { Command::Block { name } };
        ide.tell(feed, command);
    };
    view! {
        <Show when=move || is_unacknowledged>
            <button class="small" disabled=is_forbidden on:click=acknowledge_this>
                "Acknowledge"
            </button>
        </Show>
        <Show when=move || scope == AlarmScope::All>
            <button class="small" disabled=is_forbidden on:click=toggle_block>
                {if is_blocked { "Unblock" } else { "Block" }}
            </button>
        </Show>
    }
}

#[component]
fn AcknowledgeAll(feed: Feed, statuses: Memo<Vec<AlarmStatus>>) -> impl IntoView {
    let ide = Ide::get();
    let has_unacknowledged = move || statuses.read().iter().any(|status| status.unacknowledged);
    let is_disabled = move || !feed.allows(Role::Operator) || !has_unacknowledged();
    view! {
        <div class="tab-tool">
            <input
                class="small"
                placeholder="Your name"
                aria-label="Signature"
                title="Recorded beside the account, where several people share one"
                bind:value=ide.signature
            />
            <button class="small" disabled=is_disabled on:click=move |_| acknowledge(ide, feed, None)>
                "Acknowledge all"
            </button>
        </div>
    }
}

/// With no name, it acknowledges all.
fn acknowledge(ide: Ide, feed: Feed, name: Option<String>) {
    ide.tell(feed, Command::Acknowledge { name, signature: Some(ide.signature.get_untracked()) });
}
