//! The resources page: an editor for each kind of thing that the project file sets up.

mod calendars;
mod curves;
pub mod forms;
mod messages;
pub mod rows_form;
mod summaries;

use leptos::prelude::*;
use plantroom_core::app::{App, Channel, Presentation, Priority};
use plantroom_core::image::Image;
use plantroom_core::runtime::describe_alarm;
use plantroom_core::suggest::name_of;

use crate::ide::Ide;
use crate::widgets::{Icon, IconButton};

const KINDS: [&str; 7] =
    ["Channels", "Parameters", "Alarms", "Curves", "Calendars", "Summaries", "Messages"];
const MAX_ROWS: usize = 300;

/// The project as it last compiled.
#[derive(Clone, Copy)]
struct Compiled(Memo<Option<Image>>);

impl Compiled {
    fn with<T: Default>(self, read: impl FnOnce(&App) -> T) -> T {
        self.0.with(|image| image.as_ref().map(|image| read(image.app()))).unwrap_or_default()
    }
}

#[component]
pub fn Resources() -> impl IntoView {
    let ide = Ide::get();
    let (kind, filter) = (ide.workspace.resource_kind, RwSignal::new(String::new()));
    let compiled = Compiled(Memo::new(move |_| {
        ide.workspace.checked.with(|checked| checked.simulated.clone())
    }));
    let blocks = Memo::new(move |_| ide.workspace.survey.read().standard_blocks());
    let tab = move |name: &'static str| view! { <button role="tab" aria-selected=move || (kind.get() == name).to_string() on:click=move |_| kind.set(name)>{name}</button> };
    let list = move |rows: fn(&App) -> Vec<(String, String)>, edit: fn(Ide, &str)| {
        let row = move |(name, settings): (String, String)| {
            let edited = name.clone();
            view! {
                <tr>
                    <th scope="row">{name.clone()}</th>
                    <td class="wide muted">{settings}</td>
                    <td><IconButton symbol=Icon::Pencil label=format!("Edit {name}") on_click=move || edit(ide, &edited) /></td>
                </tr>
            }
        };
        let matching = Memo::new(move |_| {
            compiled
                .with(rows)
                .into_iter()
                .filter(|(name, _)| name.to_lowercase().contains(&filter.read().to_lowercase()))
                .filter(|(name, _)| {
                    !filter.read().is_empty() || !super::values::is_pin(&blocks.read(), name)
                })
                .collect::<Vec<_>>()
        });
        let note = move || match matching.read().len() {
            0 => "There are none. A program declares them.".to_owned(),
            count if count > MAX_ROWS => {
                format!("{} more. Use the filter to find them.", count - MAX_ROWS)
            }
            _ => String::new(),
        };
        view! {
            <input class="small" type="search" placeholder="Filter" aria-label="Filter resources" bind:value=filter />
            <table class="list"><tbody>{move || matching.get().into_iter().take(MAX_ROWS).map(row).collect_view()}</tbody></table>
            <p class="empty">{note}</p>
        }
        .into_any()
    };
    let has_errors = Memo::new(move |_| compiled.0.read().is_none());
    view! {
        <div class="page">
            <header><div role="tablist">{KINDS.map(tab)}</div></header>
            {move || match kind.get() {
                _ if has_errors.get() => view! { <p class="empty">"Mend the project's errors to edit its resources."</p> }.into_any(),
                "Channels" => list(|app| app.channels.iter().map(|channel| (channel.name.clone(), describe_channel(channel))).collect(), forms::channel),
                "Parameters" => list(parameters, forms::parameter),
                "Alarms" => list(alarms, forms::alarm),
                "Curves" => curves::view(ide, compiled).into_any(),
                "Calendars" => calendars::view(ide, compiled).into_any(),
                "Messages" => messages::view(ide).into_any(),
                _ => summaries::view(ide, compiled).into_any(),
            }}
        </div>
    }
}

fn parameters(app: &App) -> Vec<(String, String)> {
    let describe = |settings: &plantroom_core::app::ParameterSettings| {
        join(
            &settings.presentation,
            [Some(settings.value.to_string()), Some(settings.range.to_string())],
        )
    };
    app.parameters
        .iter()
        .map(|parameter| (parameter.name.clone(), describe(&parameter.settings)))
        .collect()
}

fn alarms(app: &App) -> Vec<(String, String)> {
    let describe = |settings: &plantroom_core::app::AlarmSettings| {
        format!(
            "{} · after {} · {} priority",
            describe_alarm(settings),
            settings.on_delay,
            name_of(&Priority::NAMES, settings.priority)
        )
    };
    app.alarms.iter().map(|alarm| (alarm.name.clone(), describe(&alarm.settings))).collect()
}

fn describe_channel(channel: &Channel) -> String {
    let settings = &channel.settings;
    let flags = [
        (settings.maths.is_some(), "maths"),
        (channel.is_recorded(), "recorded"),
        (settings.persistent, "persistent"),
        (settings.manual_override, "may be overridden"),
    ];
    let scaled = ((settings.scale, settings.offset) != (1.0, 0.0))
        .then(|| format!("× {} + {}", settings.scale, settings.offset));
    let safe = settings.safe.map(|safe| format!("safe at {safe}"));
    join(
        &settings.presentation,
        [scaled, safe]
            .into_iter()
            .chain(flags.map(|(is_set, word)| is_set.then(|| word.to_owned()))),
    )
}

fn join(presentation: &Presentation, facts: impl IntoIterator<Item = Option<String>>) -> String {
    let all = [presentation.description.clone(), presentation.unit.clone()]
        .into_iter()
        .chain(facts.into_iter().flatten());
    all.filter(|fact| !fact.is_empty()).collect::<Vec<_>>().join(" · ")
}
