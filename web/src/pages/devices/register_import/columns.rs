//! The list's columns, each with the meaning that it is taken to have.

use leptos::prelude::*;
use plantroom_core::bus::import::Meaning;
use plantroom_core::suggest::choice_named;

use super::state::Import;
use crate::widgets::{column_choice, names_of};

pub fn columns(import: Import) -> impl IntoView {
    // A memo, so that a change of one meaning does not draw the fields again and take the focus away.
    let shapes = Memo::new(move |_| {
        let preview = import.preview.read();
        let columns = preview.columns.iter();
        columns.map(|column| (column.heading.clone(), column.sample.clone())).collect::<Vec<_>>()
    });
    let choices = move || {
        let choice = |(index, (heading, sample))| choice(import, index, heading, sample);
        shapes.get().into_iter().enumerate().map(choice).collect_view()
    };
    view! {
        <fieldset>
            <legend>"What does each column mean?"</legend>
            <div class="column-choices">{choices}</div>
        </fieldset>
    }
}

fn choice(import: Import, index: usize, heading: String, sample: String) -> AnyView {
    let chosen = Memo::new(move |_| {
        let meaning = import.preview.read().columns.get(index).map(|column| column.meaning);
        meaning.unwrap_or(Meaning::Unused).into_str().to_owned()
    });
    let choose = move |name: String| {
        if let Ok(meaning) = choice_named(&Meaning::NAMES, &name) {
            import.answers.update(|answers| answers.set_meaning(index, meaning));
        }
    };
    column_choice(heading, sample, names_of(&Meaning::NAMES), chosen, Box::new(choose))
}
