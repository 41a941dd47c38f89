//! WMShare: the types of device that import values, and the channels that the controller exports.

use std::fmt::Write;

use plantroom_abelko::wmpro::outline::NumberedType;
use plantroom_fieldbus::Framing;

use super::devices::bus_of_kind;
use crate::wmpro_http::cells::{Cells, is_blank, texts, without_gaps};
use crate::wmpro_http::draft::Draft;
use crate::wmpro_http::error::WriteError;
use crate::wmpro_http::item::{Item, Kind};
use crate::wmpro_http::numbers::{SEPARATORS, share_type, system};
use crate::wmpro_http::parameters::{Parameters, read_code};
use crate::wmpro_http::view::{View, title, without_blank_end};

impl View<'_> {
    pub(in crate::wmpro_http) fn share_type(&self, item: Item) -> Option<&NumberedType> {
        self.outline()
            .types
            .iter()
            .find(|known| known.id == item.number && known.framing == Framing::Wmshare)
    }

    pub(in crate::wmpro_http) fn share_type_values(
        &self,
        number: u16,
        item: Item,
    ) -> Option<Cells> {
        let found = self.share_type(item);
        match number {
            share_type::NAME => Some(title(item, found.map_or("", |found| &found.title))),
            share_type::KEYS => Some(self.with_gaps(
                number,
                item,
                found.map(|found| texts(&found.keys)).unwrap_or_default(),
            )),
            _ => None,
        }
    }

    /// The two arrays are written one after the other, so they are kept for as long as their whole pairs are in force.
    pub(super) fn export_values(&self, number: u16) -> Cells {
        let in_force = self.exports();
        let kept = |number| without_blank_end(self.kept(number, Item::SYSTEM).unwrap_or_default());
        if whole_pairs(kept(system::SHARED_KEYS), kept(system::SHARED_CHANNELS)) == in_force {
            return kept(number);
        }
        let (keys, channels) = in_force.into_iter().unzip();
        if number == system::SHARED_KEYS { keys } else { channels }
    }

    /// Each key with the number of its channel.
    fn exports(&self) -> Vec<(String, String)> {
        let Some(bus) = self.app().buses.iter().find(|bus| bus.framing == Framing::Wmshare) else {
            return Vec::new();
        };
        let mut pairs = Vec::new();
        for served in &bus.link.served {
            if let Some(channel) =
                self.channel_number(&self.app().points().all()[served.point.index()].name)
            {
                pairs.push((served.key.clone(), channel.to_string()));
            }
        }
        pairs
    }
}

pub fn is_export(parameters: &Parameters) -> bool {
    parameters.is_written(system::SHARED_KEYS) || parameters.is_written(system::SHARED_CHANNELS)
}

pub fn state_export(draft: &mut Draft, parameters: &Parameters) -> Result<(), WriteError> {
    let view = parameters.view;
    let bus = bus_of_kind(draft, view, Framing::Wmshare);
    let table = ["buses", bus.as_str(), "serve"];
    for name in draft.edit.keys(&table) {
        if view.channel_number(&name).is_some() {
            draft.edit.remove(&table, &name);
        }
    }
    for (key, channel) in whole_pairs(
        parameters.array(system::SHARED_KEYS),
        parameters.array(system::SHARED_CHANNELS),
    ) {
        let channel = Kind::Channel.item(read_code(&channel)?).ok_or(WriteError::NoSuchObject)?;
        draft.edit.set(&table, &view.name(channel), key);
    }
    draft.keep(parameters, system::SHARED_KEYS);
    draft.keep(parameters, system::SHARED_CHANNELS);
    Ok(())
}

/// A type is a script's, so each one that is written gets a file of its own.
pub fn state_type(draft: &mut Draft, parameters: &Parameters) -> Result<(), WriteError> {
    let number = parameters.item.number;
    let path = format!("wmshare-{number}.gps");
    let types = &parameters.view.outline().types;
    if types.iter().any(|known| known.id == number && known.path != path) {
        return Err(WriteError::DeclaredByScript);
    }
    let name = parameters.text(share_type::NAME);
    let mut text = format!("WMSHAREDEVICE Share{number} NAMED \"{name}\" TYPEID {number} IS\n");
    for (place, key) in (1..).zip(without_gaps(&parameters.array(share_type::KEYS))) {
        if key.contains(|character| SEPARATORS.contains(character)) {
            return Err(WriteError::HoldsSeparator);
        }
        // Writing to a string cannot fail.
        let _ = writeln!(text, "  KEY Value{place} \"{key}\";");
    }
    draft.project.files.insert(path, text + "END;\n");
    draft.keep_gaps(parameters, share_type::KEYS);
    Ok(())
}

fn whole_pairs(keys: Cells, channels: Cells) -> Vec<(String, String)> {
    keys.into_iter()
        .zip(channels)
        .filter(|(key, channel)| !is_blank(key) && !is_blank(channel))
        .collect()
}
