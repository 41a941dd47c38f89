//! The settings of channels, parameters, alarms and curves, and the summaries that show them.
//!
//! A wrong setting is reported and takes its default, so that the resource is still known by its name.

use plantroom_base::project::Spanned;

use super::maths::{maths, seconds_or_more};
use super::reader::{Field, Table};
use super::summary_rows::{self, RowEntry};
use crate::app::{
    AlarmSettings, ChannelSettings, Condition, Curve, Failure, Flags, Level, ParameterSettings,
    Presentation, Priority, Range, Reset, Sensor,
};

const MAX_SUMMARY_VALUES: usize = 100;
const MAX_PLOTTED_VALUES: usize = 8;

/// One table under `[alarms]`.
#[derive(Clone, Debug, Default)]
pub struct AlarmEntry {
    pub settings: AlarmSettings,
    /// The channel that counts it while it is active.
    pub action: Option<Spanned<String>>,
    /// What it watches, in a language whose alarms are not declared on a channel.
    pub channel: Option<Spanned<String>>,
    /// Whether it has an automatic alarm's name and no condition, so that it can only tune such an alarm.
    pub is_for_failure: bool,
}

/// One table under `[summaries]`: a page of chosen values.
#[derive(Debug)]
pub struct SummaryEntry {
    pub title: String,
    pub values: Vec<Spanned<String>>,
    pub plot: Vec<Spanned<String>>,
    pub shows_alarms: bool,
    pub rows: Vec<RowEntry>,
}

pub fn channel(table: &mut Table) -> Option<ChannelSettings> {
    Some(ChannelSettings {
        presentation: flagged_presentation(table),
        initial: table.number("value").unwrap_or_default(),
        persistent: table.flag("persistent"),
        manual_override: table.flag("manual_override"),
        history: table.flag("history"),
        safe: table.number("safe"),
        scale: table.get("scale").and_then(Field::nonzero).unwrap_or(1.0),
        offset: table.number("offset").unwrap_or_default(),
        maths: table.get("maths").and_then(|field| field.table(maths)),
        sensor: table.get("sensor").and_then(|field| field.table(sensor)),
        range: range(table),
        override_value: table.number("override_value"),
        override_limit: table.get("override_limit").and_then(seconds_or_more),
    })
}

pub fn parameter(table: &mut Table) -> Option<ParameterSettings> {
    let range = range(table);
    let value = table.number("value").unwrap_or_default();
    if !range.contains(value) {
        let field = table.get("value").unwrap_or(table.field);
        field.complain(format!("the value {value} is outside the parameter's range, {range}"));
    }
    Some(ParameterSettings { presentation: flagged_presentation(table), value, range })
}

pub fn alarm(table: &mut Table) -> Option<AlarmEntry> {
    let is_for_failure =
        Failure::could_be_named(table.field.key) && table.get("condition").is_none();
    let condition = if is_for_failure { AlarmSettings::default() } else { alarm_condition(table) };
    let settings = AlarmSettings {
        on_delay: table.duration("on_delay").unwrap_or_default(),
        off_delay: table.duration("off_delay").unwrap_or_default(),
        reset: table.choice("reset", &Reset::NAMES).unwrap_or_default(),
        message: table.text("message"),
        priority: table.choice("priority", &Priority::NAMES).unwrap_or_default(),
        note: table.text("note").trim().to_owned(),
        description: table.text("description"),
        asks_for_mail: table.flag("mail"),
        ..condition
    };
    let action = table.spanned_text("action");
    let channel = if is_for_failure { None } else { table.spanned_text("channel") };
    Some(AlarmEntry { settings, action, channel, is_for_failure })
}

/// The points, sorted by x however they were written.
pub fn curve(table: &mut Table) -> Option<Vec<(f64, f64)>> {
    let list = table.require("points", "[[-20, 60], [15, 20]]");
    let mut points: Vec<(f64, f64)> = Vec::new();
    for field in list.and_then(|list| list.list(Curve::MAX_POINTS)).unwrap_or_default() {
        let Some((x, y)) = curve_point(field) else { continue };
        let place = points.partition_point(|&(other, _)| other < x);
        if points.get(place).is_some_and(|&(other, _)| other == x) {
            field.complain(format!("the curve already has a point at {x}"));
        } else {
            points.insert(place, (x, y));
        }
    }
    Some(points)
}

pub fn summary(field: Field) -> Option<SummaryEntry> {
    field.table(|table| {
        Some(SummaryEntry {
            title: field.key.to_owned(),
            values: names(table.list("values", MAX_SUMMARY_VALUES)),
            plot: names(table.list("plot", MAX_PLOTTED_VALUES)),
            shows_alarms: table.get("alarms").and_then(Field::flag).unwrap_or(true),
            rows: summary_rows::rows(table),
        })
    })
}

/// How a value is shown. Channels, parameters and devices' values share these keys.
pub fn presentation(table: &mut Table) -> Presentation {
    Presentation {
        unit: table.text("unit"),
        decimals: table.whole("decimals", 0..=9),
        description: table.text("description"),
        trend: table.flag("trend"),
        ..Presentation::default()
    }
}

/// With the keys that only channels and parameters have.
fn flagged_presentation(table: &mut Table) -> Presentation {
    let presentation = presentation(table);
    let mut show = 0;
    for field in table.list("show", Flags::MARKS.into()) {
        if let Some(mark) = field.whole(1..=Flags::MARKS) {
            show |= 1 << (mark - 1);
        }
    }
    let read = table.choice("read_role", &Level::NAMES).unwrap_or_default();
    let write = table.choice("write_role", &Level::NAMES).unwrap_or_default();
    Presentation { flags: Flags { show, read, write }, ..presentation }
}

fn sensor(table: &mut Table) -> Option<Sensor> {
    let open = table.require("open", "250").and_then(Field::number);
    let shorted = table.require("shorted", "-60").and_then(Field::number);
    Some(Sensor { open: open?, shorted: shorted? })
}

/// `min` and `max`. Where they contradict each other, there is no limit.
fn range(table: &mut Table) -> Range {
    let range = Range { min: table.number("min"), max: table.number("max") };
    if let Some(min) = range.min
        && range.max.is_some_and(|max| max < min)
        && let Some(field) = table.get("max")
    {
        field.complain("`max` must be at least `min`");
        return Range::default();
    }
    range
}

/// The settings that say when a channel's value is alarming. The others have their defaults.
fn alarm_condition(table: &mut Table) -> AlarmSettings {
    let condition =
        table.require("condition", "\"over\"").and_then(|field| field.choice(&Condition::NAMES));
    let limit = table.require("limit", "80").and_then(Field::number).unwrap_or_default();
    let limit2 = second_limit(table, condition, limit);
    let hysteresis = table
        .get("hysteresis")
        .and_then(|field| field.number_that(|width| width >= 0.0, "0 or more"));
    AlarmSettings {
        condition,
        limit,
        limit2: limit2.unwrap_or_default(),
        hysteresis: hysteresis.unwrap_or_default(),
        ..AlarmSettings::default()
    }
}

/// `limit2`, which some conditions need and the others refuse. With a wrong condition, it is not judged.
fn second_limit(table: &mut Table, condition: Option<Condition>, first_limit: f64) -> Option<f64> {
    if condition.is_some_and(Condition::has_two_limits) {
        let field = table.require("limit2", "90")?;
        return field.number_that(|limit| limit > first_limit, "above `limit`");
    }
    if let Some(field) = table.get("limit2")
        && condition.is_some()
    {
        field.complain("only `between` and `outside` have a second limit");
    }
    None
}

fn curve_point(field: Field) -> Option<(f64, f64)> {
    let [x, y] = field.list(usize::MAX)?[..] else {
        return field.refuse("a point is two numbers, like `[-20, 60]`");
    };
    let x = x.number();
    let y = y.number();
    Some((x?, y?))
}

fn names(list: Vec<Field>) -> Vec<Spanned<String>> {
    list.into_iter().filter_map(Field::spanned_text).collect()
}
