//! The settings of each kind of resource.

use plantroom_base::time::Micros;

use super::reader::{Field, Table};
use super::{AlarmEntry, SummaryEntry};
use crate::app::*;

pub fn channel(table: &mut Table) -> Option<ChannelSettings> {
    Some(ChannelSettings {
        presentation: presentation(table),
        initial: table.number("value").unwrap_or_default(),
        persistent: table.flag("persistent"),
        manual_override: table.flag("manual_override"),
        history: table.flag("history"),
        safe: table.number("safe"),
        scale: table.get("scale").and_then(nonzero).unwrap_or(1.0),
        offset: table.number("offset").unwrap_or_default(),
        maths: table.get("maths").and_then(|field| field.table(maths)),
    })
}

/// Each maths function's name, and its settings with their defaults.
pub const FUNCTIONS: [(&str, &[(&str, f64)]); 18] = [
    ("filter", &[("factor", 0.9)]),
    ("count_over", &[("limit", 0.5)]),
    ("count_under", &[("limit", 0.5)]),
    ("count_pulses", &[("limit", 0.5)]),
    ("hour_meter", &[("limit", 0.5)]),
    ("mean", &[]),
    ("min", &[]),
    ("max", &[]),
    ("variance", &[]),
    ("deviation", &[]),
    ("sum", &[("factor", 1.0), ("limit", 0.0)]),
    ("difference", &[("factor", 1.0)]),
    ("change", &[]),
    ("last_change", &[]),
    ("rtd", &[("r0", 1000.0), ("alpha", 0.00385), ("t0", 0.0)]),
    ("thermistor", &[("r0", 10_000.0), ("beta", 3950.0), ("t0", 25.0)]),
    ("polynomial", &[("a", 0.0), ("b", 1.0), ("c", 0.0)]),
    ("thermistor_kelvin", &[("r0", 10_000.0), ("beta", 3950.0), ("t0", 298.15)]),
];

fn maths(table: &mut Table) -> Option<Maths> {
    let chosen = table
        .require("function", "\"mean\"")
        .and_then(|field| field.choice(&FUNCTIONS.map(|entry| (entry.0, entry))));
    let period = table.get("period").and_then(|field| {
        field
            .duration()
            .and_then(|x| if x >= Micros::SECOND { Some(x) } else { field.must_be("1s or more") })
    });
    let Some((name, settings)) = chosen else {
        FUNCTIONS
            .iter()
            .flat_map(|(_, settings)| *settings)
            .for_each(|(key, _)| _ = table.get(key));
        return None;
    };
    let read = |&(key, default)| {
        table
            .get(key)
            .and_then(|field| {
                if matches!(key, "r0" | "alpha" | "beta") { nonzero(field) } else { field.number() }
            })
            .unwrap_or(default)
    };
    let values: Vec<_> = settings.iter().map(read).collect();
    if name == "filter" && !(0.0..=1.0).contains(&values[0]) {
        return table.get("factor")?.must_be("from 0 to 1");
    }
    Some(Maths { function: function(name, &values), period })
}

/// `values` are the settings that [`FUNCTIONS`] lists for `name`.
pub fn function(name: &str, values: &[f64]) -> Function {
    match (name, values) {
        ("filter", &[factor]) => Function::Filter { factor },
        ("count_over", &[limit]) => Function::CountOver { limit },
        ("count_under", &[limit]) => Function::CountUnder { limit },
        ("count_pulses", &[limit]) => Function::CountPulses { limit },
        ("hour_meter", &[limit]) => Function::HourMeter { limit },
        ("mean", _) => Function::Mean,
        ("min", _) => Function::Min,
        ("max", _) => Function::Max,
        ("variance", _) => Function::Variance,
        ("deviation", _) => Function::Deviation,
        ("sum", &[factor, limit]) => Function::Sum { factor, limit: limit.abs() },
        ("difference", &[factor]) => Function::Difference { factor },
        ("rtd", &[r0, alpha, t0]) => Function::Rtd { r0, alpha, t0 },
        ("thermistor", &[r0, beta, t0]) => Function::Thermistor { r0, beta, t0 },
        ("thermistor_kelvin", &[r0, beta, t0]) => Function::ThermistorInKelvin { r0, beta, t0 },
        ("polynomial", &[a, b, c]) => Function::Polynomial { a, b, c },
        _ => Function::Change { is_held: name == "last_change" },
    }
}

pub fn nonzero(field: Field) -> Option<f64> {
    field.number().and_then(|x| if x == 0.0 { field.must_be("other than 0") } else { Some(x) })
}

pub fn summary(field: Field) -> Option<SummaryEntry> {
    field.table(|table| {
        let mut names = |key, most| {
            table
                .get(key)
                .and_then(|list| list.list(most))
                .into_iter()
                .flatten()
                .filter_map(Field::spanned_text)
                .collect()
        };
        let (values, plot) = (names("values", 100), names("plot", 8));
        Some(SummaryEntry {
            title: field.key.to_owned(),
            values,
            plot,
            shows_alarms: table.get("alarms").and_then(Field::flag).unwrap_or(true),
        })
    })
}

pub fn parameter(table: &mut Table) -> Option<ParameterSettings> {
    let range = Range { min: table.number("min"), max: table.number("max") };
    let value = table.number("value").unwrap_or_default();
    if range.min.zip(range.max).is_some_and(|(min, max)| min > max) {
        table.get("max")?.must_be::<()>("at least `min`");
    } else if !range.contains(value) {
        let field = table.get("value").unwrap_or(table.field);
        field.refuse::<()>(format!("the value {value} is outside the parameter's range, {range}"));
    }
    Some(ParameterSettings { presentation: presentation(table), value, range })
}

pub fn alarm(table: &mut Table) -> Option<AlarmEntry> {
    let condition =
        table.require("condition", "\"over\"").and_then(|f| f.choice(&Condition::NAMES));
    let limit = table.require("limit", "80").and_then(Field::number).unwrap_or_default();
    let limit2 = if condition.is_some_and(Condition::has_two_limits) {
        table.require("limit2", "90").and_then(|field| {
            field
                .number()
                .and_then(|x| if x > limit { Some(x) } else { field.must_be("above `limit`") })
        })
    } else {
        let unused = table.get("limit2").filter(|_| condition.is_some());
        unused.and_then(|field| field.refuse("only `between` and `outside` have a second limit"))
    };
    let hysteresis = table.get("hysteresis").and_then(|field| {
        field.number().and_then(|x| if x >= 0.0 { Some(x) } else { field.must_be("0 or more") })
    });
    let settings = AlarmSettings {
        condition,
        limit,
        limit2: limit2.unwrap_or_default(),
        hysteresis: hysteresis.unwrap_or_default(),
        on_delay: table.duration("on_delay").unwrap_or_default(),
        off_delay: table.duration("off_delay").unwrap_or_default(),
        reset: table.choice("reset", &Reset::NAMES).unwrap_or_default(),
        message: table.text("message"),
        priority: table.choice("priority", &Priority::NAMES).unwrap_or_default(),
    };
    let [action, channel] =
        ["action", "channel"].map(|key| table.get(key).and_then(Field::spanned_text));
    Some(AlarmEntry { settings, action, channel })
}

pub fn curve(table: &mut Table) -> Option<Vec<(f64, f64)>> {
    let list = table.require("points", "[[-20, 60], [15, 20]]");
    let mut points: Vec<(f64, f64)> = Vec::new();
    for field in list.and_then(|list| list.list(Curve::MAX_POINTS)).unwrap_or_default() {
        let Some((x, y)) = point(field) else { continue };
        let place = points.partition_point(|&(other, _)| other < x);
        if points.get(place).is_some_and(|&(other, _)| other == x) {
            field.refuse::<()>(format!("the curve already has a point at {x}"));
        } else {
            points.insert(place, (x, y));
        }
    }
    Some(points)
}

pub fn presentation(table: &mut Table) -> Presentation {
    Presentation {
        unit: table.text("unit"),
        decimals: table.whole("decimals", 0..=9),
        description: table.text("description"),
        trend: table.flag("trend"),
        ..Presentation::default()
    }
}

fn point(field: Field) -> Option<(f64, f64)> {
    match field.list(usize::MAX)?[..] {
        [x, y] => x.number().zip(y.number()),
        _ => field.refuse("a point is two numbers, like `[-20, 60]`"),
    }
}
