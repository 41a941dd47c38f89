//! What each parameter number reads as. An object that the app lacks reads as unused and empty.

use plantroom_abelko::wmpro::objects::{Class, Object};
use plantroom_base::number;
use plantroom_base::time::local_seconds;
use plantroom_model::app::*;
use plantroom_vm::truth;

use super::{Address, View};

const USED: u16 = 1 << 6;
const EDITED: u16 = 1 << 7;
pub const BACKUP: u16 = 1 << 8;
const SCRIPT: u16 = 1 << 15;

/// Each class's flag word. Its flag array and its own number follow it.
pub const FLAG_WORDS: [u16; 6] = [513, 904, 1116, 1307, 1714, 2090];
/// What a value may not hold, since the answers are made of these.
pub const SEPARATORS: &str = "\"'+,;[\\]";

impl View<'_> {
    pub(super) fn system(&self, address: Address) -> Option<Vec<String>> {
        let text = match address.number {
            1 => env!("CARGO_PKG_VERSION").to_owned(),
            9 => self.user.to_owned(),
            14 => self
                .target
                .runtime
                .wall_time()
                .local(self.app().time_zone())
                .strftime("%Y-%m-%d %H:%M:%S")
                .to_string(),
            21 => self.app().name.clone(),
            _ => return None,
        };
        Some(texts([&text]))
    }

    pub(super) fn flags(&self, object: Object) -> u16 {
        let (app, name) = (self.app(), self.name(object));
        let (is_edited, is_kept) = match self
            .point(object)
            .map(|point| (point.resource, self.target.runtime.value(point)))
        {
            Some((Resource::Parameter(id), value)) => {
                (value != app.parameters[id.index()].settings.value, false)
            }
            Some((Resource::Channel(id), _)) => {
                (false, app.channels[id.index()].settings.persistent)
            }
            None if app.curves.iter().all(|curve| curve.name != name)
                && self.device(object).is_none() =>
            {
                return 0;
            }
            _ => (false, false),
        };
        USED | SCRIPT | (EDITED * u16::from(is_edited)) | (BACKUP * u16::from(is_kept))
    }

    /// None for a number that is not served.
    pub(super) fn values(&self, number: u16, object: Object) -> Option<Vec<String>> {
        match FLAG_WORDS
            .iter()
            .find_map(|&word| number.checked_sub(word).filter(|&after| after < 3))
        {
            Some(0) => return Some(numbers([self.flags(object).into()])),
            Some(1) => {
                return Some(numbers((0..16).map(|bit| (self.flags(object) >> bit & 1).into())));
            }
            Some(_) => return Some(numbers([object.number.into()])),
            None => {}
        }
        let (app, resource) = (self.app(), self.point(object).map(|point| point.resource));
        if matches!(number, 507 | 902 | 1113 | 1702) {
            return Some(numbers([self
                .point(object)
                .map_or(0.0, |point| self.target.runtime.value(point))]));
        }
        match (object.class, resource) {
            (_, Some(Resource::Channel(id))) => {
                let own = &app.channels[id.index()];
                channel(
                    number,
                    object,
                    &own.settings,
                    own.numbers(|slot| self.target.runtime.slot(slot)),
                )
            }
            (_, Some(Resource::Parameter(id))) => {
                shown(number - 900, object, &app.parameters[id.index()].settings.presentation)
            }
            (_, Some(Resource::Alarm(id))) => self.alarm(number, object, Some(id)),
            (_, Some(Resource::Calendar(id))) => {
                calendar(number, object, &app.calendars[id.index()].settings)
            }
            (Class::Channel, _) => {
                channel(number, object, &Default::default(), [Some(1.0), None, None, None, None])
            }
            (Class::Parameter, _) => shown(number - 900, object, &Default::default()),
            (Class::Alarm, _) => self.alarm(number, object, None),
            (Class::Calendar, _) => calendar(number, object, &Default::default()),
            (Class::Curve, _) => curve(number, object, self.curve(object)),
            _ => self.device_values(number, object),
        }
    }

    pub(super) fn curve(&self, object: Object) -> &[(f64, f64)] {
        self.app()
            .curves
            .iter()
            .find(|curve| curve.name == self.name(object))
            .map_or(&[], |curve| &curve.points)
    }

    /// The program's own `DEV[n]`. Without any, the project's devices are numbered in their order.
    pub(super) fn device(&self, object: Object) -> Option<&Device> {
        let devices = &self.app().devices;
        match devices.iter().any(|device| device.name.ends_with(']')) {
            _ if object.class != Class::Device => None,
            true => devices.iter().find(|device| device.name == self.name(object)),
            false => devices.get(usize::from(object.number) - 1),
        }
    }

    pub(super) fn device_channels(
        &self,
        object: Object,
        role: Role,
    ) -> impl Iterator<Item = &Channel> {
        let channels = self
            .device(object)
            .into_iter()
            .flat_map(|device| &device.values)
            .map(|id| &self.app().channels[id.index()]);
        channels.filter(move |channel| channel.role == role)
    }

    fn alarm(&self, number: u16, object: Object, id: Option<AlarmId>) -> Option<Vec<String>> {
        let (app, alarm) = (self.app(), id.map(|id| &self.app().alarms[id.index()]));
        let (settings, state) = (
            alarm.map(|alarm| alarm.settings.clone()).unwrap_or_default(),
            id.map(|id| self.target.runtime.alarms()[id.index()].clone()).unwrap_or_default(),
        );
        let watched = alarm.and_then(|alarm| {
            Object::named(app.channels[alarm.channel?.index()].name.rsplit('.').next()?)
        });
        Some(numbers([match number {
            1100 => return Some(title(object, &settings.message)),
            1101 => return Some(texts([&settings.message])),
            1102 => truth(settings.reset == Reset::Acknowledge),
            1103 => watched.map_or(0, |channel| channel.number).into(),
            1104 => Condition::NAMES
                .iter()
                .position(|&(_, known)| Some(known) == settings.condition)
                .unwrap_or_default() as f64,
            1105..=1109 => alarm.map_or(0.0, |alarm| {
                alarm.numbers(|slot| self.target.runtime.slot(slot))[usize::from(number - 1105)]
            }),
            1114 => truth(state.is_unacknowledged),
            1115 => {
                state.active_since.map_or(0, |since| local_seconds(since.local(app.time_zone())))
                    as f64
            }
            _ => return None,
        }]))
    }

    fn device_values(&self, number: u16, object: Object) -> Option<Vec<String>> {
        let (device, runtime) = (self.device(object), &self.target.runtime);
        let names = |role| {
            texts(
                self.device_channels(object, role)
                    .map(|channel| &channel.settings.presentation.description),
            )
        };
        let values = |role| {
            numbers(self.device_channels(object, role).map(|channel| runtime.slot(channel.latch)))
        };
        Some(match number {
            2000 => title(
                object,
                device.map_or("", |device| &device.name).trim_end_matches(&self.name(object)),
            ),
            2002 => texts([&device.map(|device| device.model.clone()).unwrap_or_default()]),
            2005 => values(Role::Input),
            2011 => names(Role::Input),
            2012 => names(Role::Output),
            2013 => texts(
                self.device_channels(object, Role::Output)
                    .map(|channel| &channel.settings.presentation.unit),
            ),
            2020 => numbers([device.map_or(0.0, |device| runtime.slot(device.figures))]),
            2021 => values(Role::Output),
            _ => return None,
        })
    }
}

fn channel(
    number: u16,
    object: Object,
    settings: &ChannelSettings,
    adjustable: [Option<f64>; 5],
) -> Option<Vec<String>> {
    let adjustable =
        |index: u16| Some(numbers([adjustable[usize::from(index)].unwrap_or_default()]));
    match number {
        501 | 502 => shown(number - 501, object, &settings.presentation),
        503 | 504 => adjustable(number - 503),
        // A gateway has no terminals to be connected to.
        505 | 506 => Some(numbers([0.0])),
        508 => shown(3, object, &settings.presentation),
        509 => Some(numbers([settings
            .maths
            .map_or(0, |maths| super::settings::number_of(maths.function))
            as f64])),
        510..=512 => adjustable(number - 508),
        _ => None,
    }
}

/// 0 is the name, 1 the unit and 3 the decimals.
fn shown(part: u16, object: Object, presentation: &Presentation) -> Option<Vec<String>> {
    match part {
        0 => Some(title(object, &presentation.description)),
        1 => Some(texts([&presentation.unit])),
        3 => Some(numbers([presentation.decimals.unwrap_or(4).into()])),
        _ => None,
    }
}

fn curve(number: u16, object: Object, points: &[(f64, f64)]) -> Option<Vec<String>> {
    match number {
        1300 => Some(title(object, "")),
        1301 => Some(numbers([points.len() as f64])),
        1305 => Some(numbers(points.iter().map(|point| point.0))),
        1306 => Some(numbers(points.iter().map(|point| point.1))),
        _ => None,
    }
}

fn calendar(number: u16, object: Object, settings: &CalendarSettings) -> Option<Vec<String>> {
    let CalendarSettings { week, cycles, dates, keeps_holidays } = settings;
    Some(match number {
        1700 => title(object, ""),
        1701 => numbers([if !week.is_empty() { 2.0 } else { truth(!dates.is_empty()) }]),
        1703 => numbers([cycles.first().map_or(0, |cycle| cycle.every).into()]),
        1704 => numbers(cycles.iter().map(|cycle| cycle.start.into())),
        1705 => numbers(cycles.iter().map(|cycle| cycle.length.into())),
        1706 => numbers(dates.iter().map(|period| period.0 as f64)),
        1707 => numbers(dates.iter().map(|period| period.1 as f64)),
        1708 => numbers(week.iter().map(|period| period.from.into())),
        1709 => numbers(week.iter().map(|period| period.to.into())),
        1710 => {
            numbers(week.iter().map(|period| (period.days | u8::from(*keeps_holidays) << 7).into()))
        }
        _ => return None,
    })
}

/// What has no name of its own is called like `Channel 7`.
fn title(object: Object, name: &str) -> Vec<String> {
    texts([&if name.is_empty() {
        format!("{:?} {}", object.class, object.number)
    } else {
        name.to_owned()
    }])
}

fn texts<'t>(texts: impl IntoIterator<Item = &'t String>) -> Vec<String> {
    texts
        .into_iter()
        .map(|text| text.replace(|c: char| c.is_control() || SEPARATORS.contains(c), " "))
        .collect()
}

fn numbers(values: impl IntoIterator<Item = f64>) -> Vec<String> {
    values.into_iter().map(number::exact).collect()
}
