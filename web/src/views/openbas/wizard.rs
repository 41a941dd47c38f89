//! Choose an application, answer its questions, and get a project.

use leptos::prelude::*;
use plantroom_core::openbas::wizard::{
    self, Answers, Application, Point, Question, QuestionKind, SENSORS,
};

use crate::ide::Ide;
use crate::widgets::{Choice, Field, Form};

pub fn start_wizard(ide: Ide) {
    ide.dialogs.open(move || {
        let (applications, chosen) = (wizard::applications(), RwSignal::new(0));
        let card = |(index, application): (usize, &Application)| {
            view! {
                <label>
                    <input type="radio" name="application" checked=index == 0 on:change=move |_| chosen.set(index) />
                    <span><strong>{application.title.clone()}</strong><span class="muted">{application.summary.clone()}</span></span>
                </label>
            }
        };
        let cards = applications.iter().enumerate().map(card).collect_view();
        let next = move || {
            let application = applications[chosen.get_untracked()].clone();
            ide.dialogs.open_next(move || questions(ide, application.clone()));
            std::future::ready(Ok(()))
        };
        view! { <Form title="New OpenBAS application" action="Next" class="wizard" on_submit=next><div class="applications">{cards}</div></Form> }
    });
}

fn questions(ide: Ide, application: Application) -> impl IntoView {
    let values: Vec<_> = application
        .questions
        .iter()
        .map(|question| (question.clone(), RwSignal::new(question.default.clone())))
        .collect();
    let (title, application, values) =
        (application.title.clone(), StoredValue::new(application), StoredValue::new(values));
    let applies = move |question: &Question| {
        question.unless.as_ref().is_none_or(|(key, pointless)| {
            values
                .read_value()
                .iter()
                .all(|(other, value)| other.key != *key || *value.read() != *pointless)
        })
    };
    let answers = Memo::new(move |_| {
        values
            .read_value()
            .iter()
            .filter(|(question, _)| applies(question))
            .map(|(question, value)| (question.key.clone(), value.get()))
            .collect::<Answers>()
    });
    // While an answer is half typed, the list stays as it was.
    let points = Memo::new(move |old: Option<&Vec<Point>>| {
        application
            .read_value()
            .terminals(&answers.read())
            .unwrap_or_else(|_| old.cloned().unwrap_or_default())
    });
    let for_points = StoredValue::new(Answers::new());
    let create = move || async move {
        let (mut answers, points) = (answers.get_untracked(), points.get_untracked());
        answers.extend(for_points.get_value().into_iter().filter(|(key, answer)| {
            !answer.trim().is_empty()
                && points.iter().any(|point| key.split('.').nth(1) == Some(&point.name))
        }));
        ide.workspace.create(application.read_value().project(&answers)?);
        Ok(())
    };
    let mut groups: Vec<String> = Vec::new();
    for (question, _) in values.read_value().iter() {
        groups.extend((!groups.contains(&question.group)).then(|| question.group.clone()));
    }
    let group = move |name: String| {
        let field = move |(question, value): (Question, RwSignal<String>)| {
            let shown = question.clone();
            view! { <Show when=move || applies(&question)>{field(&shown, value)}</Show> }
        };
        let fields = values
            .get_value()
            .into_iter()
            .filter(|(question, _)| question.group == name)
            .map(field)
            .collect_view();
        view! { <fieldset><legend>{name}</legend><div class="fields four">{fields}</div></fieldset> }
    };
    view! {
        <Form title=title action="Create" class="wizard" on_submit=create>
            <div class="questions">
                {groups.into_iter().map(group).collect_view()}
                <fieldset hidden=move || points.read().is_empty()>
                    <legend>"Inputs and outputs"</legend>
                    <table class="rows"><tbody>{move || points.get().into_iter().map(|point| point_row(point, for_points)).collect_view()}</tbody></table>
                </fieldset>
            </div>
        </Form>
    }
}

fn field(question: &Question, value: RwSignal<String>) -> AnyView {
    let label = question.label.clone();
    match &question.kind {
        QuestionKind::Choice(choices) => {
            view! { <Choice label=label value=value options=choices.clone() /> }.into_any()
        }
        QuestionKind::Time => view! { <Field label=label value=value kind="time" /> }.into_any(),
        QuestionKind::Days => {
            let day = |(index, (letter, name)): (usize, (char, &'static str))| {
                let is_on = move || value.read().chars().nth(index) == Some(letter);
                let toggle = move |_| {
                    value.set(
                        value
                            .get_untracked()
                            .chars()
                            .enumerate()
                            .map(|(place, old)| {
                                if place != index {
                                    old
                                } else if old == letter {
                                    '-'
                                } else {
                                    letter
                                }
                            })
                            .collect(),
                    )
                };
                view! { <button type="button" aria-label=name title=name aria-pressed=move || is_on().to_string() on:click=toggle>{letter}</button> }
            };
            let names = [
                "Monday",
                "Tuesday",
                "Wednesday",
                "Thursday",
                "Friday",
                "Saturday",
                "Sunday",
                "Holidays",
            ];
            view! { <div class="field"><span>{label}</span><div class="segments days">{"MTWTFSSH".chars().zip(names).enumerate().map(day).collect_view()}</div></div> }.into_any()
        }
        _ => view! { <Field label=label value=value /> }.into_any(),
    }
}

fn point_row(point: Point, answers: StoredValue<Answers>) -> impl IntoView {
    let [name_key, sensor_key] = ["name", "sensor"].map(|what| format!("{what}.{}", point.name));
    let given = |key: &String| answers.read_value().get(key).cloned();
    let (name, sensor) = (
        given(&name_key).unwrap_or(point.name.clone()),
        point.sensor.map(|usual| given(&sensor_key).unwrap_or(usual.to_string())),
    );
    let note = move |key: String| {
        move |event: leptos::ev::Event| {
            drop(answers.write_value().insert(key.clone(), event_target_value(&event)))
        }
    };
    let sensors = sensor.map(|chosen| {
        let options = SENSORS.iter().enumerate().map(|(number, label)| view! { <option value=number selected=number.to_string() == chosen>{*label}</option> });
        view! { <select aria-label=format!("Sensor of {}", point.object) on:change=note(sensor_key)>{options.collect_view()}</select> }
    });
    view! {
        <tr>
            <th scope="row"><code>{point.object.clone()}</code></th>
            <td><input aria-label=format!("Name of {}", point.object) spellcheck="false" value=name on:input=note(name_key) /></td>
            <td class="muted">{point.description}</td>
            <td>{sensors}</td>
        </tr>
    }
}
