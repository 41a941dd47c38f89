//! Live values beside pins: every output's, and an input's where no wire explains it.

use leptos::prelude::*;
use plantroom_core::diagram::scene::Shape;
use plantroom_core::diagram::{Kind, Point};
use plantroom_core::runtime::Quality;

use super::state::Canvas;
use crate::feed::Feed;
use crate::live::value_text;

/// An input of the sheet that the target has a value for.
#[derive(Clone, Copy, PartialEq)]
struct LiveInput {
    index: usize,
    /// Whether nothing feeds it.
    is_free: bool,
    at: Point,
}

/// What is drawn beside an input.
#[derive(Clone, PartialEq)]
struct InputLabel {
    text: String,
    is_overridden: bool,
    at: Point,
}

/// An output's value, above the start of its wires. `name` is the value's within the sheet.
pub fn output_value(canvas: Canvas, name: String, (x, y): Point) -> impl IntoView {
    let data_name = name.clone();
    let index = Memo::new(move |_| canvas.index_of(&name));
    let text = Memo::new(move |_| describe(canvas.ide.feed(), index.get()?));
    let is_bad = Memo::new(move |_| {
        let reading = index.get().and_then(|index| canvas.ide.feed().reading(index));
        reading.is_some_and(|reading| !reading.quality.is_usable())
    });
    view! {
        <text class="live" class:bad=is_bad data-value=data_name x=x + 8 y=y - 6>
            {text}
        </text>
    }
}

/// The layer of the inputs that are overridden, or free and set to something.
#[component]
pub fn InputValues() -> impl IntoView {
    let canvas = Canvas::get();
    let inputs = Memo::new(move |_| live_inputs(canvas));
    let labels = Memo::new(move |_| {
        let feed = canvas.ide.feed();
        inputs.read().iter().filter_map(|input| input.label(feed)).collect::<Vec<_>>()
    });
    view! { <g>{move || labels.get().into_iter().map(InputLabel::view).collect_view()}</g> }
}

fn live_inputs(canvas: Canvas) -> Vec<LiveInput> {
    let mut inputs = Vec::new();
    for node in &canvas.scene.read().nodes {
        for (number, pin) in node.inputs.iter().enumerate() {
            if let Some(name) = &pin.value
                && let Some(index) = canvas.index_of(name)
            {
                inputs.push(LiveInput {
                    index,
                    is_free: pin.source.is_none(),
                    at: node.input_at(number),
                });
            }
        }
        // The diagram's own input shows its value at its output, so only an override is news.
        if node.shape == Shape::Block(Kind::Input)
            && let Some(index) = canvas.index_of(&node.name)
        {
            inputs.push(LiveInput { index, is_free: false, at: node.input_at(0) });
        }
    }
    inputs
}

impl LiveInput {
    fn label(self, feed: Feed) -> Option<InputLabel> {
        let is_overridden = feed.is_overridden(self.index);
        let is_set = self.is_free && feed.value(self.index)? != 0.0;
        if !is_overridden && !is_set {
            return None;
        }
        Some(InputLabel { text: describe(feed, self.index)?, is_overridden, at: self.at })
    }
}

impl InputLabel {
    fn view(self) -> impl IntoView {
        let (x, y) = self.at;
        let text = if self.is_overridden { format!("held {}", self.text) } else { self.text };
        view! {
            <text class="live output" class:held=self.is_overridden x=x - 8 y=y - 6>
                {text}
            </text>
        }
    }
}

fn describe(feed: Feed, index: usize) -> Option<String> {
    let catalog = feed.catalog.read();
    let mut value = feed.value(index)?;
    let info = catalog.points.get(index)?;
    // A wire has little room, so a value with no decimals of its own gets two at most.
    if info.presentation.decimals.is_none() && value.abs() >= 0.1 {
        value = (value * 100.0).round() / 100.0;
    }
    let text = value_text(info, value);
    let reading = feed.reading(index);
    Some(match reading.map(|reading| reading.quality) {
        Some(Quality::Unknown) => "unread".to_owned(),
        Some(Quality::Failed) => "failed".to_owned(),
        Some(Quality::Stale) => format!("{text} stale"),
        _ if reading.is_some_and(|reading| reading.substituted) => format!("{text} default"),
        Some(Quality::Good) | None => {
            format!("{text} {}", info.presentation.unit).trim_end().to_owned()
        }
    })
}
