//! The fields in which the user says what a list leaves open.

use leptos::prelude::*;
use plantroom_core::bus::import::{FactorUse, Numbering};
use plantroom_core::bus::modbus::Table;
use plantroom_core::bus::{NumberType, Order};
use plantroom_core::number;
use plantroom_core::suggest::choice_named;

use super::state::Import;
use crate::widgets::{ChoiceField, names_of};

const NUMBERINGS: [(Numbering, &str); 3] = [
    (Numbering::ZeroBased, "0-based: as they go on the wire"),
    (Numbering::OneBased, "1-based: the first register is 1"),
    (Numbering::Modicon, "4xxxx: 40001 is the first holding register"),
];

/// A column of descriptions that is taken for types must not fill the dialog with fields.
const MAX_TYPE_FIELDS: usize = 12;

/// The table and the byte order of the rows that name none.
pub fn defaults(import: Import) -> impl IntoView {
    let tables = [vec![String::new()], names_of(&Table::NAMES)].concat();
    let orders = [vec![String::new(), "the device's".to_owned()], names_of(&Order::NAMES)].concat();
    view! {
        <ChoiceField label="Table, where none is named" value=import.table options=tables placeholder="Not chosen" />
        <ChoiceField label="Byte order" value=import.order options=orders placeholder="Not chosen" />
    }
}

pub fn numbering(import: Import) -> impl IntoView {
    let radio = |(choice, label): (Numbering, &'static str)| {
        view! {
            <label>
                <input type="radio" name="numbering" on:change=move |_| import.numbering.set(Some(choice)) />
                {label}
            </label>
        }
    };
    view! {
        <fieldset>
            <legend>"How does the list number its registers?"</legend>
            {NUMBERINGS.map(radio)}
        </fieldset>
    }
}

/// Only for a list whose factors may multiply or divide.
pub fn factor(import: Import) -> impl IntoView {
    let example = Memo::new(move |_| {
        let open = import.open_factors.read();
        let entry = &open.first()?.multiplied;
        Some((entry.name.clone(), number::exact(entry.scale)))
    });
    move || {
        let (name, factor) = example.get()?;
        let radio = |(choice, verb, sign): (FactorUse, &str, &str)| {
            let is_chosen = import.answers.read_untracked().factor == Some(choice);
            let choose = move |_| import.answers.update(|answers| answers.factor = Some(choice));
            view! {
                <label>
                    <input type="radio" name="factor" checked=is_chosen on:change=choose />
                    {format!("{verb}: {name} is its register {sign} {factor}")}
                </label>
            }
        };
        let ways = [(FactorUse::Multiply, "Multiply", "×"), (FactorUse::Divide, "Divide", "÷")];
        Some(view! {
            <fieldset>
                <legend>"Do the list's factors multiply or divide?"</legend>
                {ways.map(radio)}
            </fieldset>
        })
    }
}

/// A field for each of the list's words for a type that is not clear.
pub fn types(import: Import) -> impl IntoView {
    let words = Memo::new(move |_| {
        let mut words = import.preview.read().unclear_types();
        words.extend(import.answers.read().types.keys().cloned());
        words
    });
    move || {
        let words = words.get();
        if words.is_empty() {
            return None;
        }
        let fields = words.into_iter().take(MAX_TYPE_FIELDS).map(|word| type_field(import, word));
        Some(view! {
            <fieldset>
                <legend>"What do these types stand for?"</legend>
                <div class="column-choices">{fields.collect_view()}</div>
            </fieldset>
        })
    }
}

fn type_field(import: Import, word: String) -> impl IntoView {
    let label = format!("Type {word}");
    let known = import.answers.read_untracked().types.get(&word).map(|number| number.into_str());
    let value = RwSignal::new(known.unwrap_or_default().to_owned());
    let follow = move |name: &String, _: Option<&String>, _: Option<()>| {
        import.answers.update(|answers| {
            answers.types.remove(&word);
            if let Ok(number) = choice_named(&NumberType::NAMES, name) {
                answers.types.insert(word.clone(), number);
            }
        });
    };
    Effect::watch(move || value.get(), follow, false);
    let options = [vec![String::new()], names_of(&NumberType::NAMES)].concat();
    view! { <ChoiceField label value options placeholder="Not chosen" /> }
}
