//! Every alarm, with the active ones first.

use leptos::prelude::*;
use plantroom_core::protocol::{AlarmStatus, Command, PointInfo, PointKind};

use crate::feed::Feed;
use crate::ide::Ide;

#[component]
pub fn Alarms(feed: Feed) -> impl IntoView {
    let ide = Ide::get();
    let statuses = Memo::new(move |_| feed.frame.with(|frame| frame.alarms.clone()));
    let alarms = Memo::new(move |_| {
        let points = feed.catalog.with(|catalog| catalog.points.clone()).into_iter().enumerate();
        let status =
            |index| statuses.with(|all| all.iter().find(|status| status.point == index).cloned());
        let mut alarms: Vec<_> = points
            .filter(|(_, point)| point.kind == PointKind::Alarm)
            .map(|(index, point)| (point, status(index)))
            .collect();
        alarms.sort_by_key(|(_, status)| {
            std::cmp::Reverse(
                status.as_ref().map(|status| (status.unacknowledged, status.active_since)),
            )
        });
        alarms
    });
    view! {
        <div class="scroll">
            <table class="list" aria-label="Alarms">
                <tbody>{move || alarms.get().into_iter().map(|(point, status)| row(feed, point, status)).collect_view()}</tbody>
            </table>
            <p class="empty">{move || alarms.read().is_empty().then_some("There are no alarms. Declare one like this: INPUTS Supply ALARMS Hot;")}</p>
        </div>
        <button class="small tab-tool" disabled=move || !statuses.read().iter().any(|status| status.unacknowledged)
            on:click=move |_| ide.tell(feed, Command::Acknowledge { name: None })>"Acknowledge all"</button>
    }
}

fn row(feed: Feed, point: PointInfo, status: Option<AlarmStatus>) -> impl IntoView {
    let ide = Ide::get();
    let (since, unacknowledged, blocked) =
        status.map_or((None, false, false), |s| (s.active_since, s.unacknowledged, s.blocked));
    let (class, state) = match since {
        Some(_) if unacknowledged => ("tag error", "Active"),
        Some(_) => ("tag warning", "Acknowledged"),
        None if blocked => ("tag", "Blocked"),
        None => ("tag sound", "OK"),
    };
    let name = point.name;
    let button = |label: &'static str, command: Command| {
        view! { <button class="small" on:click=move |_| ide.tell(feed, command.clone())>{label}</button> }
    };
    let acknowledge = unacknowledged
        .then(|| button("Acknowledge", Command::Acknowledge { name: Some(name.clone()) }));
    let block = match blocked {
        true => button("Unblock", Command::Unblock { name: name.clone() }),
        false => button("Block", Command::Block { name: name.clone() }),
    };
    view! {
        <tr>
            <td><span class=class>{state}</span></td>
            <th scope="row">{name}</th>
            <td class="wide">{point.presentation.description}</td>
            <td class="muted">{since.map(|time| feed.format_time(time, "%Y-%m-%d %H:%M:%S"))}</td>
            <td class="buttons">{acknowledge}{block}</td>
        </tr>
    }
}
