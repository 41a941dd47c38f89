//! The chart of the values that the user has picked.

use leptos::prelude::*;

use crate::feed::{Feed, Freshness};
use crate::widgets::{Chart, Series, colour};

const WINDOWS: [(f64, &str); 5] = [
    (f64::INFINITY, "Everything"),
    (300.0, "5 minutes"),
    (3600.0, "1 hour"),
    (86_400.0, "1 day"),
    (604_800.0, "1 week"),
];

#[component]
pub fn Trend(feed: Feed) -> impl IntoView {
    let window = RwSignal::new(f64::INFINITY);
    let plotted = Memo::new(move |_| {
        let points = feed.catalog.with(|catalog| catalog.points.clone());
        let series = |(index, point): (usize, plantroom_core::protocol::PointInfo)| {
            Some((
                index,
                Series {
                    colour: colour_of(feed, &point.name)?,
                    label: point.name,
                    unit: point.presentation.unit,
                    has_band: false,
                },
            ))
        };
        points.into_iter().enumerate().filter_map(series).unzip::<_, _, Vec<_>, Vec<_>>()
    });
    let series = Memo::new(move |_| plotted.get().1);
    let timezone = Memo::new(move |_| feed.catalog.with(|catalog| catalog.timezone.clone()));
    let data = move || {
        feed.frame.track();
        let mut columns = feed.history.read_value().window(
            window.get(),
            feed.rewound_to.get(),
            &plotted.read().0,
        );
        match columns[0][..] {
            // One moment alone would get an axis of years.
            [only] => columns.iter_mut().enumerate().for_each(|(index, column)| {
                column.push(if index == 0 { only + 60.0 } else { f64::NAN })
            }),
            // A simulation's first frame is from before its first tick.
            [_, _, _, ..] if feed.freshness.get() == Freshness::Simulated => {
                columns.iter_mut().for_each(|column| _ = column.remove(0))
            }
            _ => {}
        }
        columns
    };
    let hint = Memo::new(move |_| {
        let has_run = feed.frame.with(|frame| frame.speed != Some(0.0))
            || feed.history.read_value().has_line();
        match series.read().is_empty() {
            true => "Tick the box beside a value to plot it.",
            false if !has_run => "Press Run to start the simulation.",
            false => "",
        }
    });
    view! {
        <div class="trend">
            <Chart series=series timezone=timezone data=data />
            <p class="overlay">{hint}</p>
            <select class="small tab-tool" aria-label="Time span" on:change=move |event| window.set(event_target_value(&event).parse().unwrap_or(f64::INFINITY))>
                {WINDOWS.map(|(seconds, label)| view! { <option value=seconds.to_string()>{label}</option> })}
            </select>
        </div>
    }
}

/// None where the value is not plotted.
pub fn colour_of(feed: Feed, name: &str) -> Option<&'static str> {
    feed.plotted.with(|plotted| plotted.iter().position(|plotted| plotted == name)).map(colour)
}
