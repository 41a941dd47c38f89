//! Channels, but for their maths, and the objects that a script calls `PARAMETER[n]`.

use plantroom_assist::edit::{Array, number_value};
use plantroom_model::app::{ChannelSettings, ConnectionKind, Flags, Presentation, Resource};

use crate::wmpro_http::cells::{Cells, one_number, one_text};
use crate::wmpro_http::draft::Draft;
use crate::wmpro_http::error::WriteError;
use crate::wmpro_http::item::{Item, Kind};
use crate::wmpro_http::numbers::{channel, flag, parameter};
use crate::wmpro_http::parameters::{Manner, Parameters};
use crate::wmpro_http::view::{View, title};

/// What a value shows at most where the project gives no number of decimals.
const DEFAULT_DECIMALS: u8 = 4;

impl View<'_> {
    pub(in crate::wmpro_http) fn channel_values(&self, number: u16, item: Item) -> Option<Cells> {
        let unused = ChannelSettings::default();
        let channel = self.channel(item).map(|(_, channel)| channel);
        let presentation = &channel.map_or(&unused, |channel| &channel.settings).presentation;
        let adjustable =
            channel.map(|channel| channel.numbers(|slot| self.target.runtime.slot(slot)));
        let [scale, offset, ..] = adjustable.unwrap_or_default();
        let values = match number {
            channel::NAME => title(item, &presentation.description),
            channel::UNIT => one_text(&presentation.unit),
            channel::SCALE => one_number(scale.unwrap_or(1.0)),
            channel::OFFSET => one_number(offset.unwrap_or_default()),
            channel::CONNECTION_TYPE => one_number(self.connection_of(item).0),
            channel::CONNECTION_NUMBER => one_number(self.connection_of(item).1),
            channel::DECIMALS => one_number(presentation.decimals.unwrap_or(DEFAULT_DECIMALS)),
            channel::FUNCTION..=channel::MATHS_3 => self.maths_values(number, item),
            _ => return None,
        };
        Some(values)
    }

    pub(in crate::wmpro_http) fn parameter_values(&self, number: u16, item: Item) -> Option<Cells> {
        let unused = Presentation::default();
        let presentation = match self.point(item).map(|point| point.resource) {
            Some(Resource::Parameter(id)) => {
                &self.app().parameters[id.index()].settings.presentation
            }
            _ => &unused,
        };
        match number {
            parameter::NAME => Some(title(item, &presentation.description)),
            parameter::UNIT => Some(one_text(&presentation.unit)),
            parameter::DECIMALS => {
                Some(one_number(presentation.decimals.unwrap_or(DEFAULT_DECIMALS)))
            }
            _ => None,
        }
    }

    /// Whether the channel's value is one that a user has set or that outlasts a restart, and no passing reading.
    pub(in crate::wmpro_http) fn holds_setting(&self, item: Item) -> bool {
        let Some((id, channel)) = self.channel(item) else { return true };
        let is_worked_out = channel.settings.maths.is_some() || channel.fed_by.is_some();
        let is_left_to_users = channel.is_free_input() && channel.connection.is_none();
        let runtime = &self.target.runtime;
        let is_hidden = runtime.is_overridden(id)
            || self.point(item).is_some_and(|point| runtime.is_unusable(point));
        !is_worked_out && !is_hidden && (channel.settings.persistent || is_left_to_users)
    }

    /// The type and the number of what the channel is connected to.
    fn connection_of(&self, item: Item) -> (u16, u16) {
        let Some((_, channel)) = self.channel(item) else { return (0, 0) };
        if let Some(source) = channel.fed_by.as_ref().and_then(|name| self.channel_number(name)) {
            return (ConnectionKind::Channel.number(), source);
        }
        channel
            .connection
            .map_or((0, 0), |connection| (connection.kind.number(), connection.number))
    }
}

pub fn tidy(parameters: &mut Parameters) -> Result<(), WriteError> {
    if parameters.is_written(channel::CONNECTION_NUMBER)
        && parameters.code(channel::CONNECTION_TYPE)? == 0
    {
        parameters.forgive(channel::CONNECTION_NUMBER);
    }
    let channel = parameters.view.channel(parameters.item).map(|(_, channel)| channel);
    let is_reading = match parameters.manner {
        Manner::Request => false,
        Manner::File => channel
            .is_some_and(|channel| channel.settings.maths.is_some() || channel.fed_by.is_some()),
        Manner::Import => !parameters.view.holds_setting(parameters.item),
    };
    if is_reading && parameters.is_written(channel::VALUE) {
        return Err(WriteError::Reading);
    }
    Ok(())
}

pub fn state(draft: &mut Draft, parameters: &Parameters) -> Result<(), WriteError> {
    let table = if parameters.item.kind == Kind::Channel { "channels" } else { "parameters" };
    for number in parameters.changed() {
        let amount = || parameters.amount(number).map(number_value);
        let (key, value) = match number {
            channel::NAME | parameter::NAME => ("description", parameters.own_name(number).into()),
            channel::UNIT | parameter::UNIT => ("unit", parameters.text(number).into()),
            channel::SCALE if parameters.amount(number)? == 0.0 => {
                return Err(WriteError::MustBe("a number other than 0"));
            }
            channel::SCALE => ("scale", amount()?),
            channel::OFFSET => ("offset", amount()?),
            channel::VALUE | parameter::VALUE => ("value", amount()?),
            channel::DECIMALS | parameter::DECIMALS if parameters.code(number)? > 9 => {
                return Err(WriteError::MustBe("from 0 to 9"));
            }
            channel::DECIMALS | parameter::DECIMALS => ("decimals", amount()?),
            _ => return state_source(draft, parameters),
        };
        draft.set(table, parameters, key, value)?;
    }
    let flags = parameters.flags();
    if parameters.changed_flags() & flag::BACKUP != 0 {
        draft.set(table, parameters, "persistent", flags & flag::BACKUP != 0)?;
    }
    if parameters.changed_flags() & flag::SHOW != 0 {
        let marks =
            (0..Flags::MARKS).filter(|&mark| (flags >> flag::SHOW_SHIFT) & (1 << mark) != 0);
        draft.set(
            table,
            parameters,
            "show",
            Array::from_iter(marks.map(|mark| i64::from(mark + 1))),
        )?;
    }
    Ok(())
}

/// Only another channel can be connected, and that is a wire.
fn state_source(draft: &mut Draft, parameters: &Parameters) -> Result<(), WriteError> {
    let view = parameters.view;
    let name = parameters.name();
    let kind = parameters.code(channel::CONNECTION_TYPE)?;
    if kind != 0 && kind != ConnectionKind::Channel.number() {
        return Err(WriteError::NoTerminals);
    }
    if view.is_fixed(&name, "wire") {
        return Err(WriteError::SetByScript);
    }
    for sink in draft.edit.keys(&["wires"]) {
        let source = draft.edit.get(&["wires", &sink]).and_then(|source| source.as_str());
        let is_copy = source.is_some_and(|source| view.channel_number(source).is_some());
        if is_copy && view.channel_number(&sink) == Some(parameters.item.number) {
            draft.edit.remove(&["wires"], &sink);
        }
    }
    if kind == 0 {
        return Ok(());
    }
    let source = parameters.named_item(channel::CONNECTION_NUMBER, Kind::Channel)?;
    let source = source.ok_or(WriteError::Incomplete("the channel's number in 506"))?;
    if draft.edit.get(&["wires", &name]).is_some() {
        return Err(WriteError::AlreadyWired);
    }
    draft.edit.set(&["wires"], &name, view.name(source));
    Ok(())
}
