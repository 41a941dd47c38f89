//! The Trend tab: a chart of the values that the user has picked, from the frames this page has seen.

use std::time::Duration;

use leptos::prelude::*;

use crate::feed::Feed;
use crate::live::{series_of, trend_colour};
use crate::widgets::{Chart, Series};

const DELAY_AFTER_A_RUN: Duration = Duration::from_millis(50);

/// Each choice's seconds and label.
const WINDOWS: [(f64, &str); 5] = [
    (f64::INFINITY, "Everything"),
    (300.0, "5 minutes"),
    (3600.0, "1 hour"),
    (86_400.0, "1 day"),
    (604_800.0, "1 week"),
];

/// The values on the chart. The two lists are in the same order.
#[derive(Default, PartialEq)]
struct Plotted {
    indexes: Vec<usize>,
    series: Vec<Series>,
}

/// In the simulator's past, the chart ends at the moment on show.
#[component]
pub fn Trend(feed: Feed) -> impl IntoView {
    let seconds = RwSignal::new(f64::INFINITY);
    let plotted = Memo::new(move |_| plotted(feed));
    let series = Memo::new(move |_| plotted.read().series.clone());
    let timezone = Memo::new(move |_| feed.timezone());
    let new_samples = new_samples(feed);
    let data = move || {
        new_samples.track();
        chart_data(feed, seconds.get(), &plotted.read().indexes)
    };
    let hint = Memo::new(move |_| {
        let has_run = feed.frame.read().speed != Some(0.0) || feed.history.read_value().has_line();
        if series.read().is_empty() {
            "Tick the box beside a value to plot it."
        } else if !has_run {
            "Press Run to start the simulation."
        } else {
            ""
        }
    });
    let choose =
        move |event| seconds.set(event_target_value(&event).parse().unwrap_or(f64::INFINITY));
    let option = |(seconds, label): (f64, &'static str)| {
        view! { <option value=seconds.to_string()>{label}</option> }
    };
    view! {
        <div class="trend">
            <Chart series timezone data />
            <p class="overlay">{hint}</p>
            <select class="small tab-tool" aria-label="Time span" on:change=choose>
                {WINDOWS.map(option)}
            </select>
        </div>
    }
}

/// It follows every frame. The chart is the slowest thing to draw, so after the frame that ends a run it lets the rest
/// of the window answer first.
fn new_samples(feed: Feed) -> ArcTrigger {
    let trigger = ArcTrigger::new();
    let notified = trigger.clone();
    Effect::new(move |was_running: Option<bool>| {
        let is_running = feed.frame.read().speed != Some(0.0);
        if was_running == Some(true) && !is_running {
            let notified = notified.clone();
            request_animation_frame(move || {
                set_timeout(move || notified.notify(), DELAY_AFTER_A_RUN)
            });
        } else {
            notified.notify();
        }
        is_running
    });
    trigger
}

fn plotted(feed: Feed) -> Plotted {
    let mut plotted = Plotted::default();
    for point in feed.points() {
        if let Some(colour) = trend_colour(feed, &point.info.name) {
            plotted.indexes.push(point.index);
            plotted.series.push(series_of(point.info, colour));
        }
    }
    plotted
}

fn chart_data(feed: Feed, seconds: f64, indexes: &[usize]) -> Vec<Vec<f64>> {
    let mut columns = feed.history.read_value().window(seconds, feed.rewound_to.get(), indexes);
    let times = &mut columns[0];
    if let [only_time] = times[..] {
        // One moment alone would get an axis of years.
        times.push(only_time + 60.0);
        for values in &mut columns[1..] {
            values.push(f64::NAN);
        }
    } else if times.len() > 2 && feed.is_simulated() {
        // A simulation's first frame is from before its first tick.
        for column in &mut columns {
            column.remove(0);
        }
    }
    columns
}
