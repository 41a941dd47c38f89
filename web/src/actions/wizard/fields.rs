//! The wizard's fields: one for each kind of question, and a row for each input or output.

use leptos::ev::Event;
use leptos::prelude::*;
use plantroom_core::openbas::wizard::{Answers, Point, Question, QuestionKind, SENSORS};

use crate::widgets::{ChoiceField, TextField};

/// An answer about days has one character for each of these: its letter, or a dash where it is off.
const DAYS: [(char, &str); 8] = [
    ('M', "Monday"),
    ('T', "Tuesday"),
    ('W', "Wednesday"),
    ('T', "Thursday"),
    ('F', "Friday"),
    ('S', "Saturday"),
    ('S', "Sunday"),
    ('H', "Holidays"),
];

/// Every answer is kept as text, whatever its field looks like. The core reads and judges it.
pub fn question_field(question: &Question, value: RwSignal<String>) -> AnyView {
    let label = question.label.clone();
    match &question.kind {
        QuestionKind::Choice(choices) => {
            view! { <ChoiceField label value options=choices.clone() /> }.into_any()
        }
        QuestionKind::Time => view! { <TextField label value kind="time" /> }.into_any(),
        QuestionKind::Days => view! { <DaysField label value /> }.into_any(),
        _ => view! { <TextField label value /> }.into_any(),
    }
}

/// Lets the user name a point and choose its sensor. Only what is changed goes into `answers`.
#[component]
pub fn PointRow(point: Point, answers: StoredValue<Answers>) -> impl IntoView {
    let name_key = format!("name.{}", point.name);
    let sensor_key = format!("sensor.{}", point.name);
    let given = |key: &String| answers.read_value().get(key).cloned();
    let name = given(&name_key).unwrap_or(point.name.clone());
    let sensor = point.sensor.map(|usual| given(&sensor_key).unwrap_or(usual.to_string()));
    let note_as = move |key: String| {
        move |event: Event| {
            answers.write_value().insert(key.clone(), event_target_value(&event));
        }
    };
    let sensor_choice = sensor.map(|chosen| {
        let label = format!("Sensor of {}", point.object);
        view! {
            <select aria-label=label on:change=note_as(sensor_key)>
                {sensor_options(&chosen)}
            </select>
        }
    });
    let name_label = format!("Name of {}", point.object);
    view! {
        <tr>
            <th scope="row">
                <code>{point.object}</code>
            </th>
            <td>
                <input aria-label=name_label spellcheck="false" value=name on:input=note_as(name_key) />
            </td>
            <td class="muted">{point.description}</td>
            <td>{sensor_choice}</td>
        </tr>
    }
}

fn sensor_options(chosen: &str) -> impl IntoView + use<> {
    let option = |(number, &label): (usize, &&'static str)| {
        let is_chosen = number.to_string() == chosen;
        view! {
            <option value=number selected=is_chosen>
                {label}
            </option>
        }
    };
    SENSORS.iter().enumerate().map(option).collect_view()
}

#[component]
fn DaysField(label: String, value: RwSignal<String>) -> impl IntoView {
    let buttons = (0..DAYS.len()).map(|day| day_button(day, value)).collect_view();
    view! {
        <div class="field">
            <span>{label}</span>
            <div class="segments days">{buttons}</div>
        </div>
    }
}

fn day_button(day: usize, value: RwSignal<String>) -> impl IntoView {
    let (letter, name) = DAYS[day];
    let is_on = move || value.read().chars().nth(day) == Some(letter);
    let toggle = move |_| {
        let mut marks: Vec<char> = value.read_untracked().chars().collect();
        if let Some(mark) = marks.get_mut(day) {
            *mark = if *mark == letter { '-' } else { letter };
        }
        value.set(String::from_iter(marks));
    };
    view! {
        <button type="button" aria-label=name title=name aria-pressed=move || is_on().to_string() on:click=toggle>
            {letter}
        </button>
    }
}
