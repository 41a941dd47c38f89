//! The Schedules page: a target's calendars, holidays and curves, which are changed there with no push.

use leptos::prelude::*;
use plantroom_core::app::SiteSettingKind;

use super::page::{OperatorPage, Page};
use crate::feed::Feed;
use crate::schedules::site_card;
use crate::widgets::{Icon, tab_button};
use crate::workspace::PageId;

pub const PAGE: Page = Page {
    id: PageId("schedules"),
    label: "Schedules",
    symbol: Icon::Calendar,
    help: "schedules.md#the-schedules-page",
    has_dock: false,
    is_for_gateway: false,
    view: |ide| view! { <SchedulesPage feed=ide.feed() /> }.into_any(),
};

pub const OPERATOR_PAGE: OperatorPage = OperatorPage {
    id: PAGE.id,
    label: PAGE.label,
    symbol: PAGE.symbol,
    is_offered: |feed| !offered_tabs(feed).is_empty(),
    badge: Some(|feed| unsaved_count(feed, &TABS.map(|(kind, _)| kind))),
    view: |feed| view! { <SchedulesPage feed /> }.into_any(),
};

type Tab = (SiteSettingKind, &'static str);

const TABS: [Tab; 3] = [
    (SiteSettingKind::Calendar, "Calendars"),
    (SiteSettingKind::Holidays, "Holidays"),
    (SiteSettingKind::Curve, "Curves"),
];

#[component]
fn SchedulesPage(feed: Feed) -> impl IntoView {
    let offered = Memo::new(move |_| offered_tabs(feed));
    // It opens where something is not saved yet.
    let unsaved = feed.drafts.0.read_untracked().last().map(|draft| draft.setting.kind());
    let chosen = RwSignal::new(unsaved);
    let shown = Memo::new(move |_| {
        let kinds: Vec<_> = offered.get().into_iter().map(|(kind, _)| kind).collect();
        chosen.get().filter(|kind| kinds.contains(kind)).or(kinds.first().copied())
    });
    let tab = move |(kind, label): Tab| {
        let label = (label, unsaved_count(feed, &[kind]));
        tab_button(label, move || shown.get() == Some(kind), move || chosen.set(Some(kind)))
    };
    // A memo, so that a push which leaves the names alone leaves the cards alone.
    let listed = Memo::new(move |_| shown.get().map(|kind| (kind, names_of(feed, kind))));
    let content = move || {
        let Some((kind, names)) = listed.get() else {
            return view! { <p class="empty">"No calendars or curves run here."</p> }.into_any();
        };
        let cards = names.into_iter().map(|name| site_card(feed, kind, name)).collect_view();
        view! { <div class="site-cards">{cards}</div> }.into_any()
    };
    view! {
        <div class="page fed">
            <header hidden=move || offered.read().is_empty()>
                <div role="tablist">{move || offered.get().into_iter().map(tab).collect_view()}</div>
            </header>
            {content}
        </div>
    }
}

/// The holidays mean nothing without a calendar.
fn offered_tabs(feed: Feed) -> Vec<Tab> {
    let has_content = |&(kind, _): &Tab| {
        let needed =
            if kind == SiteSettingKind::Holidays { SiteSettingKind::Calendar } else { kind };
        !names_of(feed, needed).is_empty()
    };
    TABS.into_iter().filter(has_content).collect()
}

fn names_of(feed: Feed, kind: SiteSettingKind) -> Vec<String> {
    let settings = &feed.catalog.read().site_settings;
    settings
        .iter()
        .filter(|named| named.setting.kind() == kind)
        .map(|named| named.name.clone())
        .collect()
}

/// Nothing while all of those kinds are saved.
fn unsaved_count(feed: Feed, kinds: &[SiteSettingKind]) -> AnyView {
    let kinds = kinds.to_vec();
    let badge = move || {
        let drafts = feed.drafts.0.read();
        let count = drafts.iter().filter(|draft| kinds.contains(&draft.setting.kind())).count();
        (count > 0).then(|| {
            view! {
                <span class="count warning" title="Not saved yet">
                    {count}
                </span>
            }
        })
    };
    badge.into_any()
}
