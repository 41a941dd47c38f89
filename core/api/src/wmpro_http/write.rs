//! Writes, as the commands that any client could send.
//!
//! A value is set, and a curve or a calendar is changed on site. Any other setting is a push of the edited project.

use std::collections::BTreeMap;

use plantroom_abelko::setting_names::{ALARM_SETTINGS, CHANNEL_SETTINGS};
use plantroom_abelko::wmpro::objects::{Class, Object};
use plantroom_model::app::{Point, Role};

use super::address::Address;
use super::error::{ParameterError, WriteError};
use super::numbers::{BACKED_UP, SEPARATORS, alarm, channel, class_of, device, parameter, system};
use super::parameters::{Written, read_number};
use super::view::View;
use crate::protocol::Command;

/// As the place of an acknowledgement, it stands for every alarm.
const ALL_ALARMS: usize = 255;

/// A request's writes, sorted by how they are carried out.
#[derive(Default)]
struct Plan {
    settings: BTreeMap<Object, Written>,
    values: BTreeMap<String, f64>,
    acknowledgements: Vec<Command>,
}

impl View<'_> {
    /// The commands that carry out `writes`, each an address and a value. One that is wrong refuses them all.
    pub fn write<'w>(
        &self,
        writes: impl IntoIterator<Item = (&'w str, &'w str)>,
    ) -> Result<Vec<Command>, ParameterError> {
        let mut plan = Plan::default();
        for (text, value) in writes {
            let Some(address) = Address::parse(text) else {
                return Err(ParameterError::NotAnAddress(text.to_owned()));
            };
            self.plan(address, value.trim(), &mut plan)
                .map_err(|reason| ParameterError::Write { address, reason })?;
        }
        let mut commands = Vec::new();
        let (on_site, in_project): (BTreeMap<_, _>, BTreeMap<_, _>) = (plan.settings.into_iter())
            .partition(|(object, _)| matches!(object.class, Class::Curve | Class::Calendar));
        if !in_project.is_empty() {
            commands.push(self.push_with(&in_project)?);
        }
        for (&object, written) in &on_site {
            commands.push(self.site_change(object, written)?);
        }
        if !plan.values.is_empty() {
            commands.push(Command::Set { values: plan.values });
        }
        commands.extend(plan.acknowledgements);
        Ok(commands)
    }

    /// Like [`Self::write`], for the lines of a `backup.par`. Anything before an address, like `RW`, is passed over.
    pub fn write_file(&self, text: &str) -> Result<Vec<Command>, ParameterError> {
        let mut writes = Vec::new();
        for (index, line) in text.lines().enumerate() {
            if line.trim().is_empty() {
                continue;
            }
            writes.push(split_line(line).ok_or(ParameterError::MalformedLine(index + 1))?);
        }
        self.write(writes)
    }

    /// Adds one write to `plan`.
    fn plan(&self, address: Address, text: &str, plan: &mut Plan) -> Result<(), WriteError> {
        if address.number == system::COMMAND {
            plan.acknowledgements.push(self.acknowledgement(address, text)?);
            return Ok(());
        }
        let class = class_of(address.number).ok_or(WriteError::NoSuchObject)?;
        let object = class.object(address.object.into()).ok_or(WriteError::NoSuchObject)?;
        if let Some(point) = self.adjusting_point(address.number, object) {
            plan.values.insert(point.name.clone(), read_number(text)?);
            return Ok(());
        }
        match address.number {
            channel::VALUE | parameter::VALUE if address.place <= 1 => {
                plan.values.insert(self.name(object), read_number(text)?);
                Ok(())
            }
            device::INPUT_VALUES => self.plan_device_inputs(address, object, text, plan),
            number if is_setting(number) => self.plan_setting(address, object, text, plan),
            _ => Err(WriteError::ReadOnly),
        }
    }

    /// A setting that a script may change is a value of the app, and so needs no push.
    fn adjusting_point(&self, number: u16, object: Object) -> Option<&Point> {
        let [scale, offset, maths_1, maths_2, maths_3] = CHANNEL_SETTINGS;
        let [limit_1, limit_2, hysteresis, on_delay, off_delay] = ALARM_SETTINGS;
        let member = match number {
            channel::SCALE => scale,
            channel::OFFSET => offset,
            channel::MATHS_1 => maths_1,
            channel::MATHS_2 => maths_2,
            channel::MATHS_3 => maths_3,
            alarm::LIMIT_1 => limit_1,
            alarm::LIMIT_2 => limit_2,
            alarm::HYSTERESIS => hysteresis,
            alarm::ON_DELAY => on_delay,
            alarm::OFF_DELAY => off_delay,
            _ => return None,
        };
        self.app().points().find(&format!("{}.{member}", self.name(object)))
    }

    /// The values go to the device's inputs, from the address's place on.
    fn plan_device_inputs(
        &self,
        address: Address,
        object: Object,
        text: &str,
        plan: &mut Plan,
    ) -> Result<(), WriteError> {
        let first = address.place.saturating_sub(1);
        let mut inputs = self.device_channels(object, Role::Input).into_iter().skip(first);
        for value in text.split(';') {
            let input = inputs.next().ok_or(WriteError::NoSuchDeviceInput)?;
            plan.values.insert(input.name.clone(), read_number(value)?);
        }
        Ok(())
    }

    fn plan_setting(
        &self,
        address: Address,
        object: Object,
        text: &str,
        plan: &mut Plan,
    ) -> Result<(), WriteError> {
        let number = address.number;
        let is_array =
            matches!(object.class, Class::Curve | Class::Calendar) || number == channel::FLAG_ARRAY;
        if !is_array && text.contains(|character| SEPARATORS.contains(character)) {
            return Err(WriteError::HoldsSeparator);
        }
        let current = self.values(number, object).unwrap_or_default();
        let new = if address.place > 0 {
            // An earlier write of this request may have changed another place.
            let planned = plan.settings.get(&object).and_then(|written| written.get(&number));
            with_place(planned.unwrap_or(&current), address.place, text, object.class)?
        } else if is_array {
            text.split(';').filter(|value| !value.is_empty()).map(str::to_owned).collect()
        } else {
            vec![text.to_owned()]
        };
        // A backup that is put back changes only what differs.
        if new != current {
            plan.settings.entry(object).or_default().insert(number, new);
        }
        Ok(())
    }

    /// `text` is `ACKALARM` or `ACKEVENT`, and then the person's signature.
    fn acknowledgement(&self, address: Address, text: &str) -> Result<Command, WriteError> {
        let signature = text
            .strip_prefix("ACKALARM")
            .or(text.strip_prefix("ACKEVENT"))
            .ok_or(WriteError::UnsupportedCommand)?;
        let signature = Some(signature.trim().to_owned());
        if address.place == ALL_ALARMS {
            return Ok(Command::Acknowledge { name: None, signature });
        }
        if text.starts_with("ACKEVENT") {
            return Err(WriteError::NumberedEvent);
        }
        let alarm = Class::Alarm.object(address.place as f64).ok_or(WriteError::NoSuchAlarm)?;
        Ok(Command::Acknowledge { name: Some(self.name(alarm)), signature })
    }
}

/// The address and the value in a line like `RW p902x1y0z0=21`.
fn split_line(line: &str) -> Option<(&str, &str)> {
    let (before, value) = line.split_once('=')?;
    Some((before.split_whitespace().last()?, value))
}

/// Whether the parameter stands for something in the project file.
fn is_setting(number: u16) -> bool {
    match number {
        parameter::VALUE => false,
        channel::FLAG_WORD | channel::FLAG_ARRAY | alarm::NAME => true,
        _ => BACKED_UP.iter().any(|numbers| numbers.contains(&number)),
    }
}

/// `array` with `text` at `place`, which counts from 1. A calendar may get one more period that way.
fn with_place(
    array: &[String],
    place: usize,
    text: &str,
    class: Class,
) -> Result<Vec<String>, WriteError> {
    let mut array = array.to_vec();
    if let Some(value) = array.get_mut(place - 1) {
        *value = text.to_owned();
    } else if class == Class::Calendar && place == array.len() + 1 {
        array.push(text.to_owned());
    } else {
        return Err(WriteError::PastEndOfArray);
    }
    Ok(array)
}
