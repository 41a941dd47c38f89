//! The console's filters. They stay as they are from one tab to the next.

use leptos::prelude::*;
use plantroom_core::app::Priority;
use plantroom_core::time::{Micros, WallTime};

use crate::feed::Feed;

const PRIORITIES: [(&str, Priority); 3] = [
    ("Any priority", Priority::Low),
    ("Medium and up", Priority::Medium),
    ("High only", Priority::High),
];
/// Each label and its days.
const PERIODS: [(&str, Option<u64>); 4] =
    [("1 day", Some(1)), ("7 days", Some(7)), ("31 days", Some(31)), ("All", None)];
/// The start of a period moves on in such steps, and a gateway is then asked again.
const PERIOD_STEP_MS: i64 = 600_000;

#[derive(Clone, Copy)]
pub struct Filter {
    search: RwSignal<String>,
    /// A place in `PRIORITIES`.
    priority: RwSignal<usize>,
    /// A place in `PERIODS`.
    period: RwSignal<usize>,
}

impl Filter {
    pub fn new() -> Self {
        Self { search: RwSignal::default(), priority: RwSignal::new(0), period: RwSignal::new(2) }
    }

    /// Whether it hides anything but by time.
    pub fn is_narrowed(self) -> bool {
        self.priority.get() > 0 || !self.search.read().trim().is_empty()
    }

    /// Whether an alarm passes, of which `texts` are all that is said.
    pub fn passes(self, priority: Priority, texts: &[&str]) -> bool {
        let (_, lowest) = PRIORITIES[self.priority.get()];
        let search = self.search.read().trim().to_lowercase();
        priority >= lowest && texts.iter().any(|text| text.to_lowercase().contains(&search))
    }

    /// When the chosen period begins, if it has a beginning.
    pub fn period_start(self, feed: Feed) -> Memo<Option<WallTime>> {
        Memo::new(move |_| {
            let (_, days) = PERIODS[self.period.get()];
            let now = WallTime(feed.now().0 / PERIOD_STEP_MS * PERIOD_STEP_MS);
            Some(now - Micros::seconds(days? * 86_400))
        })
    }

    pub fn fields(self) -> impl IntoView {
        view! {
            <input type="search" placeholder="Search" aria-label="Search the alarms" bind:value=self.search />
            {choice("Priority", PRIORITIES.map(|(label, _)| label).into(), self.priority)}
        }
    }

    pub fn period_field(self) -> impl IntoView {
        choice("Period", PERIODS.map(|(label, _)| label).into(), self.period)
    }
}

fn choice(label: &'static str, options: Vec<&'static str>, chosen: RwSignal<usize>) -> AnyView {
    let option = |(place, text): (usize, &&'static str)| {
        let is_chosen = place == chosen.get_untracked();
        view! { <option selected=is_chosen>{*text}</option> }
    };
    let listed = options.iter().enumerate().map(option).collect_view();
    let choose = move |event| {
        let text = event_target_value(&event);
        chosen.set(options.iter().position(|option| *option == text).unwrap_or_default());
    };
    view! {
        <select aria-label=label on:change=choose>
            {listed}
        </select>
    }
    .into_any()
}
