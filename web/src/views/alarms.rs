//! Alarms: the gateway's own first, then the active ones by priority.

use leptos::prelude::*;
use plantroom_core::app::Priority;
use plantroom_core::protocol::{AlarmStatus, Command, PointInfo, PointKind, Role};
use plantroom_core::suggest::name_of;

use crate::feed::Feed;
use crate::ide::Ide;

#[derive(Clone, Copy, PartialEq)]
pub enum Shown {
    All,
    Active,
}

#[component]
pub fn Alarms(feed: Feed, shown: Shown) -> impl IntoView {
    let statuses = Memo::new(move |_| feed.frame.with(|frame| frame.alarms.clone()));
    let troubles = Memo::new(move |_| feed.frame.with(|frame| frame.troubles.clone()));
    let alarms = Memo::new(move |_| {
        let points = feed.catalog.with(|catalog| catalog.points.clone()).into_iter().enumerate();
        let status =
            |index| statuses.with(|all| all.iter().find(|status| status.point == index).cloned());
        let mut alarms: Vec<_> = points
            .filter(|(_, point)| point.kind == PointKind::Alarm)
            .map(|(index, point)| (point, status(index)))
            .collect();
        let since =
            |status: &Option<AlarmStatus>| status.as_ref().and_then(|status| status.active_since);
        alarms.retain(|(_, status)| shown == Shown::All || since(status).is_some());
        alarms.sort_by_key(|(point, status)| {
            std::cmp::Reverse((since(status).is_some(), point.priority, since(status)))
        });
        alarms
    });
    let trouble = |text| view! { <tr><td><span class="tag error">"Active"</span></td><td>"high"</td><th scope="row">"Gateway"</th><td class="wide" colspan="3">{text}</td></tr> };
    let nothing = move || match shown {
        _ if !alarms.read().is_empty() || !troubles.read().is_empty() => "",
        Shown::All => "There are no alarms. Declare one like this: INPUTS Supply ALARMS Hot;",
        Shown::Active => "No alarm is active.",
    };
    view! {
        <div class="scroll">
            <table class="list alarms" aria-label="Alarms">
                <tbody>{move || troubles.get().into_iter().map(trouble).collect_view()}</tbody>
                <tbody>{move || alarms.get().into_iter().map(|(point, status)| row(feed, point, status, shown)).collect_view()}</tbody>
            </table>
            <p class="empty">{nothing}</p>
        </div>
        {(shown == Shown::All).then(|| view! { <AcknowledgeAll feed=feed statuses=statuses /> })}
    }
}

#[component]
fn AcknowledgeAll(feed: Feed, statuses: Memo<Vec<AlarmStatus>>) -> impl IntoView {
    let ide = Ide::get();
    let is_needless = move || {
        !feed.allows(Role::Operator) || !statuses.read().iter().any(|status| status.unacknowledged)
    };
    view! {
        <div class="tab-tool">
            <input class="small" placeholder="Your name" aria-label="Signature" title="Recorded beside the account, where several people share one" bind:value=ide.signature />
            <button class="small" disabled=is_needless on:click=move |_| acknowledge(ide, feed, None)>"Acknowledge all"</button>
        </div>
    }
}

fn acknowledge(ide: Ide, feed: Feed, name: Option<String>) {
    ide.tell(feed, Command::Acknowledge { name, signature: Some(ide.signature.get_untracked()) });
}

fn row(feed: Feed, point: PointInfo, status: Option<AlarmStatus>, shown: Shown) -> impl IntoView {
    let ide = Ide::get();
    let (since, unacknowledged, blocked, by) = status
        .map(|s| (s.active_since, s.unacknowledged, s.blocked, s.acknowledged_by))
        .unwrap_or_default();
    let (class, state) = match since {
        Some(_) if unacknowledged => ("tag error", "Active"),
        Some(_) => ("tag warning", "Acknowledged"),
        None if blocked => ("tag", "Blocked"),
        None => ("tag sound", "OK"),
    };
    let (name, is_refused) = (StoredValue::new(point.name), move || !feed.allows(Role::Operator));
    let block = move |_| {
        ide.tell(
            feed,
            if blocked {
                Command::Unblock { name: name.get_value() }
            } else {
                Command::Block { name: name.get_value() }
            },
        )
    };
    let signed = if by.is_empty() { by } else { format!(" · {by}") };
    view! {
        <tr>
            <td><span class=class>{state}</span></td>
            <td class:muted=point.priority != Some(Priority::High)>{name_of(&Priority::NAMES, point.priority.unwrap_or_default())}</td>
            <th scope="row">{name.get_value()}</th>
            <td class="wide">{point.presentation.description}</td>
            <td class="muted">{since.map(|time| feed.format_time(time, "%m-%d %H:%M:%S"))}{signed}</td>
            <td class="buttons">
                {unacknowledged.then(|| view! { <button class="small" disabled=is_refused on:click=move |_| acknowledge(ide, feed, Some(name.get_value()))>"Acknowledge"</button> })}
                {(shown == Shown::All).then(|| view! { <button class="small" disabled=is_refused on:click=block>{if blocked { "Unblock" } else { "Block" }}</button> })}
            </td>
        </tr>
    }
}
