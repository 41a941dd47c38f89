//! A time chart that follows its signals and the size of its pane.

use leptos::prelude::*;

use super::plot::{Plot, Series};
use super::resize::on_resize;

/// `data` is the times in seconds, then a column for each series, with NaN for a gap.
#[component]
pub fn Chart(
    #[prop(into)] series: Signal<Vec<Series>>,
    #[prop(into)] timezone: Signal<String>,
    data: impl Fn() -> Vec<Vec<f64>> + 'static,
    /// Gets the times that the user has dragged across.
    #[prop(optional)]
    on_zoom: Option<Callback<(f64, f64)>>,
    /// A time in seconds, at which a line is drawn.
    #[prop(optional_no_strip)]
    mark: Option<f64>,
) -> impl IntoView {
    let mark_place = RwSignal::new(None);
    let frame = NodeRef::<leptos::html::Div>::new();
    let plot = RwSignal::new_local(None::<Plot>);
    // Axes are fixed when a plot is made, so other series need another plot.
    Effect::new(move || {
        let Some(element) = frame.get() else { return };
        // The old plot leaves the page before the new one is measured.
        plot.set(None);
        plot.set(Some(Plot::new(&element, &series.read(), timezone.get(), on_zoom)));
        let resized = element.clone();
        on_resize(&element, move || {
            if let Some(plot) = &*plot.read_untracked() {
                plot.fit(&resized);
            }
        });
    });
    Effect::new(move || {
        let columns = data();
        if let Some(mark) = mark {
            mark_place.set(columns.first().and_then(|times| percent_along(times, mark)));
        }
        if let Some(plot) = &*plot.read() {
            plot.show(&columns);
        }
    });
    let style = move || mark_place.get().map(|percent| format!("--mark: {percent}%"));
    view! { <div class="chart" class:marked=move || mark_place.get().is_some() style=style node_ref=frame></div> }
}

/// The time axis runs from the first of `times` to the last. None for a time that is not on it.
fn percent_along(times: &[f64], time: f64) -> Option<f64> {
    let [first, .., last] = *times else { return None };
    if time < first || time > last {
        return None;
    }
    Some((time - first) / (last - first) * 100.0)
}
