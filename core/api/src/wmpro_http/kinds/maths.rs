//! A channel's function and its three parameters. Each of those is a setting, something remembered, or unused.

use plantroom_assist::edit::{InlineTable, number_value};
use plantroom_model::app::{ChannelSettings, Function};
use plantroom_model::manifest::{self, DATABASE_PERIOD, function_name};

use crate::protocol::Command;
use crate::wmpro_http::cells::{Cells, one_number};
use crate::wmpro_http::draft::{Draft, duration};
use crate::wmpro_http::error::WriteError;
use crate::wmpro_http::item::{Item, Kind};
use crate::wmpro_http::numbers::{
    FUNCTIONS, MANUAL_OVERRIDE, SAVED_FUNCTIONS, channel, flag, meaning_in, number_in,
};
use crate::wmpro_http::parameters::{Manner, Parameters};
use crate::wmpro_http::view::View;

const PLACES: [u16; 3] = [channel::MATHS_1, channel::MATHS_2, channel::MATHS_3];

impl View<'_> {
    pub(super) fn maths_values(&self, number: u16, item: Item) -> Cells {
        let Some((id, channel)) = self.channel(item) else { return one_number(0) };
        if number == channel::FUNCTION {
            return one_number(code_of(&channel.settings));
        }
        let runtime = &self.target.runtime;
        let place = place_of(number);
        let [_scale, _offset, settings @ ..] = channel.numbers(|slot| runtime.slot(slot));
        one_number(settings[place].or_else(|| runtime.maths_state(id, place)).unwrap_or_default())
    }

    /// Whether the parameter is something that the function remembers for a while, and no running total.
    pub(in crate::wmpro_http) fn is_passing_state(&self, number: u16, item: Item) -> bool {
        let maths = self.channel(item).and_then(|(_, channel)| channel.settings.maths);
        maths.is_some_and(|maths| {
            maths.function.is_state(place_of(number)) && !maths.function.accumulates()
        })
    }

    /// Whether its function is manual override, which its third show flag then switches.
    pub(in crate::wmpro_http) fn can_be_overridden(&self, item: Item) -> bool {
        self.channel(item).is_some_and(|(_, channel)| code_of(&channel.settings) == MANUAL_OVERRIDE)
    }
}

pub fn is_written(parameters: &Parameters) -> bool {
    (channel::FUNCTION..=channel::MATHS_3).any(|number| parameters.is_written(number))
}

/// Whether the function that the channel is to have remembers something in that parameter.
pub fn is_state(parameters: &Parameters, number: u16) -> bool {
    function_of(parameters).is_some_and(|function| function.is_state(place_of(number)))
}

/// A WMPro keeps a running total whatever the backup flag says, and an override ends with its next start.
pub fn forgive_flags(parameters: &mut Parameters) {
    if parameters.item.kind != Kind::Channel {
        return;
    }
    if function_of(parameters).is_some_and(Function::accumulates) {
        parameters.written.flags.mask &= !flag::BACKUP;
    }
    if parameters.code(channel::FUNCTION).is_ok_and(|code| code == MANUAL_OVERRIDE) {
        parameters.written.flags.mask &= !flag::OVERRIDDEN;
    }
}

pub fn tidy(parameters: &mut Parameters) -> Result<(), WriteError> {
    if !is_written(parameters) {
        return Ok(());
    }
    let function = function_of(parameters);
    let is_override = parameters.code(channel::FUNCTION)? == MANUAL_OVERRIDE;
    for (place, number) in PLACES.into_iter().enumerate() {
        let is_total =
            function.is_some_and(|function| function.accumulates() && function.is_state(place));
        let is_setting =
            function.map_or(is_override && place < 2, |function| is_setting(function, place));
        if is_total || is_setting {
            continue;
        }
        if parameters.manner != Manner::Request && is_state(parameters, number) {
            // What a filter or a mean remembered when a backup was made is long out of date.
            parameters.written.values.remove(&number);
        }
        parameters.forgive(number);
    }
    // Here, a change that is held is a function of its own.
    if matches!(function, Some(Function::Change { .. })) && parameters.is_written(channel::MATHS_3)
    {
        let is_held = parameters.amount(channel::MATHS_3)? != 0.0;
        let name = function_name(Function::Change { is_held });
        parameters.put(channel::FUNCTION, one_number(number_in(&FUNCTIONS, name)));
        parameters.put(channel::MATHS_3, one_number(u8::from(is_held)));
    }
    Ok(())
}

pub fn state(draft: &mut Draft, parameters: &Parameters) -> Result<(), WriteError> {
    let mut written = parameters.written.values.keys().copied();
    if parameters.manner == Manner::Import
        && let Some(total) =
            written.find(|&number| number != channel::FUNCTION && is_state(parameters, number))
    {
        return draft.set("channels", parameters, "value", number_value(parameters.amount(total)?));
    }
    let name = parameters.name();
    if parameters.view.is_fixed(&name, "maths") {
        return Err(WriteError::SetByScript);
    }
    let entry = ["channels", name.as_str()];
    let code = parameters.code(channel::FUNCTION)?;
    if code != MANUAL_OVERRIDE && parameters.view.can_be_overridden(parameters.item) {
        for key in ["manual_override", "override_value", "override_limit"] {
            draft.edit.remove(&entry, key);
        }
    }
    if code == 0 || code == MANUAL_OVERRIDE {
        draft.edit.remove(&entry, "maths");
        return if code == 0 { Ok(()) } else { state_override(draft, parameters) };
    }
    let function = function_of(parameters).ok_or(WriteError::UnknownFunction)?;
    draft.edit.set(&entry, "maths", table(parameters, function)?);
    // The flag of a script's counter would otherwise go with the script's function.
    let was_kept = parameters.view.flags(parameters.item) & flag::BACKUP != 0;
    if function.accumulates() && (was_kept || parameters.is_changed(channel::FUNCTION)) {
        draft.edit.set(&entry, "persistent", true);
    }
    Ok(())
}

/// For a write to the third show flag.
pub fn override_command(parameters: &Parameters) -> Command {
    let name = parameters.name();
    if parameters.flags() & flag::OVERRIDDEN == 0 {
        return Command::Release { name };
    }
    Command::Override {
        name,
        value: parameters.amount(channel::MATHS_1).unwrap_or_default(),
        seconds: None,
    }
}

fn place_of(number: u16) -> usize {
    usize::from(number - channel::MATHS_1)
}

fn code_of(settings: &ChannelSettings) -> u16 {
    let Some(maths) = settings.maths else {
        return if settings.manual_override && settings.override_value.is_some() {
            MANUAL_OVERRIDE
        } else {
            0
        };
    };
    let name = function_name(maths.function);
    match number_in(&SAVED_FUNCTIONS, name) {
        code if code != 0 && maths.follows_database => code,
        _ => number_in(&FUNCTIONS, name),
    }
}

/// The function that the channel is to have. Each setting holds its own place in the project file's list of them.
fn function_of(parameters: &Parameters) -> Option<Function> {
    let code = parameters.code(channel::FUNCTION).ok()?;
    let name = meaning_in(&FUNCTIONS, code).or(meaning_in(&SAVED_FUNCTIONS, code))?;
    let places: Vec<f64> = (0..settings_of(name).len()).map(|place| place as f64).collect();
    Some(manifest::function(name, &places))
}

fn settings_of(name: &str) -> &'static [(&'static str, f64)] {
    manifest::FUNCTIONS
        .iter()
        .find(|(known, _)| *known == name)
        .map_or(&[], |(_, settings)| settings)
}

fn is_setting(mut function: Function, place: usize) -> bool {
    match function {
        Function::Change { .. } => place == 2,
        _ if function.has_numbered_length() => place == 1,
        _ => function.numbered()[place].is_some(),
    }
}

/// The channel's `maths` table. A new function takes its defaults for the parameters that are not written.
fn table(parameters: &Parameters, mut function: Function) -> Result<InlineTable, WriteError> {
    let name = function_name(function);
    let is_new = parameters.is_changed(channel::FUNCTION);
    let is_given = |number| !is_new || parameters.is_written(number);
    let mut table = InlineTable::from_iter([("function", name)]);
    for (number, place) in PLACES.into_iter().zip(function.numbered()) {
        if let Some(place) = place
            && is_given(number)
        {
            let (key, _) = settings_of(name)[*place as usize];
            table.insert(key, number_value(parameters.amount(number)?));
        }
    }
    if function.has_numbered_length()
        && is_given(channel::MATHS_2)
        && parameters.amount(channel::MATHS_2)? != 0.0
    {
        table.insert("length", duration(parameters.amount(channel::MATHS_2)?)?.into());
    }
    let old =
        parameters.view.channel(parameters.item).and_then(|(_, channel)| channel.settings.maths);
    let is_saved_total =
        meaning_in(&SAVED_FUNCTIONS, parameters.code(channel::FUNCTION)?).is_some();
    let is_statistic = function.has_numbered_length()
        || matches!(function, Function::Variance | Function::Deviation | Function::Change { .. });
    let follows_database =
        if is_new { is_statistic } else { old.is_some_and(|maths| maths.follows_database) };
    // No parameter stands for a period by the clock, so the channel keeps the one that it has.
    match old.and_then(|maths| maths.period) {
        Some(period) if !is_saved_total => drop(table.insert("period", period.to_string().into())),
        _ if is_saved_total || follows_database => {
            drop(table.insert("period", DATABASE_PERIOD.into()))
        }
        _ => {}
    }
    Ok(table)
}

fn state_override(draft: &mut Draft, parameters: &Parameters) -> Result<(), WriteError> {
    let is_new = parameters.is_changed(channel::FUNCTION);
    let given = |number| {
        if is_new && !parameters.is_written(number) { Ok(0.0) } else { parameters.amount(number) }
    };
    draft.set("channels", parameters, "manual_override", true)?;
    draft.set("channels", parameters, "override_value", number_value(given(channel::MATHS_1)?))?;
    let limit = given(channel::MATHS_2)?;
    if limit == 0.0 {
        draft.edit.remove(&["channels", &parameters.name()], "override_limit");
        return Ok(());
    }
    draft.set("channels", parameters, "override_limit", duration(limit)?)
}
