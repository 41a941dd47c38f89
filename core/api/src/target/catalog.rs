//! What the app consists of, as a client is told once for each push.

use std::collections::BTreeSet;

use plantroom_fieldbus::LineSettings;
use plantroom_formats::image::Image;
use plantroom_model::app::{
    Alarm, Bus, Channel, Device, Point, Presentation, Range, Resource, Role, VerifiedApp,
};
use plantroom_runtime::describe_alarm_cause;
use plantroom_vm::Slot;

use super::Target;
use crate::protocol::{BusInfo, Catalog, DeviceInfo, NamedSetting, PointInfo, PointKind};

/// The words for the values 0, 1 and 2 of a device's status.
const STATUS_LABELS: [&str; 3] = ["OK", "FAILED", "TRYING"];

impl Target {
    /// The app's programs, points, buses and devices. A frame refers to them by their positions here.
    pub fn catalog(&self) -> Catalog {
        Self::catalog_of(&self.image)
    }

    /// The catalog that a target has once it runs `image`.
    pub fn catalog_of(image: &Image) -> Catalog {
        let app = image.app();
        let triggers = app.variables.iter().filter(|variable| variable.is_trigger);
        let triggers = triggers.map(|variable| variable.slot).collect();
        let points = app.points().all().iter().map(|point| point_info(app, point, &triggers));
        let site_settings = app.site_setting_ids().map(|id| NamedSetting {
            name: app.site_setting_name(id).to_owned(),
            setting: app.project_setting(id),
        });
        Catalog {
            name: app.name.clone(),
            fingerprint: image.fingerprint(),
            timezone: app.zone.name.clone(),
            programs: app.programs.iter().map(|program| program.name.clone()).collect(),
            points: points.collect(),
            summaries: app.summaries.clone(),
            site_settings: site_settings.collect(),
            calendar_parts: app.calendars.iter().map(|calendar| calendar.parts).collect(),
            pictures: app.pictures.clone(),
            buses: app.buses.iter().map(bus_info).collect(),
            devices: app.devices.iter().map(|device| device_info(app, device)).collect(),
        }
    }
}

fn bus_info(bus: &Bus) -> BusInfo {
    let served = bus.link.served.iter().map(|served| (served.key.clone(), served.point.index()));
    BusInfo {
        name: bus.name.clone(),
        kind: bus.framing.into_str().to_owned(),
        line: describe_line(bus, bus.line),
        slaves: bus.slaves.iter().map(|slave| slave.name.clone()).collect(),
        served: served.collect(),
    }
}

fn device_info(app: &VerifiedApp, device: &Device) -> DeviceInfo {
    let bus = &app.buses[device.bus.index()];
    DeviceInfo {
        name: device.name.clone(),
        model: device.model.clone(),
        model_translations: device.model_translations.clone(),
        bus: bus.name.clone(),
        line: describe_line(bus, device.line),
        is_wired: device.stand_in.is_some(),
    }
}

/// Empty on a bus that has no serial line.
fn describe_line(bus: &Bus, line: LineSettings) -> String {
    if bus.framing.has_line() { line.to_string() } else { String::new() }
}

/// `triggers` are the slots of the variables that raise an event when they are set.
fn point_info(app: &VerifiedApp, point: &Point, triggers: &BTreeSet<Slot>) -> PointInfo {
    match point.resource {
        Resource::Channel(id) => channel_info(point, &app.channels[id.index()]),
        Resource::Parameter(id) => {
            let settings = &app.parameters[id.index()].settings;
            PointInfo {
                presentation: settings.presentation.clone(),
                range: settings.range,
                ..bare_info(point, PointKind::Parameter)
            }
        }
        Resource::Alarm(id) => alarm_info(point, &app.alarms[id.index()]),
        Resource::Calendar(_) => bare_info(point, PointKind::Calendar),
        Resource::Variable if triggers.contains(&point.slot) => bare_info(point, PointKind::Event),
        Resource::Variable => bare_info(point, PointKind::Variable),
        Resource::Figure(id) => {
            let mut info = bare_info(point, PointKind::Figure);
            let is_status = point.slot == app.devices[id.index()].figures;
            if is_status {
                info.presentation.labels = STATUS_LABELS.map(str::to_owned).into();
            }
            info
        }
    }
}

fn channel_info(point: &Point, channel: &Channel) -> PointInfo {
    let kind = match channel.role {
        Role::Input => PointKind::Input,
        Role::Output => PointKind::Output,
        Role::Internal => PointKind::Channel,
    };
    PointInfo {
        presentation: channel.settings.presentation.clone(),
        fed_by: channel.fed_by.clone(),
        range: channel.settings.range,
        can_override: channel.settings.manual_override,
        is_recorded: channel.is_recorded(),
        ..bare_info(point, kind)
    }
}

fn alarm_info(point: &Point, alarm: &Alarm) -> PointInfo {
    let settings = &alarm.settings;
    let condition = describe_alarm_cause(alarm);
    let description = match settings.message.as_str() {
        "" => condition,
        message => format!("{message} ({condition})"),
    };
    PointInfo {
        presentation: Presentation { description, ..Presentation::default() },
        priority: Some(settings.priority),
        note: settings.note.clone(),
        // The channels come first among the points, in their own order.
        watches: alarm.channel.map(|channel| channel.index()),
        ..bare_info(point, PointKind::Alarm)
    }
}

/// A point with only its name and its kind.
fn bare_info(point: &Point, kind: PointKind) -> PointInfo {
    PointInfo {
        name: point.name.clone(),
        kind,
        presentation: Presentation::default(),
        range: Range::default(),
        fed_by: None,
        can_override: false,
        is_recorded: false,
        priority: None,
        note: String::new(),
        watches: None,
    }
}
