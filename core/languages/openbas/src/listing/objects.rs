//! Each object that a program uses, with its names and the lines that set it and read it.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_base::project::Span;
use plantroom_model::app::{App, Points, Resource};
use strum::VariantArray;

use super::table::{Cell, SourceLines, Table};
use crate::objects::{Class, Object};
use crate::syntax::{Action, BlockKind, Program, StatementKind, Target};

/// The settings of a counter that name where it keeps its counts.
const COUNTS: [&str; 5] = ["PARTIAL_ACC", "LAST_PERIOD", "PARTIAL_KW", "PARTIAL_COUNT", "EEPROM"];

/// What a program does with one object.
#[derive(Default)]
pub struct Use {
    names: Vec<String>,
    /// Only a stored register has one.
    first_value: Option<f64>,
    /// Its comment, or the setting of a block that it holds.
    description: String,
    set_in: Vec<Span>,
    read_in: Vec<Span>,
}

/// `app` is what the program compiles to on its own.
pub fn used_objects(program: &Program, app: &App) -> BTreeMap<Object, Use> {
    let mut used = objects_of_app(app);
    for definition in &program.definitions {
        used.entry(definition.object).or_default().names.push(definition.name.value.clone());
    }
    let mut set_at = BTreeSet::new();
    for target in program.statements.iter().flat_map(|statement| targets_of(&statement.kind)) {
        used.entry(target.object).or_default().set_in.push(target.span);
        set_at.insert(target.span);
    }
    // The statements do not overlap, so the one that holds a mention is the last to start before it.
    let statements: BTreeSet<_> = program.statements.iter().map(|known| known.span).collect();
    for mention in &program.mentions {
        let span = mention.span;
        let statement = statements.range(..=Span { end: u32::MAX, ..span }).next_back();
        let runs = statement.is_some_and(|whole| whole.file == span.file && span.end <= whole.end);
        if runs && !set_at.contains(&span) && mention.declaration != Some(span) {
            used.entry(mention.object).or_default().read_in.push(span);
        }
    }
    used
}

/// The named constants follow the objects.
pub fn table(program: &Program, used: &BTreeMap<Object, Use>, lines: &SourceLines) -> Table {
    let mut rows = Vec::new();
    for (object, usage) in used {
        rows.push(vec![
            Cell::Text(object.to_string()),
            Cell::Text(usage.names.join(", ")),
            Cell::Text(usage.first_value.map(|value| value.to_string()).unwrap_or_default()),
            lines.cell(usage.set_in.iter().copied()),
            lines.cell(usage.read_in.iter().copied()),
            Cell::Text(usage.description.clone()),
        ]);
    }
    for constant in &program.constants {
        rows.push(vec![
            Cell::Text(constant.value.to_string()),
            Cell::Text(constant.name.value.clone()),
            Cell::Text(String::new()),
            Cell::Text(String::new()),
            lines.cell(constant.uses.iter().copied()),
            Cell::Text("A constant".to_owned()),
        ]);
    }
    let headings = &["Object", "Names", "First value", "Set in", "Read in", "Description"];
    Table { title: "Objects", headings, rows }
}

fn objects_of_app(app: &App) -> BTreeMap<Object, Use> {
    let points = Points::of(app);
    let mut used = BTreeMap::new();
    for class in Class::VARIANTS {
        for object in (1..).map_while(|number| class.object(number)) {
            let Some(point) = points.find(&object.to_string()) else { continue };
            let mut usage = Use::default();
            let presentation = match point.resource {
                Resource::Channel(id) => &app.channels[id.index()].settings.presentation,
                Resource::Parameter(id) => {
                    usage.first_value = Some(app.code.slots[point.slot.index()]);
                    &app.parameters[id.index()].settings.presentation
                }
                _ => continue,
            };
            usage.description.clone_from(&presentation.description);
            used.insert(object, usage);
        }
    }
    used
}

/// Its outputs, and the timers, the counts and the first values that it sets.
fn targets_of(statement: &StatementKind) -> Vec<Target> {
    let mut targets = statement.outputs();
    match statement {
        StatementKind::Block(block)
            if matches!(block.kind, BlockKind::Totalizer | BlockKind::HourCounter) =>
        {
            targets.extend(COUNTS.iter().filter_map(|key| block.settings.target(key)));
        }
        StatementKind::Wave(wave) => targets.push(wave.timer),
        StatementKind::Initialize(register, _) => targets.push(*register),
        StatementKind::Timer(setup) => targets.push(setup.timer),
        _ => {}
    }
    for action in statement.actions() {
        if let Action::Load(timer) | Action::Run(timer) = action {
            targets.push(*timer);
        }
    }
    targets
}
