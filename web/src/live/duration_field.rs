//! The choice of how long an override or a shelving lasts, made to be picked with a finger.

use leptos::prelude::*;
use plantroom_core::time::Micros;

use crate::widgets::ChoiceField;

const DURATIONS: [(&str, Micros); 6] = [
    ("15 minutes", Micros::seconds(15 * 60)),
    ("1 hour", Micros::seconds(3600)),
    ("4 hours", Micros::seconds(4 * 3600)),
    ("8 hours", Micros::seconds(8 * 3600)),
    ("1 day", Micros::seconds(86_400)),
    ("1 week", Micros::seconds(7 * 86_400)),
];

/// The label of the duration that is chosen.
#[derive(Clone, Copy)]
pub struct DurationChoice(RwSignal<String>);

impl DurationChoice {
    /// It starts at an hour.
    pub fn new() -> Self {
        let (label, _) = DURATIONS[1];
        Self(RwSignal::new(label.to_owned()))
    }

    /// None for the choice that has no end.
    pub fn seconds(self) -> Option<f64> {
        let chosen = self.0.get_untracked();
        let (_, duration) = DURATIONS.into_iter().find(|(label, _)| *label == chosen)?;
        Some(duration.as_seconds())
    }

    /// `endless` labels one more choice, which has no end.
    pub fn field(self, endless: Option<&'static str>) -> impl IntoView {
        let labels = DURATIONS.into_iter().map(|(label, _)| label).chain(endless);
        let options = labels.map(str::to_owned).collect();
        view! { <ChoiceField label="For" value=self.0 options /> }
    }
}
