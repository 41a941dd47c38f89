//! A target's calendar: what it does now and next, extra time, and its times.

use leptos::prelude::*;
use leptos::task::spawn_local;
use plantroom_core::app::{CalendarSettings, SiteSetting};
use plantroom_core::number;
use plantroom_core::protocol::Command;
use plantroom_core::runtime::CalendarStatus;
use plantroom_core::time::WallTime;

use super::calendar_editor::CalendarEditor;
use super::edited::Edited;
use super::site_card::SiteCard;
use super::site_editor::SiteEditor;
use crate::feed::Feed;
use crate::widgets::sentence;

const EXTRA_SECONDS: f64 = 2.0 * 3600.0;

pub fn view(editor: SiteEditor) -> impl IntoView {
    let feed = editor.feed;
    let calendar = editor.edited(SiteSetting::Calendar, |setting| match setting {
        SiteSetting::Calendar(calendar) => calendar,
        _ => CalendarSettings::default(),
    });
    let today = Memo::new(move |_| feed.today());
    let now = Memo::new(move |_| Some(feed.now().local(&feed.zone.read())));
    let parts = Memo::new(move |_| {
        let place = editor.place.get()?;
        feed.catalog.read().calendar_parts.get(place).copied()
    });
    let parts = Signal::derive(move || parts.get().unwrap_or_default());
    view! {
        <SiteCard editor title=editor.name.get_value()>
            <Show when=move || parts.get().has_periods()>
                <Outlook editor />
            </Show>
            <p class="next-value">{move || describe_next_value(editor)}</p>
            <CalendarEditor calendar parts today now />
            <p class="muted">{move || describe_cycles(calendar)}</p>
        </SiteCard>
    }
}

#[component]
fn Outlook(editor: SiteEditor) -> impl IntoView {
    let feed = editor.feed;
    let status = Memo::new(move |_| feed.frame.read().calendars.get(editor.place.get()?).copied());
    let shown = move || status.get().unwrap_or_default();
    let failure = RwSignal::new(None::<String>);
    let send = move |command: Command| {
        spawn_local(async move {
            let result = feed.ask(command).await;
            failure.try_set(result.err().map(|error| error.to_string()));
        });
    };
    let extend =
        move |_| send(Command::Extend { name: editor.name.get_value(), seconds: EXTRA_SECONDS });
    let end = move |_| send(Command::EndExtension { name: editor.name.get_value() });
    let is_always_on = move || shown().on && shown().next_change.is_none();
    let failure_line = move || {
        let reason = sentence(&failure.get()?);
        Some(view! {
            <p class="save-bar failed" role="alert">
                <span>
                    <strong>"That failed. "</strong>
                    {reason}
                </span>
            </p>
        })
    };
    view! {
        <div class="outlook">
            <p>
                <strong>{move || status.get().map(|status| if status.on { "On" } else { "Off" })}</strong>
                {move || status.get().map(|status| describe_next_change(feed, status))}
                <Show when=move || shown().extended_until.is_some()>
                    <span class="tag warning">"Extra time"</span>
                </Show>
            </p>
            <Show when=move || !editor.is_locked.get()>
                <button disabled=is_always_on on:click=extend>
                    "Stay on for two more hours"
                </button>
                <Show when=move || shown().extended_until.is_some()>
                    <button on:click=end>"End the extra time"</button>
                </Show>
            </Show>
        </div>
        {failure_line}
    }
}

fn describe_next_change(feed: Feed, status: CalendarStatus) -> String {
    match status.next_change {
        Some(time) => format!(" until {} ", describe_moment(feed, time)),
        None => ", with no change in sight ".to_owned(),
    }
}

fn describe_next_value(editor: SiteEditor) -> Option<String> {
    let next = editor.feed.frame.read().calendars.get(editor.place.get()?)?.next_value?;
    let moment = describe_moment(editor.feed, next.time);
    Some(format!("It is next set to {} at {moment}.", number::exact(next.value)))
}

/// As briefly as leaves no doubt of the day.
fn describe_moment(feed: Feed, time: WallTime) -> String {
    let date = time.local(&feed.zone.read()).date();
    let format = match date.duration_since(feed.today()).as_hours() / 24 {
        0 => "%H:%M today",
        1 => "%H:%M tomorrow",
        2..7 => "%H:%M on %A",
        _ => "%H:%M on %-d %B %Y",
    };
    feed.format_time(time, format)
}

/// Cycles are the engineer's, so they are only told of.
fn describe_cycles(calendar: Edited<CalendarSettings>) -> Option<String> {
    let cycles = calendar.value.read().cycles.clone();
    if cycles.is_empty() {
        return None;
    }
    let alone = CalendarSettings { cycles, keeps_holidays: true, ..CalendarSettings::default() };
    Some(format!(
        "It is also on for {}.",
        SiteSetting::Calendar(alone).to_string().trim_matches(['[', ']'])
    ))
}
