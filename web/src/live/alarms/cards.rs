//! Alarms as a list that fits a phone. A tap on one opens its sheet.

use leptos::prelude::*;

use super::alarm::{Alarm, Troubles, follow_alarms, follow_troubles};
use super::sheet::open_alarm_sheet;
use crate::feed::Feed;
use crate::ide::Ide;

/// The alarms that need attention.
#[component]
pub fn ActiveAlarms(feed: Feed) -> impl IntoView {
    let all = follow_alarms(feed);
    let alarms = Memo::new(move |_| all.get().into_iter().filter(Alarm::needs_attention).collect());
    view! { <AlarmCards feed alarms troubles=follow_troubles(feed) when_empty="No alarm is active." /> }
}

/// The gateway's troubles stand first.
#[component]
pub fn AlarmCards(
    feed: Feed,
    alarms: Memo<Vec<Alarm>>,
    #[prop(optional, into)] troubles: Signal<Troubles>,
    #[prop(optional)] when_empty: &'static str,
) -> impl IntoView {
    let hint = move || {
        if when_empty.is_empty() || !alarms.read().is_empty() || !troubles.read().is_empty() {
            ""
        } else if feed.is_stale() {
            "With no contact, the alarms are not known."
        } else {
            when_empty
        }
    };
    view! {
        <ul class="entries" aria-label="Alarms">
            {move || troubles.get().into_iter().map(trouble_card).collect_view()}
            {move || alarms.get().into_iter().map(|alarm| alarm_card(feed, alarm)).collect_view()}
        </ul>
        <p class="empty">{hint}</p>
    }
}

fn trouble_card(text: String) -> impl IntoView {
    view! {
        <li>
            <div class="entry">
                <strong>"Gateway "<span class="tag error">"Active"</span></strong>
                <span>{text}</span>
            </div>
        </li>
    }
}

fn alarm_card(feed: Feed, alarm: Alarm) -> impl IntoView {
    let ide = Ide::get();
    let name = alarm.info.name.clone();
    let open = move |_| open_alarm_sheet(ide, feed, name.clone(), None);
    let button = if alarm.is_blocked() {
        Some(alarm.block_button(feed))
    } else {
        alarm.unshelve_button(feed).or_else(|| alarm.acknowledge_button(feed))
    };
    view! {
        <li data-name=alarm.info.name.clone()>
            <button class="entry" aria-haspopup="dialog" on:click=open>
                <strong>{alarm.info.name.clone()}" "{alarm.state_tag()}</strong>
                <span>{alarm.info.presentation.description.clone()}</span>
                <small>{alarm.facts(feed)}</small>
            </button>
            {button}
        </li>
    }
}
