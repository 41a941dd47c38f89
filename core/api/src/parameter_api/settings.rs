//! A changed setting is a push of the edited project.

use std::collections::BTreeMap;

use plantroom_abelko::wmpro::objects::{Class, Object};
use plantroom_assist::edit::{Array, Edit, InlineTable, Value, number_value};
use plantroom_base::number;
use plantroom_base::project::MANIFEST;
use plantroom_formats::compile;
use plantroom_model::app::{Condition, Function, Resource};
use plantroom_model::manifest::{FUNCTIONS, function};

use super::View;
use super::read::BACKUP;
use super::write::read_number;
use crate::protocol::{Bytes, Command};

/// Each parameter of one object, as it is to be.
type Values<'v> = &'v dyn Fn(u16) -> Vec<String>;

impl View<'_> {
    pub(super) fn push(
        &self,
        settings: &BTreeMap<Object, BTreeMap<u16, Vec<String>>>,
    ) -> Result<Command, String> {
        let mut project = self.target.image.project();
        let mut edit = Edit::parse(
            project
                .find(MANIFEST)
                .ok_or("settings are kept in a project file, and the app is a lone script")?
                .text,
        )?;
        for (&object, changed) in settings {
            let values = |number| {
                changed
                    .get(&number)
                    .cloned()
                    .or_else(|| self.values(number, object))
                    .unwrap_or_default()
            };
            // An alarm's and a curve's entries must be whole.
            let needed: &[u16] = match object.class {
                Class::Alarm => &[1103, 1104, 1105, 1106, 1108, 1109],
                Class::Curve => &[1305],
                _ => &[],
            };
            for &number in changed.keys().chain(needed) {
                let (table, key, value) =
                    self.setting(object, number, &values).map_err(|reason| {
                        format!("p{number}x{} Invalid arguments or data: {reason}", object.number)
                    })?;
                if let (1710, Some(mask)) = (number, values(1710).first()) {
                    edit.set(&[table, &self.name(object)], "holidays", read_number(mask)? >= 128.0);
                }
                match value {
                    Some(value) => edit.set(&[table, &self.name(object)], key, value),
                    None => edit.remove(&[table, &self.name(object)], key),
                }
            }
        }
        project.files.insert(MANIFEST.to_owned(), edit.text());
        let compilation = compile(&project);
        let reason = || {
            compilation
                .diagnostics
                .iter()
                .find(|found| found.is_error())
                .map(|found| format!("Invalid arguments or data: {}", found.message))
        };
        let image = compilation.image.as_ref().ok_or_else(|| reason().unwrap_or_default())?;
        Ok(Command::Push {
            image: Bytes(image.bytes().to_vec()),
            base: Some(self.target.image.fingerprint()),
            reset_values: false,
        })
    }

    /// The project file's table, key and value for a parameter.
    fn setting(
        &self,
        object: Object,
        number: u16,
        values: Values,
    ) -> Result<(&'static str, &'static str, Option<Value>), String> {
        let text = |number| values(number).concat();
        let amount = || read_number(&text(number));
        let condition = || {
            Condition::NAMES
                .get(read_number(&text(1104))? as usize)
                .copied()
                .ok_or("the condition is 0 to 6".to_owned())
        };
        let (key, value) = match number {
            501 | 900 => ("description", text(number).into()),
            502 | 901 => ("unit", text(number).into()),
            503 => ("scale", number_value(amount()?)),
            504 => ("offset", number_value(amount()?)),
            508 | 903 => ("decimals", number_value(amount()?)),
            509..=512 => {
                let period = match self.point(object).map(|point| point.resource) {
                    Some(Resource::Channel(id)) => self.app().channels[id.index()]
                        .settings
                        .maths
                        .and_then(|maths| maths.period),
                    _ => None,
                };
                return Ok(("channels", "maths", maths(values, period)?));
            }
            513 | 514 => {
                let word = match number {
                    513 => amount()? as u16,
                    _ => values(514)
                        .iter()
                        .zip(0..16)
                        .map(|(flag, bit)| u16::from(flag != "0") << bit)
                        .sum(),
                };
                if (word ^ self.flags(object)) & !BACKUP != 0 {
                    return Err(
                        "only the backup flag can be written; the others follow the project"
                            .to_owned(),
                    );
                }
                ("persistent", (word & BACKUP != 0).into())
            }
            1703..=1710 => calendar(number, values)?,
            1100 | 1101 => ("message", text(number).into()),
            1102 => ("reset", if amount()? == 0.0 { "automatic" } else { "acknowledge" }.into()),
            1103 => (
                "channel",
                self.name(
                    Class::Channel.object(amount()?).ok_or("give the alarm a channel first")?,
                )
                .into(),
            ),
            1104 => ("condition", condition()?.0.into()),
            1105 => ("limit", number_value(amount()?)),
            1106 if !condition()?.1.has_two_limits() => return Ok(("alarms", "limit2", None)),
            1106 => ("limit2", number_value(amount()?)),
            1107 => ("hysteresis", number_value(amount()?)),
            1108 => ("on_delay", format!("{}s", number::exact(amount()?)).into()),
            1109 => ("off_delay", format!("{}s", number::exact(amount()?)).into()),
            _ => {
                let (xs, ys) = (values(1305), values(1306));
                let point = |(x, y): (&String, &String)| {
                    Ok(Array::from_iter([
                        number_value(read_number(x)?),
                        number_value(read_number(y)?),
                    ]))
                };
                let points = xs.iter().zip(&ys).map(point).collect::<Result<Array, String>>()?;
                (
                    "points",
                    (xs.len() == ys.len())
                        .then(|| points.into())
                        .ok_or("a curve needs as many x as y")?,
                )
            }
        };
        let table = [(5, "channels"), (9, "parameters"), (11, "alarms"), (17, "calendars")]
            .into_iter()
            .find(|&(hundreds, _)| number / 100 == hundreds);
        Ok((table.map_or("curves", |(_, table)| table), key, Some(value)))
    }
}

/// From 1, in the project file's order.
pub fn number_of(own: Function) -> usize {
    let is_it = |(name, settings): &(&str, &[(&str, f64)])| match function(
        name,
        &vec![0.0; settings.len()],
    ) {
        known @ Function::Change { .. } => known == own,
        known => std::mem::discriminant(&known) == std::mem::discriminant(&own),
    };
    FUNCTIONS.iter().position(is_it).map_or(0, |index| index + 1)
}

fn maths(
    values: Values,
    period: Option<plantroom_base::time::Micros>,
) -> Result<Option<Value>, String> {
    let amount = |number| read_number(&values(number).concat());
    let Some(index) = (amount(509)? as usize).checked_sub(1) else { return Ok(None) };
    let (name, settings) =
        FUNCTIONS.get(index).ok_or(format!("the function is 0 to {}", FUNCTIONS.len()))?;
    let mut table = InlineTable::from_iter([("function", *name)]);
    // Each setting is given its own place in the list as its value, which shows which number it has.
    let mut marked = function(name, &[0.0, 1.0, 2.0][..settings.len()]);
    for (number, place) in (510..).zip(marked.numbered()) {
        place
            .map(|place| {
                Ok::<_, String>(
                    table.insert(settings[*place as usize].0, number_value(amount(number)?)),
                )
            })
            .transpose()?;
    }
    table.extend(period.map(|period| ("period", period.to_string())));
    Ok(Some(table.into()))
}

/// A list of the project file's, from arrays of equal length.
fn periods<const N: usize>(
    columns: [Vec<String>; N],
    entry: impl Fn([i64; N]) -> Option<Vec<(&'static str, String)>>,
) -> Result<Value, String> {
    if columns.iter().any(|column| column.len() != columns[0].len()) {
        return Err("a period's arrays must be equally long; write them in one request".to_owned());
    }
    let mut list = Array::new();
    for row in 0..columns[0].len() {
        let mut numbers = [0; N];
        for (number, column) in numbers.iter_mut().zip(&columns) {
            *number = read_number(&column[row])? as i64;
        }
        list.extend(entry(numbers).map(InlineTable::from_iter));
    }
    Ok(list.into())
}

/// A period with no days or no length is one that is not in use.
fn calendar(number: u16, values: Values) -> Result<(&'static str, Value), String> {
    let clock = |seconds: i64| {
        format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
    };
    let moment = |seconds| plantroom_base::time::local_time(seconds).to_string();
    let days = |mask: i64| {
        let names = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"].into_iter().zip(0..);
        names
            .filter(|(_, bit)| mask >> bit & 1 == 1)
            .map(|(name, _)| name)
            .collect::<Vec<_>>()
            .join(",")
    };
    Ok(match number {
        1703..=1705 => {
            let every = read_number(&values(1703).concat())?;
            let cycle = |[start, length]: [i64; 2]| {
                (length > 0).then(|| {
                    vec![
                        ("every", format!("{every}s")),
                        ("start", format!("{start}s")),
                        ("length", format!("{length}s")),
                    ]
                })
            };
            ("periodic", periods([1704, 1705].map(values), cycle)?)
        }
        1706 | 1707 => (
            "dates",
            periods([1706, 1707].map(values), |[from, to]| {
                (from != to).then(|| vec![("from", moment(from)), ("to", moment(to))])
            })?,
        ),
        _ => (
            "week",
            periods([1708, 1709, 1710].map(values), |[from, to, mask]| {
                (mask & 127 != 0)
                    .then(|| vec![("days", days(mask)), ("from", clock(from)), ("to", clock(to))])
            })?,
        ),
    })
}
