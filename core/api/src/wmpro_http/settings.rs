//! Writes changed settings into the project file, and makes a push of the result.

use std::collections::BTreeMap;

use plantroom_abelko::wmpro::objects::{Class, Object};
use plantroom_assist::edit::{Edit, InlineTable, Value, number_value};
use plantroom_base::number;
use plantroom_base::project::MANIFEST;
use plantroom_base::suggest::name_of;
use plantroom_base::time::Micros;
use plantroom_formats::compile;
use plantroom_model::app::{Condition, Resource};
use plantroom_model::manifest;

use super::error::{ParameterError, WriteError};
use super::numbers::{CONDITIONS, FUNCTIONS, alarm, channel, flag, meaning_in, parameter};
use super::parameters::{Parameters, Written};
use super::view::View;
use crate::protocol::{Bytes, Command};

impl View<'_> {
    /// A push of the running project with `settings` changed. It is refused if another push comes first.
    pub(super) fn push_with(
        &self,
        settings: &BTreeMap<Object, Written>,
    ) -> Result<Command, ParameterError> {
        let mut project = self.target.image.project();
        let file = project.find(MANIFEST).ok_or(ParameterError::NoProjectFile)?;
        let mut edit = Edit::parse(file.text)?;
        for (&object, written) in settings {
            let parameters = Parameters { view: self, object, written };
            for &number in written.keys().chain(always_stated(object.class)) {
                state(&mut edit, &parameters, number).map_err(|reason| {
                    ParameterError::Setting { number, object: object.number, reason }
                })?;
            }
        }
        project.files.insert(MANIFEST.to_owned(), edit.text());

        let compilation = compile(&project);
        let Some(image) = compilation.image else {
            let first_error = compilation.diagnostics.into_iter().find(|found| found.is_error());
            let message = first_error.map(|error| error.message).unwrap_or_default();
            return Err(ParameterError::DoesNotCompile { message });
        };
        Ok(Command::Push {
            image: Bytes(image.bytes().to_vec()),
            base: Some(self.target.image.fingerprint()),
            reset_values: false,
        })
    }
}

/// An alarm's entry must be whole, so these go in with any change to one.
fn always_stated(class: Class) -> &'static [u16] {
    match class {
        Class::Alarm => &[
            alarm::CHANNEL,
            alarm::CONDITION,
            alarm::LIMIT_1,
            alarm::LIMIT_2,
            alarm::ON_DELAY,
            alarm::OFF_DELAY,
        ],
        _ => &[],
    }
}

/// Puts the parameter `number` into the object's entry in the project file.
fn state(edit: &mut Edit, parameters: &Parameters, number: u16) -> Result<(), WriteError> {
    let (table, (key, value)) = match parameters.object.class {
        Class::Channel => ("channels", channel_setting(parameters, number)?),
        Class::Parameter => ("parameters", parameter_setting(parameters, number)?),
        Class::Alarm => ("alarms", alarm_setting(parameters, number)?),
        _ => return Err(WriteError::ReadOnly),
    };
    let name = parameters.view.name(parameters.object);
    let entry = [table, &name];
    match value {
        Some(value) => edit.set(&entry, key, value),
        None => edit.remove(&entry, key),
    }
    Ok(())
}

/// A key of the project file, and its new value. With none, the key is removed.
type Setting = (&'static str, Option<Value>);

fn channel_setting(parameters: &Parameters, number: u16) -> Result<Setting, WriteError> {
    let (key, value) = match number {
        channel::NAME => ("description", parameters.text(number).into()),
        channel::UNIT => ("unit", parameters.text(number).into()),
        channel::SCALE => ("scale", number_value(parameters.amount(number)?)),
        channel::OFFSET => ("offset", number_value(parameters.amount(number)?)),
        channel::DECIMALS => ("decimals", number_value(parameters.amount(number)?)),
        channel::FUNCTION..=channel::MATHS_3 => return Ok(("maths", maths(parameters)?)),
        channel::FLAG_WORD | channel::FLAG_ARRAY => {
            ("persistent", has_backup_flag(parameters, number)?.into())
        }
        _ => return Err(WriteError::ReadOnly),
    };
    Ok((key, Some(value)))
}

fn parameter_setting(parameters: &Parameters, number: u16) -> Result<Setting, WriteError> {
    let (key, value) = match number {
        parameter::NAME => ("description", parameters.text(number).into()),
        parameter::UNIT => ("unit", parameters.text(number).into()),
        parameter::DECIMALS => ("decimals", number_value(parameters.amount(number)?)),
        _ => return Err(WriteError::ReadOnly),
    };
    Ok((key, Some(value)))
}

fn alarm_setting(parameters: &Parameters, number: u16) -> Result<Setting, WriteError> {
    let amount = || parameters.amount(number);
    let (key, value) = match number {
        alarm::NAME | alarm::MESSAGE => ("message", parameters.text(number).into()),
        alarm::RESET if amount()? == 0.0 => ("reset", "automatic".into()),
        alarm::RESET => ("reset", "acknowledge".into()),
        alarm::CHANNEL => {
            let channel =
                Class::Channel.object(amount()?).ok_or(WriteError::AlarmWithoutChannel)?;
            ("channel", parameters.view.name(channel).into())
        }
        alarm::CONDITION => {
            ("condition", name_of(&Condition::NAMES, condition(parameters)?).into())
        }
        alarm::LIMIT_1 => ("limit", number_value(amount()?)),
        alarm::LIMIT_2 if !condition(parameters)?.has_two_limits() => return Ok(("limit2", None)),
        alarm::LIMIT_2 => ("limit2", number_value(amount()?)),
        alarm::HYSTERESIS => ("hysteresis", number_value(amount()?)),
        alarm::ON_DELAY => ("on_delay", duration(amount()?)),
        alarm::OFF_DELAY => ("off_delay", duration(amount()?)),
        _ => return Err(WriteError::ReadOnly),
    };
    Ok((key, Some(value)))
}

fn condition(parameters: &Parameters) -> Result<Condition, WriteError> {
    let code = parameters.amount(alarm::CONDITION)? as u16;
    meaning_in(&CONDITIONS, code).ok_or(WriteError::UnknownCondition)
}

fn duration(seconds: f64) -> Value {
    format!("{}s", number::exact(seconds)).into()
}

/// Whether the flags that are written, as a word or as an array, ask for the channel's value to be kept.
fn has_backup_flag(parameters: &Parameters, number: u16) -> Result<bool, WriteError> {
    let mut word = 0;
    if number == channel::FLAG_WORD {
        word = parameters.amount(number)? as u16;
    } else {
        for (bit, flag) in (0..u16::BITS).zip(parameters.array(number)) {
            word |= u16::from(flag != "0") << bit;
        }
    }
    let changed = word ^ parameters.view.flags(parameters.object);
    if changed & !flag::BACKUP != 0 {
        return Err(WriteError::ReadOnlyFlag);
    }
    Ok(word & flag::BACKUP != 0)
}

/// The channel's `maths` table, or none if it is to have no function.
fn maths(parameters: &Parameters) -> Result<Option<Value>, WriteError> {
    let code = parameters.amount(channel::FUNCTION)? as u16;
    if code == 0 {
        return Ok(None);
    }
    let name = meaning_in(&FUNCTIONS, code).ok_or(WriteError::UnknownFunction)?;
    let mut table = InlineTable::from_iter([("function", name)]);
    let numbers = [channel::MATHS_1, channel::MATHS_2, channel::MATHS_3];
    for (number, key) in numbers.into_iter().zip(maths_keys(name)) {
        if let Some(key) = key {
            table.insert(key, number_value(parameters.amount(number)?));
        }
    }
    if let Some(period) = maths_period(parameters) {
        table.insert("period", period.to_string().into());
    }
    Ok(Some(table.into()))
}

/// The project file's key for each of the three maths parameters that the function `name` uses.
fn maths_keys(name: &str) -> [Option<&'static str>; 3] {
    let Some((_, settings)) = manifest::FUNCTIONS.iter().find(|(known, _)| *known == name) else {
        return [None; 3];
    };
    // Each setting is given its own place in the list as its value, which shows which number it has.
    let places: Vec<f64> = (0..settings.len()).map(|place| place as f64).collect();
    let mut marked = manifest::function(name, &places);
    marked.numbered().map(|place| {
        let (key, _) = settings[*place? as usize];
        Some(key)
    })
}

/// No parameter stands for the period, so the channel keeps the one that it has.
fn maths_period(parameters: &Parameters) -> Option<Micros> {
    let view = parameters.view;
    let Resource::Channel(id) = view.point(parameters.object)?.resource else { return None };
    view.app().channels[id.index()].settings.maths?.period
}
