//! An alarm of the app together with its state, and the words and the button that every view of one has.

use std::cmp::Reverse;

use leptos::prelude::*;
use plantroom_core::app::Priority;
use plantroom_core::protocol::{AlarmStatus, Command, PointInfo, PointKind, Role};
use plantroom_core::runtime::Shelf;
use plantroom_core::suggest::name_of;
use plantroom_core::time::WallTime;

use crate::feed::Feed;
use crate::ide::Ide;
use crate::live::text::moment_text;

/// The texts of the gateway's own alarms, each of which ends only when its cause does.
pub type Troubles = Vec<String>;

/// A frame leaves out an alarm of which there is nothing to say.
#[derive(Clone, PartialEq)]
pub struct Alarm {
    pub info: PointInfo,
    status: Option<AlarmStatus>,
}

/// All alarms: the active ones first, then by priority, then the newest first.
///
/// It changes when an alarm does, and not at every frame.
pub fn follow_alarms(feed: Feed) -> Memo<Vec<Alarm>> {
    let statuses = Memo::new(move |_| feed.frame.read().alarms.clone());
    Memo::new(move |_| sorted_alarms(feed, &statuses.read()))
}

pub fn follow_troubles(feed: Feed) -> Memo<Troubles> {
    Memo::new(move |_| feed.frame.read().troubles.clone())
}

/// With no name, it acknowledges all.
pub fn acknowledge_command(ide: Ide, name: Option<String>) -> Command {
    Command::Acknowledge { name, signature: Some(ide.signature.get_untracked()) }
}

impl Alarm {
    pub fn active_since(&self) -> Option<WallTime> {
        self.status.as_ref()?.active_since
    }

    pub fn shelf(&self) -> Option<&Shelf> {
        self.status.as_ref()?.shelf.as_ref()
    }

    /// Whether it is active, and has not been put aside.
    pub fn needs_attention(&self) -> bool {
        self.active_since().is_some() && self.shelf().is_none()
    }

    pub fn is_unacknowledged(&self) -> bool {
        self.status.as_ref().is_some_and(|status| status.unacknowledged)
    }

    pub fn is_blocked(&self) -> bool {
        self.status.as_ref().is_some_and(|status| status.blocked)
    }

    pub fn priority(&self) -> Priority {
        self.info.priority.unwrap_or_default()
    }

    pub fn priority_name(&self) -> &'static str {
        name_of(&Priority::NAMES, self.priority())
    }

    /// None until someone has acknowledged it.
    pub fn acknowledged_by(&self) -> Option<&str> {
        Some(self.status.as_ref()?.acknowledged_by.as_str()).filter(|name| !name.is_empty())
    }

    pub fn state_tag(&self) -> impl IntoView + use<> {
        let (class, word) = match self.active_since() {
            Some(_) if self.shelf().is_some() => ("tag", "Active, shelved"),
            Some(_) if self.is_unacknowledged() => ("tag error", "Active"),
            Some(_) => ("tag warning", "Acknowledged"),
            None if self.is_blocked() => ("tag", "Blocked"),
            None if self.shelf().is_some() => ("tag", "Shelved"),
            None => ("tag sound", "OK"),
        };
        view! { <span class=class>{word}</span> }
    }

    /// Its priority, since when it is active, and what people have done about it, in a line.
    pub fn facts(&self, feed: Feed) -> String {
        let mut facts = vec![format!("{} priority", self.priority_name())];
        if let Some(since) = self.active_since() {
            facts.push(format!("since {}", moment_text(feed, since)));
        }
        if let Some(name) = self.acknowledged_by() {
            facts.push(format!("acknowledged by {name}"));
        }
        if self.status.as_ref().is_some_and(|status| status.escalated) {
            facts.push("escalated".to_owned());
        }
        if let Some(Shelf { by, reason, until, .. }) = self.shelf() {
            facts.push(format!("shelved by {by} until {}", moment_text(feed, *until)));
            facts.push(reason.clone());
        }
        facts.retain(|fact| !fact.is_empty());
        facts.join(" · ")
    }

    /// Nothing unless it awaits an acknowledgement.
    pub fn acknowledge_button(&self, feed: Feed) -> Option<AnyView> {
        if !self.is_unacknowledged() {
            return None;
        }
        let name = self.info.name.clone();
        Some(command_button(feed, "Acknowledge", move |ide| {
            acknowledge_command(ide, Some(name.clone()))
        }))
    }

    /// Nothing unless it is shelved.
    pub fn unshelve_button(&self, feed: Feed) -> Option<AnyView> {
        self.shelf()?;
        let name = self.info.name.clone();
        Some(command_button(feed, "Unshelve", move |_| Command::Unshelve { name: name.clone() }))
    }

    /// It unblocks one that is blocked.
    pub fn block_button(&self, feed: Feed) -> AnyView {
        let name = self.info.name.clone();
        if self.is_blocked() {
            command_button(feed, "Unblock", move |_| Command::Unblock { name: name.clone() })
        } else {
            command_button(feed, "Block", move |_| Command::Block { name: name.clone() })
        }
    }
}

fn sorted_alarms(feed: Feed, statuses: &[AlarmStatus]) -> Vec<Alarm> {
    let mut alarms = Vec::new();
    for (index, info) in feed.catalog.read().points.iter().enumerate() {
        if info.kind == PointKind::Alarm {
            let status = statuses.iter().find(|status| status.point == index).cloned();
            alarms.push(Alarm { info: info.clone(), status });
        }
    }
    alarms.sort_by_key(|alarm| {
        let since = alarm.active_since();
        Reverse((since.is_some(), alarm.priority(), since))
    });
    alarms
}

fn command_button(
    feed: Feed,
    label: &'static str,
    command: impl Fn(Ide) -> Command + 'static,
) -> AnyView {
    let ide = Ide::get();
    view! {
        <button
            class="small"
            disabled=move || !feed.allows(Role::Operator)
            on:click=move |_| ide.tell(feed, command(ide))
        >
            {label}
        </button>
    }
    .into_any()
}
