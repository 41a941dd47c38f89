//! Connections, which are the project's wires between a numbered channel and a device's value.
//!
//! One that has been written keeps its number, and is only kept while it is not whole or is disabled. The other wires
//! take the free numbers in their order.

use plantroom_assist::edit::{InlineTable, number_value};
use plantroom_model::app::{Role, Status};

use crate::wmpro_http::cells::{Cells, one_number};
use crate::wmpro_http::draft::Draft;
use crate::wmpro_http::error::WriteError;
use crate::wmpro_http::item::{Item, Kind};
use crate::wmpro_http::numbers::{connection, flag};
use crate::wmpro_http::parameters::Parameters;
use crate::wmpro_http::view::{Link, View};

/// The values of [`connection::STATUS`] beyond a device's own.
const DISABLED: u8 = 3;
const INVALID: u8 = 4;
const UNUSED: u8 = 5;

const ENDS: [u16; 3] = [connection::CHANNEL, connection::DEVICE, connection::VALUE];

impl View<'_> {
    pub(in crate::wmpro_http) fn connection_values(
        &self,
        number: u16,
        item: Item,
    ) -> Option<Cells> {
        if !(connection::CHANNEL..=connection::ACTION_CHANNEL).contains(&number) {
            return None;
        }
        if number == connection::STATUS {
            return Some(one_number(self.connection_status(item)));
        }
        let Some(link) = self.link(item) else {
            return Some(self.kept(number, item).unwrap_or_else(|| one_number(0)));
        };
        let channel = Kind::Channel.item(link.channel).and_then(|channel| self.channel(channel));
        let device = Kind::Device.item(link.device).and_then(|device| self.device(device));
        let first_value = channel.map_or(0.0, |(_, channel)| channel.settings.initial);
        let value = match number {
            connection::CHANNEL => link.channel.into(),
            connection::DEVICE => link.device.into(),
            connection::VALUE => link.value.into(),
            connection::TYPE_ID => {
                device.and_then(|(_, device)| device.type_id).unwrap_or_default().into()
            }
            connection::DEFAULT_MODE => u8::from(link.default.is_some()).into(),
            connection::DEFAULT if !link.is_export => link.default.unwrap_or(first_value),
            connection::UPDATED_AT => {
                self.updated_at(device.map_or(&[], |(_, device)| &device.values))
            }
            _ => 0.0,
        };
        Some(one_number(value))
    }

    pub(in crate::wmpro_http) fn connection_flags(&self, item: Item) -> u16 {
        let mut flags = match self.link(item) {
            Some(link) if link.is_export => flag::USED | flag::EXPORT,
            Some(_) => flag::USED,
            None => self.kept_flags(item),
        };
        match self.connection_status(item) {
            INVALID => flags |= flag::INVALID,
            status if status == Status::Trying as u8 => flags |= flag::TRYING,
            _ => {}
        }
        flags
    }

    fn connection_status(&self, item: Item) -> u8 {
        let flags = self.kept_flags(item);
        match self.link(item).and_then(|link| self.device(Kind::Device.item(link.device)?)) {
            Some((_, device)) => self.target.runtime.slot(device.figures) as u8,
            None if flags & flag::DISABLED != 0 => DISABLED,
            None if flags & flag::USED != 0 => INVALID,
            None => UNUSED,
        }
    }

    fn kept_flags(&self, item: Item) -> u16 {
        self.kept_number(connection::FLAG_WORD, item).unwrap_or_default() as u16
    }

    fn link(&self, item: Item) -> Option<&Link> {
        let links = self.links.get_or_init(|| self.numbered_links());
        links.get(usize::from(item.number) - 1)?.as_ref()
    }

    /// The wire of each connection, in their order.
    fn numbered_links(&self) -> Vec<Option<Link>> {
        let mut free = self.wires();
        let mut links = Vec::new();
        for item in Kind::Connection.items() {
            let ends = ENDS.map(|number| self.kept_number(number, item).unwrap_or_default() as u16);
            let flags = self.kept_flags(item);
            let is_own = |link: &Link| {
                [link.channel, link.device, link.value] == ends
                    && link.is_export == (flags & flag::EXPORT != 0)
                    && flags & (flag::USED | flag::DISABLED) == flag::USED
            };
            links.push(free.iter().position(is_own).map(|place| free.remove(place)));
        }
        let mut free = free.into_iter();
        for (item, link) in Kind::Connection.items().zip(&mut links) {
            if self.kept(connection::CHANNEL, item).is_none() {
                *link = free.next();
            }
        }
        links
    }

    fn wires(&self) -> Vec<Link> {
        let mut values = Vec::new();
        for device in Kind::Device.items() {
            for role in [Role::Input, Role::Output] {
                let channels = (1..).zip(self.device_channels(device, role));
                values.extend(
                    channels.map(|(value, channel)| {
                        (channel.name.as_str(), device.number, value, role)
                    }),
                );
            }
        }
        let device_value = |name: &str, wanted: Role| {
            let found = values.iter().find(|&&(known, .., role)| known == name && role == wanted);
            found.map(|&(_, device, value, _)| (device, value))
        };
        let mut links = Vec::new();
        for sink in self.manifest().keys(&["wires"]) {
            let Some(wire) = self.manifest().get(&["wires", &sink]) else { continue };
            let Some(source) = wire.get("source").unwrap_or(wire).as_str() else { continue };
            let default = wire.get("default");
            let default = default
                .and_then(|item| item.as_float().or(item.as_integer().map(|whole| whole as f64)));
            let imported = self.channel_number(&sink).zip(device_value(source, Role::Output));
            let exported = self.channel_number(source).zip(device_value(&sink, Role::Input));
            if let Some((channel, (device, value))) = imported.or(exported) {
                links.push(Link {
                    sink,
                    channel,
                    device,
                    value,
                    is_export: exported.is_some(),
                    default,
                });
            }
        }
        links
    }
}

/// Only a value that is read can fail, and so have a default.
pub fn tidy(parameters: &mut Parameters) -> Result<(), WriteError> {
    if parameters.flags() & flag::EXPORT != 0 {
        parameters.forgive(connection::DEFAULT_MODE);
        parameters.forgive(connection::DEFAULT);
    }
    Ok(())
}

pub fn state(draft: &mut Draft, parameters: &Parameters) -> Result<(), WriteError> {
    let view = parameters.view;
    if let Some(old) = view.link(parameters.item) {
        draft.edit.remove(&["wires"], &old.sink);
    }
    let channel = parameters.named_item(connection::CHANNEL, Kind::Channel)?;
    let device = parameters.named_item(connection::DEVICE, Kind::Device)?;
    let place = usize::from(parameters.code(connection::VALUE)?).checked_sub(1);
    let ends = channel.zip(device).zip(place);
    let mut flags = parameters.flags() & Kind::Connection.writable_flags();
    let was_whole = ENDS.into_iter().all(|number| parameters.present(number) != ["0"]);
    match (parameters.written_flag(flag::USED), ends) {
        (Some(true), None) => {
            return Err(WriteError::Incomplete("a channel, a device and a value"));
        }
        (None, None) => flags &= !flag::USED,
        // One that was whole and not in use has been switched off, and stays so.
        (None, Some(_)) if !was_whole => flags |= flag::USED,
        _ => {}
    }
    for number in ENDS {
        draft.keep(parameters, number);
    }
    draft.keep_text(parameters, connection::FLAG_WORD, &flags.to_string());
    let is_in_force = flags & (flag::USED | flag::DISABLED) == flag::USED;
    for number in [connection::DEFAULT_MODE, connection::DEFAULT] {
        if is_in_force { draft.forget(parameters, number) } else { draft.keep(parameters, number) }
    }
    match ends {
        Some(((channel, device), place)) if is_in_force => {
            state_wire(draft, parameters, channel, device, place)
        }
        _ => Ok(()),
    }
}

fn state_wire(
    draft: &mut Draft,
    parameters: &Parameters,
    channel: Item,
    device: Item,
    place: usize,
) -> Result<(), WriteError> {
    let view = parameters.view;
    let is_export = parameters.flags() & flag::EXPORT != 0;
    let values = view.device_channels(device, if is_export { Role::Input } else { Role::Output });
    let value = values.get(place).ok_or(WriteError::NoSuchDeviceValue)?.name.as_str();
    let own = view.name(channel);
    if draft.edit.get(&["wires", if is_export { value } else { &own }]).is_some() {
        return Err(WriteError::AlreadyWired);
    }
    if is_export {
        draft.edit.set(&["wires"], value, own);
        return Ok(());
    }
    let default = parameters.amount(connection::DEFAULT)?;
    if parameters.code(connection::DEFAULT_MODE)? != 0 {
        let wire =
            InlineTable::from_iter([("source", value.into()), ("default", number_value(default))]);
        draft.edit.set(&["wires"], &own, wire);
        return Ok(());
    }
    draft.edit.set(&["wires"], &own, value);
    if default != view.channel(channel).map_or(0.0, |(_, channel)| channel.settings.initial) {
        draft.edit.set(&["channels", &own], "value", number_value(default));
    }
    Ok(())
}
