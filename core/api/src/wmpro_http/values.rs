//! What each parameter reads as. An object that the app lacks reads as unused and empty.
//!
//! Every parameter is a list of texts: one for a plain value, and any number for an array. A function here returns
//! none for a number that is not served.

use plantroom_abelko::wmpro::objects::{Class, Object};
use plantroom_base::number;
use plantroom_base::time::local_seconds;
use plantroom_model::app::{
    Alarm, AlarmId, CalendarSettings, ChannelSettings, Presentation, Reset, Resource, Role,
};
use plantroom_model::manifest::function_name;
use plantroom_vm::truth;

use super::numbers::{
    CONDITIONS, FLAG_WORDS, FUNCTIONS, SEPARATORS, alarm, calendar, channel, curve, device,
    number_in, parameter, system,
};
use super::view::View;

/// What a value shows at most where the project gives no number of decimals.
const DEFAULT_DECIMALS: u8 = 4;

/// What a channel reads as while it is unknown or has failed. The API has no other way to mark a value.
const NO_VALUE: &str = "NaN";

/// A scale of 1, and no offset or maths settings.
const UNUSED_CHANNEL: [Option<f64>; 5] = [Some(1.0), None, None, None, None];

impl View<'_> {
    /// A parameter of the controller itself.
    pub(super) fn system_values(&self, number: u16) -> Option<Vec<String>> {
        match number {
            system::VERSION => Some(one_text(env!("CARGO_PKG_VERSION"))),
            system::USER => Some(one_text(self.user)),
            system::CLOCK => {
                let now = self.target.runtime.wall_time().local(self.app().time_zone());
                Some(one_text(&now.strftime("%Y-%m-%d %H:%M:%S").to_string()))
            }
            system::NAME => Some(one_text(&self.app().name)),
            _ => None,
        }
    }

    /// A parameter of one object.
    pub(super) fn values(&self, number: u16, object: Object) -> Option<Vec<String>> {
        if let Some(values) = self.flag_values(number, object) {
            return Some(values);
        }
        let app = self.app();
        let runtime = &self.target.runtime;
        let point = self.point(object);
        if matches!(
            number,
            channel::VALUE | parameter::VALUE | alarm::IS_ACTIVE | calendar::IS_ACTIVE
        ) {
            if point.is_some_and(|point| runtime.is_unusable(point)) {
                return Some(one_text(NO_VALUE));
            }
            return Some(one_number(point.map_or(0.0, |point| runtime.value(point))));
        }
        match point.map(|point| point.resource) {
            Some(Resource::Channel(id)) => {
                let channel = &app.channels[id.index()];
                let adjustable = channel.numbers(|slot| runtime.slot(slot));
                channel_values(number, object, &channel.settings, adjustable)
            }
            Some(Resource::Parameter(id)) => {
                parameter_values(number, object, &app.parameters[id.index()].settings.presentation)
            }
            Some(Resource::Alarm(id)) => self.alarm_values(number, object, id),
            Some(Resource::Calendar(id)) => {
                calendar_values(number, object, runtime.calendar_settings(id))
            }
            _ => self.values_without_point(number, object),
        }
    }

    /// For curves and devices, and for the objects that the app lacks.
    fn values_without_point(&self, number: u16, object: Object) -> Option<Vec<String>> {
        match object.class {
            Class::Channel => {
                channel_values(number, object, &ChannelSettings::default(), UNUSED_CHANNEL)
            }
            Class::Parameter => parameter_values(number, object, &Presentation::default()),
            Class::Alarm => unused_alarm_values(number, object),
            Class::Calendar => calendar_values(number, object, &CalendarSettings::default()),
            Class::Curve => curve_values(number, object, self.curve(object).unwrap_or_default()),
            _ => self.device_values(number, object),
        }
    }

    /// The three parameters that every class has.
    fn flag_values(&self, number: u16, object: Object) -> Option<Vec<String>> {
        for flag_word in FLAG_WORDS {
            if number == flag_word {
                return Some(one_number(self.flags(object)));
            }
            if number == flag_word + 1 {
                let flags = self.flags(object);
                return Some(numbers((0..u16::BITS).map(|bit| (flags >> bit) & 1)));
            }
            if number == flag_word + 2 {
                return Some(one_number(object.number));
            }
        }
        None
    }

    fn alarm_values(&self, number: u16, object: Object, id: AlarmId) -> Option<Vec<String>> {
        let runtime = &self.target.runtime;
        let alarm = &self.app().alarms[id.index()];
        let settings = &alarm.settings;
        let state = &runtime.alarms()[id.index()];
        let [limit_1, limit_2, hysteresis, on_delay, off_delay] =
            alarm.numbers(|slot| runtime.slot(slot));
        let values = match number {
            alarm::NAME => title(object, &settings.message),
            alarm::MESSAGE => one_text(&settings.message),
            alarm::RESET => one_number(truth(settings.reset == Reset::Acknowledge)),
            alarm::CHANNEL => {
                one_number(self.watched_by(alarm).map_or(0, |channel| channel.number))
            }
            alarm::CONDITION => one_number(
                settings.condition.map_or(0, |condition| number_in(&CONDITIONS, condition)),
            ),
            alarm::LIMIT_1 => one_number(limit_1),
            alarm::LIMIT_2 => one_number(limit_2),
            alarm::HYSTERESIS => one_number(hysteresis),
            alarm::ON_DELAY => one_number(on_delay),
            alarm::OFF_DELAY => one_number(off_delay),
            alarm::IS_UNACKNOWLEDGED => one_number(truth(state.is_unacknowledged)),
            alarm::ACTIVE_SINCE => {
                let local = state.active_since.map(|since| since.local(self.app().time_zone()));
                one_number(local.map_or(0, local_seconds) as f64)
            }
            _ => return None,
        };
        Some(values)
    }

    /// The channel that `alarm` watches, if it is a numbered one.
    fn watched_by(&self, alarm: &Alarm) -> Option<Object> {
        let full_name = &self.app().channels[alarm.channel?.index()].name;
        Object::named(full_name.rsplit('.').next()?)
    }

    fn device_values(&self, number: u16, object: Object) -> Option<Vec<String>> {
        let runtime = &self.target.runtime;
        let device = self.device(object);
        let channels = |role| self.device_channels(object, role).into_iter();
        let presentations = |role| channels(role).map(|channel| &channel.settings.presentation);
        let latched = |role| numbers(channels(role).map(|channel| runtime.slot(channel.latch)));
        let values = match number {
            device::NAME => {
                // `DEV[3]` is no name of its own.
                let name = device.map_or("", |device| &device.name);
                title(object, name.trim_end_matches(&self.name(object)))
            }
            device::MODEL => one_text(device.map_or("", |device| &device.model)),
            device::INPUT_VALUES => latched(Role::Input),
            device::INPUT_NAMES => {
                texts(presentations(Role::Input).map(|shown| &shown.description))
            }
            device::OUTPUT_NAMES => {
                texts(presentations(Role::Output).map(|shown| &shown.description))
            }
            device::OUTPUT_UNITS => texts(presentations(Role::Output).map(|shown| &shown.unit)),
            device::STATUS => one_number(device.map_or(0.0, |device| runtime.slot(device.figures))),
            device::OUTPUT_VALUES => latched(Role::Output),
            _ => return None,
        };
        Some(values)
    }
}

/// `adjustable` are the settings that a script may change, as they stand now.
fn channel_values(
    number: u16,
    object: Object,
    settings: &ChannelSettings,
    adjustable: [Option<f64>; 5],
) -> Option<Vec<String>> {
    let [scale, offset, maths_1, maths_2, maths_3] = adjustable.map(Option::unwrap_or_default);
    let presentation = &settings.presentation;
    let values = match number {
        channel::NAME => title(object, &presentation.description),
        channel::UNIT => one_text(&presentation.unit),
        channel::SCALE => one_number(scale),
        channel::OFFSET => one_number(offset),
        // A gateway has no terminals to be connected to.
        channel::CONNECTION_TYPE | channel::CONNECTION_NUMBER => one_number(0),
        channel::DECIMALS => one_number(presentation.decimals.unwrap_or(DEFAULT_DECIMALS)),
        channel::FUNCTION => {
            let name = settings.maths.map(|maths| function_name(maths.function));
            one_number(name.map_or(0, |name| number_in(&FUNCTIONS, name)))
        }
        channel::MATHS_1 => one_number(maths_1),
        channel::MATHS_2 => one_number(maths_2),
        channel::MATHS_3 => one_number(maths_3),
        _ => return None,
    };
    Some(values)
}

fn parameter_values(
    number: u16,
    object: Object,
    presentation: &Presentation,
) -> Option<Vec<String>> {
    match number {
        parameter::NAME => Some(title(object, &presentation.description)),
        parameter::UNIT => Some(one_text(&presentation.unit)),
        parameter::DECIMALS => Some(one_number(presentation.decimals.unwrap_or(DEFAULT_DECIMALS))),
        _ => None,
    }
}

fn unused_alarm_values(number: u16, object: Object) -> Option<Vec<String>> {
    match number {
        alarm::NAME => Some(title(object, "")),
        alarm::MESSAGE => Some(one_text("")),
        alarm::RESET..=alarm::OFF_DELAY | alarm::IS_UNACKNOWLEDGED | alarm::ACTIVE_SINCE => {
            Some(one_number(0))
        }
        _ => None,
    }
}

fn curve_values(number: u16, object: Object, points: &[(f64, f64)]) -> Option<Vec<String>> {
    match number {
        curve::NAME => Some(title(object, "")),
        curve::POINT_COUNT => Some(one_number(points.len() as f64)),
        curve::X_VALUES => Some(numbers(points.iter().map(|&(x, _)| x))),
        curve::Y_VALUES => Some(numbers(points.iter().map(|&(_, y)| y))),
        _ => None,
    }
}

fn calendar_values(
    number: u16,
    object: Object,
    settings: &CalendarSettings,
) -> Option<Vec<String>> {
    let CalendarSettings { week, cycles, dates, keeps_holidays, .. } = settings;
    let holiday_bit = if *keeps_holidays { calendar::KEEPS_HOLIDAYS } else { 0 };
    let values = match number {
        calendar::NAME => title(object, ""),
        // A WMPro's calendar is of one kind: weekly, by dates, or periodic.
        calendar::KIND if !week.is_empty() => one_number(2),
        calendar::KIND if !dates.is_empty() => one_number(1),
        calendar::KIND => one_number(0),
        calendar::CYCLE => one_number(cycles.first().map_or(0, |cycle| cycle.every)),
        calendar::CYCLE_STARTS => numbers(cycles.iter().map(|cycle| cycle.start)),
        calendar::CYCLE_LENGTHS => numbers(cycles.iter().map(|cycle| cycle.length)),
        calendar::DATE_STARTS => numbers(dates.iter().map(|&(from, _)| from as f64)),
        calendar::DATE_ENDS => numbers(dates.iter().map(|&(_, to)| to as f64)),
        calendar::WEEK_STARTS => numbers(week.iter().map(|period| period.from)),
        calendar::WEEK_ENDS => numbers(week.iter().map(|period| period.to)),
        calendar::WEEK_DAYS => numbers(
            week.iter().map(|period| (period.days & !calendar::KEEPS_HOLIDAYS) | holiday_bit),
        ),
        _ => return None,
    };
    Some(values)
}

/// What has no name of its own is called like `Channel 7`.
fn title(object: Object, name: &str) -> Vec<String> {
    if name.is_empty() {
        return one_text(&format!("{:?} {}", object.class, object.number));
    }
    one_text(name)
}

fn one_text(text: &str) -> Vec<String> {
    vec![without_separators(text)]
}

fn texts<'t>(texts: impl Iterator<Item = &'t String>) -> Vec<String> {
    texts.map(|text| without_separators(text)).collect()
}

fn without_separators(text: &str) -> String {
    text.replace(|character: char| character.is_control() || SEPARATORS.contains(character), " ")
}

fn one_number(value: impl Into<f64>) -> Vec<String> {
    vec![number::exact(value.into())]
}

fn numbers(values: impl Iterator<Item = impl Into<f64>>) -> Vec<String> {
    values.map(|value| number::exact(value.into())).collect()
}
