//! The tabs that are plain lists: channels, parameters, alarms, wires and programs, with their settings in a line.

use leptos::prelude::*;
use plantroom_core::app::{App, Channel, Presentation, Priority, Range};
use plantroom_core::manifest::edit::Edit;
use plantroom_core::manifest::wire_defaults::source_of;
use plantroom_core::runtime::describe_alarm_cause;
use plantroom_core::suggest::name_of;

use super::compiled::CompiledApp;
use crate::differences::unpushed_tag;
use crate::forms::resources::{edit_alarm, edit_channel, edit_parameter, edit_program};
use crate::forms::{edit_wire, text_of};
use crate::ide::Ide;
use crate::live::is_block_pin;
use crate::widgets::{Icon, IconButton};

const MAX_ROWS: usize = 300;

pub const CHANNELS: Listing =
    Listing::declared("channels", |app, _| channel_rows(app), edit_channel);
pub const PARAMETERS: Listing =
    Listing::declared("parameters", |app, _| parameter_rows(app), edit_parameter);
pub const ALARMS: Listing = Listing::declared("alarms", |app, _| alarm_rows(app), edit_alarm);
pub const PROGRAMS: Listing =
    Listing::declared("programs", |app, _| program_rows(app), edit_program);
pub const WIRES: Listing = Listing {
    table: "wires",
    rows: wire_rows,
    edit: edit_wire,
    when_empty: "There is no wire from a device. Draw one on the Wiring page, and give it a default here.",
};

/// What differs from one list to the next.
#[derive(Clone, Copy)]
pub struct Listing {
    rows: fn(&App, &Edit) -> Vec<Row>,
    /// The project file's table for their settings.
    table: &'static str,
    edit: fn(Ide, &str),
    when_empty: &'static str,
}

/// A resource's full name, and its settings in a line.
#[derive(Clone, PartialEq)]
struct Row {
    name: String,
    settings: String,
}

/// A filter, and the resources of one kind that match it.
#[component]
pub fn ResourceList(app: CompiledApp, listing: Listing, filter: RwSignal<String>) -> impl IntoView {
    let ide = Ide::get();
    let blocks = Memo::new(move |_| ide.workspace.survey.read().standard_blocks());
    let matching = Memo::new(move |_| {
        let filter = filter.read().to_lowercase();
        let mut rows = app.with(|app| (listing.rows)(app, &ide.workspace.manifest()));
        if filter.is_empty() {
            // The standard blocks' pins would drown the rest, so only a search finds them.
            rows.retain(|row| !is_block_pin(&blocks.read(), &row.name));
        } else {
            rows.retain(|row| row.name.to_lowercase().contains(&filter));
        }
        rows
    });
    let rows = move || {
        matching.get().into_iter().take(MAX_ROWS).map(|row| row.view(ide, listing)).collect_view()
    };
    let note = move || match matching.read().len() {
        0 => listing.when_empty.to_owned(),
        1..=MAX_ROWS => String::new(),
        count => format!("{} more. Use the filter to find them.", count - MAX_ROWS),
    };
    view! {
        <input class="small" type="search" placeholder="Filter" aria-label="Filter resources" bind:value=filter />
        <table class="list">
            <tbody>{rows}</tbody>
        </table>
        <p class="empty">{note}</p>
    }
}

impl Listing {
    /// For what programs declare.
    const fn declared(
        table: &'static str,
        rows: fn(&App, &Edit) -> Vec<Row>,
        edit: fn(Ide, &str),
    ) -> Self {
        Self { table, rows, edit, when_empty: "There are none. A program declares them." }
    }
}

impl Row {
    fn view(self, ide: Ide, listing: Listing) -> impl IntoView {
        let label = format!("Edit {}", self.name);
        let name = self.name.clone();
        let edit = move || (listing.edit)(ide, &name);
        let own_name = self.name.clone();
        let is_unpushed = move || {
            let settings = ide.unpushed.settings.read();
            settings.iter().any(|setting| setting.is_within(&[listing.table, &own_name]))
        };
        view! {
            <tr>
                <th scope="row">{self.name}</th>
                <td class="wide muted">{self.settings}" "{unpushed_tag(is_unpushed)}</td>
                <td>
                    <IconButton symbol=Icon::Pencil label on_click=edit />
                </td>
            </tr>
        }
    }
}

fn channel_rows(app: &App) -> Vec<Row> {
    let row = |channel: &Channel| Row {
        name: channel.name.clone(),
        settings: join_facts(&channel.settings.presentation, channel_facts(channel)),
    };
    app.channels.iter().map(row).collect()
}

/// Only what differs from the defaults.
fn channel_facts(channel: &Channel) -> Vec<String> {
    let settings = &channel.settings;
    let mut facts = Vec::new();
    if settings.scale != 1.0 || settings.offset != 0.0 {
        facts.push(format!("× {} + {}", settings.scale, settings.offset));
    }
    if let Some(safe) = settings.safe {
        facts.push(format!("safe at {safe}"));
    }
    if settings.maths.is_some() {
        facts.push("maths".to_owned());
    }
    if channel.is_recorded() {
        facts.push("recorded".to_owned());
    }
    if settings.persistent {
        facts.push("persistent".to_owned());
    }
    if settings.range != Range::default() {
        facts.push(settings.range.to_string());
    }
    if settings.manual_override {
        facts.push("may be overridden".to_owned());
    }
    facts
}

fn parameter_rows(app: &App) -> Vec<Row> {
    let mut rows = Vec::new();
    for parameter in &app.parameters {
        let settings = &parameter.settings;
        let facts = vec![settings.value.to_string(), settings.range.to_string()];
        rows.push(Row {
            name: parameter.name.clone(),
            settings: join_facts(&settings.presentation, facts),
        });
    }
    rows
}

fn alarm_rows(app: &App) -> Vec<Row> {
    let mut rows = Vec::new();
    for alarm in &app.alarms {
        let condition = describe_alarm_cause(alarm);
        let delay = alarm.settings.on_delay;
        let priority = name_of(&Priority::NAMES, alarm.settings.priority);
        let settings = format!("{condition} · after {delay} · {priority} priority");
        rows.push(Row { name: alarm.name.clone(), settings });
    }
    rows
}

/// Only a wire from a device has a setting, since no other source can fail.
fn wire_rows(app: &App, manifest: &Edit) -> Vec<Row> {
    let mut rows = Vec::new();
    for channel in app.channels.iter().filter(|channel| channel.device_source.is_some()) {
        let Some(source) = source_of(manifest, &channel.name) else { continue };
        let settings = match text_of(manifest, &["wires", &channel.name, "default"]).as_str() {
            "" => format!("from {source} · no default"),
            default => format!("from {source} · default {default}"),
        };
        rows.push(Row { name: channel.name.clone(), settings });
    }
    rows
}

/// A model has no plan, since quality does not reach it.
fn program_rows(app: &App) -> Vec<Row> {
    let mut rows = Vec::new();
    for program in &app.programs {
        if program.is_model {
            let settings = "a plant model, which only the simulator runs".to_owned();
            rows.push(Row { name: program.name.clone(), settings });
            continue;
        }
        let mut settings = format!("with a bad input, it {}", program.on_bad_input.describe());
        if program.resume_within.is_some() {
            settings += " · resumes after a short outage";
        }
        rows.push(Row { name: program.name.clone(), settings });
    }
    rows
}

/// The description and the unit come first.
fn join_facts(presentation: &Presentation, facts: Vec<String>) -> String {
    let mut all = vec![presentation.description.clone(), presentation.unit.clone()];
    all.extend(facts);
    all.retain(|fact| !fact.is_empty());
    all.join(" · ")
}
