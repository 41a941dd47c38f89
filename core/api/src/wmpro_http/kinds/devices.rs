//! External devices. One that is made here goes in the project file under a name like `Plant.DEV[3]`.

use std::collections::BTreeMap;

use plantroom_abelko::wmpro::telegram_interval;
use plantroom_assist::edit::number_value;
use plantroom_base::time::Micros;
use plantroom_fieldbus::Framing;
use plantroom_model::app::{
    Channel, ChannelId, Device, DeviceId, Driver, Patience, Role, Telegram,
};

use crate::wmpro_http::cells::{Cells, numbers, one_number, one_text, texts};
use crate::wmpro_http::draft::Draft;
use crate::wmpro_http::error::WriteError;
use crate::wmpro_http::item::Item;
use crate::wmpro_http::numbers::device;
use crate::wmpro_http::parameters::{Manner, Parameters, read_code, read_number};
use crate::wmpro_http::view::{View, title};

/// The code of the longest interval that a telegram can have.
const LAST_CODE: u32 = 122;

impl<'t> View<'t> {
    /// The program's own `DEV[n]`. Unless its scripts number any, the project's other devices take the free numbers.
    pub(in crate::wmpro_http) fn device(&self, item: Item) -> Option<(DeviceId, &'t Device)> {
        let devices = &self.app().devices;
        let own = |item| {
            let name = self.name(item);
            devices.iter().position(|device| device.name == name)
        };
        let is_numbered = |device: &Device| device.name.ends_with(']');
        let mut index = own(item);
        let is_of_script = |device: &Device| is_numbered(device) && !self.has_entry(device);
        if index.is_none() && !devices.iter().all(is_numbered) && !devices.iter().any(is_of_script)
        {
            let mut others = (0..devices.len()).filter(|&index| !is_numbered(&devices[index]));
            index = others.nth(item.place_among_free(|item| own(item).is_some()));
        }
        index.map(|index| (DeviceId::at(index), &devices[index]))
    }

    /// The device's inputs or outputs, in their order.
    pub(super) fn device_channels(&self, item: Item, role: Role) -> Vec<&'t Channel> {
        let Some((_, device)) = self.device(item) else { return Vec::new() };
        let channels = device.values.iter().map(|id| &self.app().channels[id.index()]);
        channels.filter(|channel| channel.role == role).collect()
    }

    pub(in crate::wmpro_http) fn device_values(&self, number: u16, item: Item) -> Option<Cells> {
        let runtime = &self.target.runtime;
        let device = self.device(item).map(|(_, device)| device);
        let channels = |role| self.device_channels(item, role).into_iter();
        let presentations = |role| channels(role).map(|channel| &channel.settings.presentation);
        let latched = |role| numbers(channels(role).map(|channel| runtime.slot(channel.latch)));
        let values = match number {
            device::NAME => {
                title(item, device.map_or("", |device| self.device_title(item, device)))
            }
            device::TYPE_ID => {
                one_number(device.and_then(|device| device.type_id).unwrap_or_default())
            }
            device::MODEL => one_text(device.map_or("", |device| &device.model)),
            device::ATTEMPTS => {
                one_number(device.map_or(Patience::default(), |device| device.patience).attempts)
            }
            device::TELEGRAM_CODES => numbers(self.intervals(item).into_iter().map(code_of)),
            device::INPUT_VALUES => latched(Role::Input),
            device::TELEGRAM_NAMES => {
                texts(self.telegrams(item).iter().map(|telegram| &telegram.name))
            }
            device::INPUT_NAMES => {
                texts(presentations(Role::Input).map(|shown| &shown.description))
            }
            device::OUTPUT_NAMES => {
                texts(presentations(Role::Output).map(|shown| &shown.description))
            }
            device::OUTPUT_UNITS => texts(presentations(Role::Output).map(|shown| &shown.unit)),
            device::STATUS => one_number(device.map_or(0.0, |device| runtime.slot(device.figures))),
            device::OUTPUT_VALUES => latched(Role::Output),
            device::UPDATED_AT => {
                one_number(self.updated_at(device.map_or(&[], |device| &device.values)))
            }
            _ => return None,
        };
        Some(values)
    }

    /// When the last of these was read from its device, in a WMPro's seconds. It is 0 if none has been.
    pub(super) fn updated_at(&self, channels: &[ChannelId]) -> f64 {
        let ages = channels.iter().filter_map(|&id| self.target.runtime.reading(id)?.1);
        ages.min().map_or(0.0, |age| self.local_seconds() as f64 - age.as_seconds().floor())
    }

    fn has_entry(&self, device: &Device) -> bool {
        self.manifest().get(&["devices", &device.name]).is_some()
    }

    fn device_title<'v>(&'v self, item: Item, device: &'v Device) -> &'v str {
        if let Some(title) = self.manifest().get(&["devices", &device.name, "description"]) {
            return title.as_str().unwrap_or_default();
        }
        // `DEV[3]` is no name of its own.
        if device.name != self.name(item) {
            return &device.name;
        }
        item.object()
            .and_then(|object| self.outline().device_titles.get(&object))
            .map_or("", String::as_str)
    }

    fn telegrams(&self, item: Item) -> Vec<&'t Telegram> {
        let id = self.device(item).map(|(id, _)| id);
        self.app().telegrams.iter().filter(|telegram| Some(telegram.device) == id).collect()
    }

    /// A device that has no telegrams has one interval for all its values.
    fn intervals(&self, item: Item) -> Vec<Option<Micros>> {
        match self.device(item) {
            Some((_, Device { driver: Driver::Remote { interval, .. }, .. })) => vec![*interval],
            _ => self.telegrams(item).iter().map(|telegram| telegram.interval).collect(),
        }
    }
}

/// A WMPro's arrays are longer than a type needs. What a connection feeds is no setting.
pub fn tidy(parameters: &mut Parameters) -> Result<(), WriteError> {
    for number in [device::TELEGRAM_CODES, device::INPUT_VALUES] {
        if !parameters.is_written(number) {
            continue;
        }
        let present = parameters.present(number);
        let mut values = parameters.array(number);
        if values.len() > present.len() && parameters.manner == Manner::Request {
            let is_input = number == device::INPUT_VALUES;
            return Err(if is_input {
                WriteError::NoSuchDeviceInput
            } else {
                WriteError::PastEndOfArray
            });
        }
        values.truncate(present.len());
        values.extend_from_slice(&present[values.len()..]);
        if number == device::INPUT_VALUES && parameters.manner != Manner::Request {
            let inputs = parameters.view.device_channels(parameters.item, Role::Input);
            for (index, _) in inputs.iter().enumerate().filter(|(_, input)| input.fed_by.is_some())
            {
                values[index].clone_from(&present[index]);
            }
        }
        parameters.put(number, values);
    }
    Ok(())
}

/// The inputs whose values change, by their names.
pub fn inputs(parameters: &Parameters) -> Result<BTreeMap<String, f64>, WriteError> {
    let inputs = parameters.view.device_channels(parameters.item, Role::Input);
    let present = parameters.present(device::INPUT_VALUES);
    let mut values = BTreeMap::new();
    for ((input, old), new) in
        inputs.into_iter().zip(present).zip(parameters.array(device::INPUT_VALUES))
    {
        if new != old {
            values.insert(input.name.clone(), read_number(&new)?);
        }
    }
    Ok(values)
}

pub fn state(draft: &mut Draft, parameters: &Parameters) -> Result<(), WriteError> {
    let view = parameters.view;
    let device = view.device(parameters.item).map(|(_, device)| device);
    if device.is_some_and(|device| !view.has_entry(device)) {
        return Err(WriteError::DeclaredByScript);
    }
    let name = device.map_or_else(|| parameters.name(), |device| device.name.clone());
    if parameters.is_written(device::TYPE_ID) {
        return state_type(draft, parameters, &name);
    }
    let device = device.ok_or(WriteError::Incomplete("a type in 2001"))?;
    let entry = ["devices", name.as_str()];
    for number in parameters.changed() {
        match number {
            device::NAME => draft.edit.set(&entry, "description", parameters.text(number)),
            device::ATTEMPTS => {
                draft.edit.set(&entry, "attempts", i64::from(parameters.code(number)?))
            }
            device::TELEGRAM_CODES => state_intervals(draft, parameters, device)?,
            _ => {
                for (input, value) in inputs(parameters)? {
                    let key = input.rsplit('.').next().unwrap_or_default();
                    draft.edit.set(&["devices", &name, "parameters"], key, number_value(value));
                }
            }
        }
    }
    Ok(())
}

/// The project's first bus of that kind. One is added if there is none.
pub fn bus_of_kind(draft: &mut Draft, view: &View, framing: Framing) -> String {
    let named = draft.edit.get(&["programs", view.program, "bus"]).and_then(|bus| bus.as_str());
    let first =
        view.app().buses.iter().find(|bus| bus.framing == framing).map(|bus| bus.name.as_str());
    let name = match framing {
        Framing::Serial => named.unwrap_or("rs485"),
        _ => first.unwrap_or(framing.into_str()),
    };
    let name = name.to_owned();
    if draft.edit.get(&["buses", &name]).is_none() {
        draft.edit.set(&["buses", &name], "kind", framing.into_str());
    }
    name
}

/// A new device is asked nothing until its telegrams get their intervals. Type 0 removes it.
fn state_type(draft: &mut Draft, parameters: &Parameters, name: &str) -> Result<(), WriteError> {
    let id = parameters.code(device::TYPE_ID)?;
    if id == 0 {
        draft.edit.remove(&["devices"], name);
        return Ok(());
    }
    let view = parameters.view;
    let found = view
        .outline()
        .types
        .iter()
        .find(|known| known.id == id)
        .ok_or(WriteError::NoSuchType(id))?;
    let entry = ["devices", name];
    let bus = bus_of_kind(draft, view, found.framing);
    draft.edit.set(&entry, "bus", bus);
    draft.edit.set(&entry, "source", found.path.as_str());
    draft.edit.set(&entry, "type", id.to_string());
    draft.edit.set(&entry, "interval", "off");
    draft.edit.remove(&entry, "telegrams");
    draft.edit.remove(&entry, "parameters");
    Ok(())
}

fn state_intervals(
    draft: &mut Draft,
    parameters: &Parameters,
    device: &Device,
) -> Result<(), WriteError> {
    let telegrams = parameters.view.telegrams(parameters.item);
    let present = parameters.present(device::TELEGRAM_CODES);
    for (index, cell) in parameters.array(device::TELEGRAM_CODES).iter().enumerate() {
        let code = u32::from(read_code(cell)?);
        if code > LAST_CODE {
            return Err(WriteError::MustBe("from 0 to 122"));
        }
        if present.get(index) == Some(cell) {
            continue;
        }
        let interval = telegram_interval(code)
            .map_or_else(|| "off".to_owned(), |interval| interval.to_string());
        match (&device.driver, telegrams.get(index)) {
            (Driver::Script { .. }, Some(telegram)) => {
                draft.edit.set(&["devices", &device.name, "telegrams"], &telegram.name, interval);
            }
            _ => draft.edit.set(&["devices", &device.name], "interval", interval),
        }
    }
    Ok(())
}

/// The first code whose interval is as long.
fn code_of(interval: Option<Micros>) -> u32 {
    if interval.is_none() {
        return 0;
    }
    (1..LAST_CODE).find(|&code| telegram_interval(code) >= interval).unwrap_or(LAST_CODE)
}
