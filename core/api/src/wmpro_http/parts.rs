//! Splits an object's writes into parts, each of which takes effect whole or not at all, and says when each is made.

use std::collections::BTreeMap;

use plantroom_abelko::setting_names::{ALARM_SETTINGS, CHANNEL_SETTINGS};
use plantroom_model::app::Point;

use super::draft::Draft;
use super::error::WriteError;
use super::item::{Item, Kind};
use super::kinds::{
    alarms, calendars, channels, connections, curves, databases, devices, holidays, mails, maths,
    pages, sharing, system as system_kind,
};
use super::numbers::{alarm, calendar, channel, curve, database, device, flag, parameter, system};
use super::parameters::{Manner, Parameters, Written};
use crate::protocol::Command;

/// In their order. Each may need what the earlier ones have put in the project.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Phase {
    Types,
    Objects,
    Details,
    /// What names the details of others, and first values.
    Last,
    /// What needs no push.
    Live,
}

#[derive(Clone)]
pub struct Part {
    pub item: Item,
    pub phase: Phase,
    pub written: Written,
}

impl Part {
    /// Whether it holds a write to the parameter. The flags count as their word.
    pub fn has(&self, number: u16) -> bool {
        let has_flags = self.written.flags.mask != 0 && self.item.kind.flag_word() == Some(number);
        has_flags || self.written.values.contains_key(&number)
    }
}

pub fn split(parameters: &Parameters) -> Vec<Part> {
    let item = parameters.item;
    let mut parts = BTreeMap::<(Phase, u16), Written>::new();
    for (&number, values) in &parameters.written.values {
        parts
            .entry(place_of(parameters, number))
            .or_default()
            .values
            .insert(number, values.clone());
    }
    if let Some(word) = item.kind.flag_word()
        && parameters.written.flags.mask != 0
    {
        parts.entry(place_of(parameters, word)).or_default().flags = parameters.written.flags;
    }
    parts.into_iter().map(|((phase, _), written)| Part { item, phase, written }).collect()
}

/// Puts what is written in the form that it will read in, and takes out what a backup need not mean.
pub fn tidy(parameters: &mut Parameters) -> Result<(), WriteError> {
    if let Some(number) = parameters.item.kind.name_number()
        && parameters.is_written(number)
        && parameters.text(number).is_empty()
    {
        parameters.put(number, vec![parameters.item.plain_title()]);
    }
    match parameters.item.kind {
        Kind::System => holidays::tidy(parameters),
        Kind::Channel => channels::tidy(parameters).and_then(|()| maths::tidy(parameters)),
        Kind::Alarm => alarms::tidy(parameters),
        Kind::Curve => curves::tidy(parameters),
        Kind::Calendar => calendars::tidy(parameters),
        Kind::Device => devices::tidy(parameters),
        Kind::Connection => connections::tidy(parameters),
        _ => Ok(()),
    }
}

/// Puts a part that is not [`Phase::Live`] in the project.
pub fn state(draft: &mut Draft, parameters: &Parameters) -> Result<(), WriteError> {
    match parameters.item.kind {
        Kind::System if parameters.is_written(system::HOLIDAYS) => {
            draft.edit.set_site_setting("", &holidays::setting(parameters)?);
            Ok(())
        }
        Kind::System if sharing::is_export(parameters) => sharing::state_export(draft, parameters),
        Kind::System => system_kind::state(draft, parameters),
        Kind::Channel if maths::is_written(parameters) => maths::state(draft, parameters),
        Kind::Channel | Kind::Parameter => channels::state(draft, parameters),
        Kind::Alarm => alarms::state(draft, parameters),
        Kind::Database => databases::state(draft, parameters),
        Kind::Curve => curves::state(draft, parameters),
        Kind::Summary => pages::state_summary(draft, parameters),
        Kind::Calendar => calendars::state(draft, parameters),
        Kind::Overview => pages::state_overview(draft, parameters),
        Kind::Mail | Kind::DeviceMail => mails::state(draft, parameters),
        Kind::Device => devices::state(draft, parameters),
        Kind::Connection => connections::state(draft, parameters),
        Kind::ShareType => sharing::state_type(draft, parameters),
    }
}

/// The command for a part that is [`Phase::Live`].
pub fn command(parameters: &Parameters) -> Result<Command, WriteError> {
    let name = parameters.name();
    let Some(&number) = parameters.written.values.keys().next() else {
        return Ok(maths::override_command(parameters));
    };
    let set = |name: String| -> Result<Command, WriteError> {
        Ok(Command::Set { values: [(name, parameters.amount(number)?)].into() })
    };
    if let Some(point) = adjusting_point(parameters, number) {
        return set(point.name.clone());
    }
    match (parameters.item.kind, number) {
        (Kind::System, _) => Ok(Command::change_on_site("", &holidays::setting(parameters)?)),
        (Kind::Curve, _) => Ok(Command::change_on_site(&name, &curves::setting(parameters)?)),
        (Kind::Calendar, _) => Ok(Command::change_on_site(&name, &calendars::setting(parameters)?)),
        (Kind::Device, _) => Ok(Command::Set { values: devices::inputs(parameters)? }),
        (_, channel::MATHS_1..=channel::MATHS_3) => {
            let place = usize::from(number - channel::MATHS_1);
            Ok(Command::SetMathsState { name, place, value: parameters.amount(number)? })
        }
        _ => set(name),
    }
}

/// The phase of a parameter, and the first of the parameters that go with it.
fn place_of(parameters: &Parameters, number: u16) -> (Phase, u16) {
    let Parameters { view, item, manner, .. } = *parameters;
    // What the app has is changed as an operator would. What it lacks must come with the push that makes it.
    let is_running =
        manner != Manner::Import && (item.kind == Kind::System || view.flags(item) != 0);
    let live_or = |phase| if is_running { Phase::Live } else { phase };
    let has_new_function = item.kind == Kind::Channel && parameters.is_changed(channel::FUNCTION);
    let is_maths = matches!(number, channel::MATHS_1..=channel::MATHS_3);
    if is_running
        && adjusting_point(parameters, number).is_some()
        && !(is_maths && has_new_function)
    {
        return (Phase::Live, number);
    }
    match (item.kind, number) {
        (_, system::HOLIDAYS) => (live_or(Phase::Details), number),
        (_, system::SHARED_KEYS | system::SHARED_CHANNELS) => (Phase::Details, system::SHARED_KEYS),
        (_, channel::VALUE | parameter::VALUE | device::INPUT_VALUES) => {
            (live_or(Phase::Last), number)
        }
        (_, channel::CONNECTION_TYPE | channel::CONNECTION_NUMBER) => {
            (Phase::Details, channel::CONNECTION_TYPE)
        }
        _ if is_maths && maths::is_state(parameters, number) => {
            (if manner == Manner::Import { Phase::Last } else { Phase::Live }, number)
        }
        (_, channel::FUNCTION..=channel::MATHS_3) => (Phase::Objects, channel::FUNCTION),
        (_, channel::FLAG_WORD)
            if parameters.changed_flags() == flag::OVERRIDDEN && view.can_be_overridden(item) =>
        {
            (live_or(Phase::Details), number)
        }
        (_, channel::FLAG_WORD) => (Phase::Details, number),
        (_, alarm::CHANNEL..=alarm::LIMIT_2) => (Phase::Objects, alarm::CHANNEL),
        (_, alarm::NAME | alarm::MESSAGE) => (Phase::Details, alarm::NAME),
        (_, database::INTERVAL | database::OFFSET) => (Phase::Details, database::INTERVAL),
        (Kind::Alarm | Kind::Database, _) => (Phase::Details, number),
        (_, curve::POINT_COUNT | curve::X_VALUES | curve::Y_VALUES) => {
            (live_or(Phase::Objects), curve::X_VALUES)
        }
        (Kind::Calendar, calendar::KIND..) => (live_or(Phase::Objects), calendar::KIND),
        (_, device::TYPE_ID) => (Phase::Objects, number),
        (Kind::Device, _) => (Phase::Details, number),
        (Kind::ShareType, _) => (Phase::Types, 0),
        (Kind::Summary | Kind::Overview | Kind::Connection | Kind::DeviceMail, _) => {
            (Phase::Details, 0)
        }
        (Kind::Mail, _) => (Phase::Last, 0),
        _ => (Phase::Objects, number),
    }
}

/// A setting that a script may change is a value of the app, and so needs no push.
fn adjusting_point<'a>(parameters: &Parameters<'a>, number: u16) -> Option<&'a Point> {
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
    parameters.view.app().points().find(&format!("{}.{member}", parameters.name()))
}
