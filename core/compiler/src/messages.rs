//! The project file's notifications and reports, joined to the alarms and channels that they name.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Spanned;
use plantroom_frontend::ir::Builder;
use plantroom_model::app::{AlarmId, App, ChannelId, DeviceId, Notification, Report, Resource};
use plantroom_model::manifest::ReportEntry;

use crate::names::Names;

pub fn add_messages(builder: &mut Builder, names: &Names) {
    let manifest = builder.manifest;
    for entry in &manifest.notifications {
        let mut alarms = find_all(&entry.alarms, "an alarm", as_alarm, names, builder);
        if entry.is_for_marked {
            alarms.extend(marked_alarms(&builder.app));
        }
        // An empty list means every alarm, which one whose alarms were all left out must not come to.
        if alarms.is_empty() && (entry.is_for_marked || !entry.alarms.is_empty()) {
            continue;
        }
        builder.app.notifications.push(Notification { alarms, ..entry.settings.clone() });
    }
    for entry in &manifest.reports {
        let mut values = Vec::new();
        for id in find_all(&entry.values, "a channel", as_channel, names, builder) {
            // A report is made from the history, so its channels must be recorded.
            let channel = &mut builder.app.channels[id.index()];
            channel.settings.history = true;
            values.push(channel.name.clone());
        }
        let devices = devices_in(entry, builder);
        builder.app.reports.push(Report { values, devices, ..entry.settings.clone() });
    }
}

fn marked_alarms(app: &App) -> impl Iterator<Item = AlarmId> {
    let ids = (0..app.alarms.len()).map(AlarmId::at);
    ids.filter(|id| app.alarms[id.index()].settings.asks_for_mail)
}

/// The devices of the report's `device_type`.
fn devices_in(entry: &ReportEntry, builder: &mut Builder) -> Vec<DeviceId> {
    let (Some(type_id), Some(span)) = (entry.settings.device_type, entry.device_type_span) else {
        return Vec::new();
    };
    let all = &builder.app.devices;
    let ids = (0..all.len()).map(DeviceId::at);
    let devices: Vec<_> = ids.filter(|id| all[id.index()].type_id == Some(type_id)).collect();
    if devices.is_empty() {
        let message = format!("no device has the `TYPEID` {type_id}, so this report lists none");
        let help = "give the number that stands after `TYPEID` in a device's `DEVICETYPE`";
        builder.report(Diagnostic::new(Code::NoEffect, span, message).help(help));
    }
    devices
}

/// The `wanted` values that `as_kind` takes. Any other that exists is reported as not being `what`.
fn find_all<T>(
    wanted: &[Spanned<String>],
    what: &str,
    as_kind: fn(Resource) -> Option<T>,
    names: &Names,
    builder: &mut Builder,
) -> Vec<T> {
    let mut found = Vec::new();
    for name in wanted {
        let Some(point) = names.resolve(name, builder) else { continue };
        match as_kind(point.resource) {
            Some(id) => found.push(id),
            None => {
                let message = format!("`{}` is not {what}", name.value);
                builder.report(Diagnostic::new(Code::WrongValue, name.span, message));
            }
        }
    }
    found
}

fn as_alarm(resource: Resource) -> Option<AlarmId> {
    if let Resource::Alarm(id) = resource { Some(id) } else { None }
}

fn as_channel(resource: Resource) -> Option<ChannelId> {
    if let Resource::Channel(id) = resource { Some(id) } else { None }
}
