//! The project file's notifications and reports, joined to the alarms and channels that they name.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Spanned;
use plantroom_frontend::ir::Builder;
use plantroom_model::app::{AlarmId, ChannelId, Notification, Report, Resource};

use crate::names::Names;

pub fn add_messages(builder: &mut Builder, names: &Names) {
    let manifest = builder.manifest;
    for entry in &manifest.notifications {
        let alarms = find_all(&entry.alarms, "an alarm", as_alarm, names, builder);
        // An empty list means every alarm, which one whose alarms were all left out must not come to.
        if alarms.is_empty() && !entry.alarms.is_empty() {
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
        builder.app.reports.push(Report { values, ..entry.settings.clone() });
    }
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
