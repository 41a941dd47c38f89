//! A channel's maths function, like a filter, a counter or a sensor's curve.

use plantroom_base::time::Micros;

use super::reader::{Field, Table};
use crate::app::{ChangeStart, Function, Maths};

/// The `period` of maths that starts over when a WMPro's database saves its channel.
pub const DATABASE_PERIOD: &str = "database";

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

/// The function called `name`. `values` are the settings that [`FUNCTIONS`] lists for `name`.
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

/// The name that [`FUNCTIONS`] has for `function`.
pub fn function_name(function: Function) -> &'static str {
    match function {
        Function::Filter { .. } => "filter",
        Function::CountOver { .. } => "count_over",
        Function::CountUnder { .. } => "count_under",
        Function::CountPulses { .. } => "count_pulses",
        Function::HourMeter { .. } => "hour_meter",
        Function::Mean => "mean",
        Function::Min => "min",
        Function::Max => "max",
        Function::Variance => "variance",
        Function::Deviation => "deviation",
        Function::Sum { .. } => "sum",
        Function::Difference { .. } => "difference",
        Function::Change { is_held: false } => "change",
        Function::Change { is_held: true } => "last_change",
        Function::Rtd { .. } => "rtd",
        Function::Thermistor { .. } => "thermistor",
        Function::ThermistorInKelvin { .. } => "thermistor_kelvin",
        Function::Polynomial { .. } => "polynomial",
    }
}

/// Reads a channel's `maths` table.
pub(super) fn maths(table: &mut Table) -> Option<Maths> {
    let choices = FUNCTIONS.map(|(name, settings)| (name, (name, settings)));
    let chosen = table.require("function", "\"mean\"").and_then(|field| field.choice(&choices));
    let mut period = None;
    let mut follows_database = false;
    match table.get("period") {
        Some(field) if field.as_text() == Some(DATABASE_PERIOD) => follows_database = true,
        Some(field) => period = seconds_or_more(field),
        None => {}
    }
    let length = table.get("length").and_then(seconds_or_more);
    let Some((name, settings)) = chosen else {
        accept_every_setting(table);
        return None;
    };
    let mut values = Vec::new();
    for &(key, default) in settings {
        values.push(table.get(key).and_then(setting).unwrap_or(default));
    }
    let function = function(name, &values);
    if let Function::Filter { factor } = function
        && !(0.0..=1.0).contains(&factor)
    {
        return table.get("factor")?.must_be("from 0 to 1");
    }
    let change_start = match function {
        Function::Change { .. } => change_start(table),
        _ => None,
    };
    Some(Maths { function, period, follows_database, length, change_start })
}

fn change_start(table: &mut Table) -> Option<ChangeStart> {
    let base = table.number("base");
    let last_change = table.number("last_change");
    if base.is_none() && last_change.is_none() {
        return None;
    }
    Some(ChangeStart {
        base: base.unwrap_or_default(),
        last_change: last_change.unwrap_or_default(),
    })
}

/// A duration of at least one second.
pub(super) fn seconds_or_more(field: Field) -> Option<Micros> {
    let period = field.duration()?;
    if period < Micros::SECOND {
        return field.must_be("1s or more");
    }
    Some(period)
}

fn setting(field: Field) -> Option<f64> {
    // The sensors' formulas divide by these.
    if matches!(field.key, "r0" | "alpha" | "beta") { field.nonzero() } else { field.number() }
}

/// Where the function's name is wrong, its settings must not also be reported as unknown keys.
fn accept_every_setting(table: &mut Table) {
    change_start(table);
    for (_, settings) in FUNCTIONS {
        for &(key, _) in settings {
            table.get(key);
        }
    }
}
