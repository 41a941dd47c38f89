//! Alarms.

use plantroom_assist::edit::{Value, number_value};
use plantroom_base::suggest::name_of;
use plantroom_base::time::local_seconds;
use plantroom_model::app::{Alarm, AlarmId, Condition, Reset, Resource};
use plantroom_vm::truth;

use crate::wmpro_http::cells::{Cells, one_number, one_text};
use crate::wmpro_http::draft::{Draft, duration};
use crate::wmpro_http::error::WriteError;
use crate::wmpro_http::item::{Item, Kind};
use crate::wmpro_http::numbers::{CONDITIONS, alarm, meaning_in, number_in};
use crate::wmpro_http::parameters::Parameters;
use crate::wmpro_http::view::{View, title};

impl View<'_> {
    pub(in crate::wmpro_http) fn alarm_values(&self, number: u16, item: Item) -> Option<Cells> {
        if let Some(Resource::Alarm(id)) = self.point(item).map(|point| point.resource) {
            return self.values_of_alarm(number, item, id);
        }
        match number {
            alarm::NAME => Some(title(item, "")),
            alarm::MESSAGE => Some(one_text("")),
            alarm::RESET..=alarm::ACTIVE_SINCE => Some(one_number(0)),
            _ => None,
        }
    }

    fn values_of_alarm(&self, number: u16, item: Item, id: AlarmId) -> Option<Cells> {
        let runtime = &self.target.runtime;
        let alarm = &self.app().alarms[id.index()];
        let settings = &alarm.settings;
        let state = &runtime.alarms()[id.index()];
        let [limit_1, limit_2, hysteresis, on_delay, off_delay] =
            alarm.numbers(|slot| runtime.slot(slot));
        let values = match number {
            alarm::NAME if settings.description.is_empty() => title(item, &settings.message),
            alarm::NAME => title(item, &settings.description),
            alarm::MESSAGE => one_text(&settings.message),
            alarm::RESET => one_number(truth(settings.reset == Reset::Acknowledge)),
            alarm::CHANNEL => one_number(self.watched_by(alarm).unwrap_or_default()),
            alarm::CONDITION => one_number(
                settings.condition.map_or(0, |condition| number_in(&CONDITIONS, condition)),
            ),
            alarm::LIMIT_1 => one_number(limit_1),
            alarm::LIMIT_2 => one_number(limit_2),
            alarm::HYSTERESIS => one_number(hysteresis),
            alarm::ON_DELAY => one_number(on_delay),
            alarm::OFF_DELAY => one_number(off_delay),
            alarm::FILTER_COUNTER => one_number(
                state
                    .pending_since
                    .map_or(0.0, |since| (runtime.now() - since).as_seconds().floor()),
            ),
            alarm::ACTION => one_number(truth(settings.asks_for_mail)),
            alarm::ACTION_CHANNEL => one_number(self.action_channel(item).unwrap_or_default()),
            alarm::IS_UNACKNOWLEDGED => one_number(truth(state.is_unacknowledged)),
            alarm::ACTIVE_SINCE => {
                let local = state.active_since.map(|since| since.local(self.app().time_zone()));
                one_number(local.map_or(0, local_seconds) as f64)
            }
            _ => return None,
        };
        Some(values)
    }

    fn watched_by(&self, alarm: &Alarm) -> Option<u16> {
        self.channel_number(&self.app().channels[alarm.channel?.index()].name)
    }

    fn action_channel(&self, item: Item) -> Option<u16> {
        match self.manifest().get(&["alarms", &self.name(item), "action"]) {
            Some(name) => self.channel_number(name.as_str()?),
            None => Some(self.outline().action_channels.get(&item.object()?)?.number),
        }
    }
}

pub fn tidy(parameters: &mut Parameters) -> Result<(), WriteError> {
    if parameters.code(alarm::CHANNEL)? == 0 {
        // An alarm that watches nothing does nothing, whatever else is set.
        for number in
            (alarm::NAME..=alarm::ACTION_CHANNEL).filter(|&number| number != alarm::CHANNEL)
        {
            parameters.forgive(number);
        }
    } else if !condition(parameters)?.has_two_limits() {
        parameters.forgive(alarm::LIMIT_2);
    }
    Ok(())
}

pub fn state(draft: &mut Draft, parameters: &Parameters) -> Result<(), WriteError> {
    let name = parameters.name();
    let changes_condition =
        (alarm::CHANNEL..=alarm::LIMIT_2).any(|number| parameters.is_changed(number));
    if changes_condition && parameters.view.is_fixed(&name, "condition") {
        return Err(WriteError::SetByScript);
    }
    let Some(channel) = parameters.named_item(alarm::CHANNEL, Kind::Channel)? else {
        if !parameters.is_changed(alarm::CHANNEL) {
            return Err(WriteError::AlarmWithoutChannel);
        }
        draft.edit.remove(&["alarms"], &name);
        return Ok(());
    };
    // An alarm's entry must be whole, so its condition goes in with any change.
    let entry = ["alarms", name.as_str()];
    let condition = condition(parameters)?;
    draft.edit.set(&entry, "channel", parameters.view.name(channel));
    draft.edit.set(&entry, "condition", name_of(&Condition::NAMES, condition));
    draft.edit.set(&entry, "limit", number_value(parameters.amount(alarm::LIMIT_1)?));
    if condition.has_two_limits() {
        draft.edit.set(&entry, "limit2", number_value(parameters.amount(alarm::LIMIT_2)?));
    } else {
        draft.edit.remove(&entry, "limit2");
    }
    for number in parameters.changed() {
        state_detail(draft, parameters, number)?;
    }
    Ok(())
}

fn state_detail(draft: &mut Draft, parameters: &Parameters, number: u16) -> Result<(), WriteError> {
    let name = parameters.name();
    let (key, value): (_, Value) = match number {
        alarm::NAME | alarm::MESSAGE => return state_texts(draft, parameters),
        alarm::RESET if parameters.amount(number)? == 0.0 => ("reset", "automatic".into()),
        alarm::RESET => ("reset", "acknowledge".into()),
        alarm::HYSTERESIS => ("hysteresis", number_value(parameters.amount(number)?)),
        alarm::ON_DELAY | alarm::OFF_DELAY => return state_delay(draft, parameters, number),
        alarm::ACTION => ("mail", (parameters.amount(number)? != 0.0).into()),
        alarm::ACTION_CHANNEL => match parameters.named_item(number, Kind::Channel)? {
            Some(channel) => ("action", parameters.view.name(channel).into()),
            None => {
                draft.edit.remove(&["alarms", &name], "action");
                return Ok(());
            }
        },
        _ => return Ok(()),
    };
    draft.set("alarms", parameters, key, value)
}

/// The name shows as the message of an alarm that has none, and the other way round.
fn state_texts(draft: &mut Draft, parameters: &Parameters) -> Result<(), WriteError> {
    if parameters.is_changed(alarm::MESSAGE) {
        draft.set("alarms", parameters, "message", parameters.text(alarm::MESSAGE))?;
    }
    let name = parameters.text(alarm::NAME);
    let needs_own_name =
        parameters.is_written(alarm::NAME) && name != parameters.text(alarm::MESSAGE);
    if parameters.is_changed(alarm::NAME) {
        draft.set("alarms", parameters, "description", name)?;
    } else if needs_own_name {
        draft.edit.set(&["alarms", &parameters.name()], "description", name);
    }
    Ok(())
}

/// A script's `FILTER` gives way to either key, so the other delay is stated too.
fn state_delay(draft: &mut Draft, parameters: &Parameters, number: u16) -> Result<(), WriteError> {
    let [(key, _), (other_key, other)] = match number {
        alarm::ON_DELAY => [("on_delay", number), ("off_delay", alarm::OFF_DELAY)],
        _ => [("off_delay", number), ("on_delay", alarm::ON_DELAY)],
    };
    draft.set("alarms", parameters, key, duration(parameters.amount(number)?)?)?;
    let name = parameters.name();
    if draft.edit.get(&["alarms", &name, other_key]).is_none() {
        draft.edit.set(&["alarms", &name], other_key, duration(parameters.amount(other)?)?);
    }
    Ok(())
}

fn condition(parameters: &Parameters) -> Result<Condition, WriteError> {
    meaning_in(&CONDITIONS, parameters.code(alarm::CONDITION)?).ok_or(WriteError::UnknownCondition)
}
