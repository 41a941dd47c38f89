//! Writes, as the commands that any client could send. A changed setting is a push of the edited project.

use std::collections::BTreeMap;

use super::read::SEPARATORS;
use super::{Address, View, class_of};
use crate::app::{Condition, Role};
use crate::compile::compile;
use crate::manifest::edit::{Array, Edit, Value, number_value};
use crate::number;
use crate::project::MANIFEST;
use crate::protocol::{Bytes, Command};
use crate::ultra::objects::{Class, Object};

pub const BACKED_UP: [u16; 20] = [
    501, 502, 503, 504, 508, 900, 901, 902, 903, 1101, 1102, 1103, 1104, 1105, 1106, 1107, 1108,
    1109, 1305, 1306,
];
const COMMAND: u16 = 5;

#[derive(Default)]
struct Plan {
    values: BTreeMap<String, f64>,
    /// By object and parameter number.
    settings: BTreeMap<Object, BTreeMap<u16, Vec<String>>>,
    commands: Vec<Command>,
}

impl View<'_> {
    /// Each of `writes` is an address and a value. One that is wrong refuses them all.
    pub fn put<'w>(
        &self,
        writes: impl IntoIterator<Item = (&'w str, &'w str)>,
    ) -> Result<Vec<Command>, String> {
        let mut plan = Plan::default();
        for (address, value) in writes {
            let address: Address = address.parse()?;
            self.plan(address, value.trim(), &mut plan)
                .map_err(|reason| format!("{}: {reason}", address.invalid()))?;
        }
        let push = (!plan.settings.is_empty()).then(|| self.push(&plan.settings)).transpose()?;
        let set = (!plan.values.is_empty()).then_some(Command::Set { values: plan.values });
        Ok(push.into_iter().chain(set).chain(plan.commands).collect())
    }

    /// The lines of a `backup.par`. Anything before an address, like `RW`, is passed over.
    pub fn put_file(&self, text: &str) -> Result<Vec<Command>, String> {
        fn split((index, line): (usize, &str)) -> Result<(&str, &str), String> {
            let write = line
                .split_once('=')
                .and_then(|(before, value)| Some((before.split_whitespace().last()?, value)));
            write.ok_or_else(|| format!("line {} is not like `p902x1y0z0=21`", index + 1))
        }
        self.put(
            text.lines()
                .enumerate()
                .filter(|(_, line)| !line.trim().is_empty())
                .map(split)
                .collect::<Result<Vec<_>, _>>()?,
        )
    }

    pub(super) fn is_backed_up(&self, number: u16, object: Object) -> bool {
        let is_set_up = |number| self.values(number, object).is_some_and(|values| values != ["0"]);
        self.flags(object) != 0
            && (object.class != Class::Alarm || is_set_up(1103))
            && (number != 1106 || is_set_up(1106))
            && (object.class != Class::Curve || is_set_up(1301))
    }

    fn plan(&self, address: Address, text: &str, plan: &mut Plan) -> Result<(), String> {
        if address.number == COMMAND {
            return self.command(address, text).map(|command| plan.commands.push(command));
        }
        let object = class_of(address.number)
            .and_then(|class| class.object(address.x.into()))
            .ok_or("there is no such object")?;
        let mut given = text.split(';').map(str::to_owned).collect::<Vec<_>>();
        match address.number {
            507 | 902 if address.z <= 1 => {
                plan.values.extend([(self.name(object), read_number(text)?)])
            }
            2005 => {
                let mut parameters =
                    self.device_channels(object, Role::Input).skip(address.z.saturating_sub(1));
                for value in &given {
                    plan.values.insert(
                        parameters.next().ok_or("the device has no such parameter")?.name.clone(),
                        read_number(value)?,
                    );
                }
            }
            number if BACKED_UP.contains(&number) && number != 902 || number == 1100 => {
                let current = self.values(number, object).unwrap_or_default();
                if object.class != Class::Curve && text.contains(|c| SEPARATORS.contains(c)) {
                    return Err(format!("a value cannot hold any of {SEPARATORS}"));
                }
                if address.z > 0 {
                    let mut all = plan
                        .settings
                        .get(&object)
                        .and_then(|changed| changed.get(&number))
                        .unwrap_or(&current)
                        .clone();
                    text.clone_into(all.get_mut(address.z - 1).ok_or("the array is not so long")?);
                    given = all;
                }
                // A backup that is put back changes only what differs.
                if given != current {
                    plan.settings.entry(object).or_default().insert(number, given);
                }
            }
            _ => return Err("it cannot be written".to_owned()),
        }
        Ok(())
    }

    fn command(&self, address: Address, text: &str) -> Result<Command, String> {
        let signature = ["ACKALARM", "ACKEVENT"].iter().find_map(|word| text.strip_prefix(word));
        let signature = signature.ok_or("only ACKALARM and ACKEVENT are carried out; nothing is erased, initialised or restarted from here")?;
        let name = match address.z {
            255 => None,
            _ if text.starts_with("ACKEVENT") => {
                return Err("events have no numbers here; use z255, or ACKALARM".to_owned());
            }
            z => Some(self.name(Class::Alarm.object(z as f64).ok_or("there is no such alarm")?)),
        };
        Ok(Command::Acknowledge { name, signature: Some(signature.trim().to_owned()) })
    }

    fn push(
        &self,
        settings: &BTreeMap<Object, BTreeMap<u16, Vec<String>>>,
    ) -> Result<Command, String> {
        let mut project = self.target.image.project();
        let mut edit = Edit::open(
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
                let (table, key, value) = self.setting(number, &values).map_err(|reason| {
                    format!("p{number}x{} Invalid arguments or data: {reason}", object.number)
                })?;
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
        number: u16,
        values: &dyn Fn(u16) -> Vec<String>,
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
        let table = [(5, "channels"), (9, "parameters"), (11, "alarms")]
            .into_iter()
            .find(|&(hundreds, _)| number / 100 == hundreds);
        Ok((table.map_or("curves", |(_, table)| table), key, Some(value)))
    }
}

fn read_number(text: &str) -> Result<f64, String> {
    number::parse(text).ok_or_else(|| format!("`{text}` is not a number"))
}
