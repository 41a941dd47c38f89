//! The console's tabs for alarms as they now are.

use leptos::prelude::*;
use plantroom_core::app::Priority;
use plantroom_core::protocol::Role;

use super::filter::Filter;
use crate::feed::Feed;
use crate::ide::Ide;
use crate::live::{
    Alarm, AlarmCards, Troubles, acknowledge_command, follow_alarms, follow_troubles,
};

/// Which alarms a tab holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Selection {
    Active,
    Unacknowledged,
    /// Those that are shelved or blocked.
    PutAside,
}

#[component]
pub fn PresentAlarms(feed: Feed, filter: Filter, selection: Selection) -> impl IntoView {
    let all = follow_alarms(feed);
    let selected = Memo::new(move |_| {
        all.get().into_iter().filter(|alarm| selection.holds(alarm)).collect::<Vec<_>>()
    });
    let alarms = Memo::new(move |_| {
        selected.get().into_iter().filter(|alarm| passes(filter, alarm)).collect::<Vec<_>>()
    });
    let all_troubles = follow_troubles(feed);
    let troubles = Memo::new(move |_| {
        let mut troubles = all_troubles.get();
        troubles.retain(|text| filter.passes(Priority::High, &["Gateway", text]));
        if selection == Selection::Active { troubles } else { Troubles::new() }
    });
    let cards = move || {
        let when_empty =
            if filter.is_narrowed() { "No alarm matches." } else { selection.when_empty() };
        view! { <AlarmCards feed alarms troubles when_empty /> }
    };
    let reminder = move || {
        let count = all.read().iter().filter(|alarm| Selection::PutAside.holds(alarm)).count();
        if selection == Selection::PutAside || count == 0 {
            return String::new();
        }
        format!("Shelved or blocked, and not shown here: {count}")
    };
    view! {
        <div class="tool-row">{filter.fields()}</div>
        {cards}
        <AcknowledgeShown feed alarms />
        <p class="empty">{reminder}</p>
    }
}

impl Selection {
    fn holds(self, alarm: &Alarm) -> bool {
        match self {
            Self::Active => alarm.needs_attention(),
            Self::Unacknowledged => alarm.needs_attention() && alarm.is_unacknowledged(),
            Self::PutAside => alarm.shelf().is_some() || alarm.is_blocked(),
        }
    }

    fn when_empty(self) -> &'static str {
        match self {
            Self::Active => "No alarm is active.",
            Self::Unacknowledged => "No alarm waits for an acknowledgement.",
            Self::PutAside => "No alarm is shelved or blocked.",
        }
    }
}

fn passes(filter: Filter, alarm: &Alarm) -> bool {
    filter.passes(alarm.priority(), &[&alarm.info.name, &alarm.info.presentation.description])
}

/// It names each alarm, so that none is acknowledged that a filter hides or that comes just then.
#[component]
fn AcknowledgeShown(feed: Feed, alarms: Memo<Vec<Alarm>>) -> impl IntoView {
    let ide = Ide::get();
    let waiting = Memo::new(move |_| {
        let waiting =
            alarms.get().into_iter().filter(|alarm| Selection::Unacknowledged.holds(alarm));
        waiting.map(|alarm| alarm.info.name).collect::<Vec<_>>()
    });
    let acknowledge = move |_| {
        let names = waiting.get_untracked().into_iter();
        let commands = names.map(|name| acknowledge_command(ide, Some(name))).collect();
        ide.attempt(feed.execute_each(commands));
    };
    let has_several = move || waiting.read().len() > 1;
    view! {
        <Show when=has_several>
            <div class="tool-row">
                <button disabled=move || !feed.allows(Role::Operator) on:click=acknowledge>
                    {move || format!("Acknowledge these {}", waiting.read().len())}
                </button>
            </div>
        </Show>
    }
}
