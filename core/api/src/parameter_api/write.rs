//! Writes, as the commands that any client could send. A changed setting is a push of the edited project.

use std::collections::BTreeMap;

use plantroom_abelko::wmpro::objects::{Class, Object};
use plantroom_base::number;
use plantroom_model::app::{Alarm, Channel, Role};

use super::read::SEPARATORS;
use super::{Address, View, class_of};
use crate::protocol::Command;

pub const BACKED_UP: [u16; 32] = [
    501, 502, 503, 504, 508, 509, 510, 511, 512, 900, 901, 902, 903, 1101, 1102, 1103, 1104, 1105,
    1106, 1107, 1108, 1109, 1305, 1306, 1703, 1704, 1705, 1706, 1707, 1708, 1709, 1710,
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
        let adjustable = match usize::from(address.number) {
            number @ (503 | 504) => Some(Channel::ADJUSTABLE[number - 503]),
            number @ 510..=512 => Some(Channel::ADJUSTABLE[number - 508]),
            number @ 1105..=1109 => Some(Alarm::ADJUSTABLE[number - 1105]),
            _ => None,
        };
        let parameter = adjustable
            .and_then(|word| self.app().points().find(&format!("{}.{word}", self.name(object))));
        match address.number {
            _ if let Some(parameter) = parameter => {
                plan.values.extend([(parameter.name.clone(), read_number(text)?)])
            }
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
            number
                if BACKED_UP.contains(&number) && number != 902
                    || matches!(number, 513 | 514 | 1100) =>
            {
                let current = self.values(number, object).unwrap_or_default();
                let is_array =
                    matches!(object.class, Class::Curve | Class::Calendar) || number == 514;
                given.retain(|value| !(is_array && value.is_empty()));
                if !is_array && text.contains(|c| SEPARATORS.contains(c)) {
                    return Err(format!("a value cannot hold any of {SEPARATORS}"));
                }
                if address.z > 0 {
                    let mut all = plan
                        .settings
                        .get(&object)
                        .and_then(|changed| changed.get(&number))
                        .unwrap_or(&current)
                        .clone();
                    all.extend(
                        (object.class == Class::Calendar && address.z == all.len() + 1)
                            .then(String::new),
                    );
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
}

pub fn read_number(text: &str) -> Result<f64, String> {
    number::parse(text).ok_or_else(|| format!("`{text}` is not a number"))
}
