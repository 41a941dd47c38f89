//! What the app shares with the rest of the building: remote points, served values and messages.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Spanned;
use plantroom_fieldbus::{Framing, keys};
use plantroom_frontend::devices::find_bus;
use plantroom_frontend::ir::Builder;
use plantroom_model::app::*;

use crate::names::Names;

pub fn serve(builder: &mut Builder, names: &Names) {
    let (declared, manifest) = (std::mem::take(&mut builder.served), builder.manifest);
    for (bus, entry) in declared.iter().chain(&manifest.served) {
        let Some((bus, point)) = find_bus(bus, builder).zip(names.resolve(&entry.value, builder))
        else {
            continue;
        };
        let unsettable = builder.app.why_unsettable(point).filter(|_| entry.is_writable);
        let Bus { framing, link, .. } = &mut builder.app.buses[bus.index()];
        let key = entry.key.value.clone();
        let is_taken = link.served.iter().any(|other| other.key == key);
        let lacks_instance =
            *framing == Framing::BacnetIp && link.instance.is_none() && link.served.is_empty();
        let checked = keys::check(*framing, &key, true).and_then(|()| {
            if lacks_instance {
                Err("a bus that serves BACnet objects needs its device `instance`".to_owned())
            } else if is_taken {
                Err(format!("`{key}` is already taken"))
            } else {
                Ok(())
            }
        });
        link.served.push(Served {
            point: point.id,
            key,
            is_writable: entry.is_writable,
            scale: entry.scale,
        });
        checked.unwrap_or_else(|message| {
            builder.report(Diagnostic::new(Code::WrongValue, entry.key.span, message))
        });
        unsettable.into_iter().for_each(|reason| {
            builder.report(
                Diagnostic::new(Code::ReadOnly, entry.value.span, reason)
                    .help("take `writable` away, or serve a parameter or a free input"),
            )
        });
    }
}

pub fn add_messages(builder: &mut Builder, names: &Names) {
    fn pick<T>(
        names: &[Spanned<String>],
        what: &str,
        take: fn(Resource) -> Option<T>,
        mut find: impl FnMut(&Spanned<String>) -> Option<Resource>,
    ) -> (Vec<T>, Vec<Diagnostic>) {
        let (mut taken, mut wrong) = (Vec::new(), Vec::new());
        for (name, resource) in names.iter().filter_map(|name| Some((name, find(name)?))) {
            match take(resource) {
                Some(id) => taken.push(id),
                None => wrong.push(Diagnostic::new(
                    Code::WrongValue,
                    name.span,
                    format!("`{}` is not {what}", name.value),
                )),
            }
        }
        (taken, wrong)
    }
    let manifest = builder.manifest;
    for entry in &manifest.notifications {
        let alarm = |resource| if let Resource::Alarm(id) = resource { Some(id) } else { None };
        let (alarms, wrong) = pick(&entry.alarms, "an alarm", alarm, |name| {
            Some(names.resolve(name, builder)?.resource)
        });
        wrong.into_iter().for_each(|wrong| builder.report(wrong));
        if alarms.is_empty() == entry.alarms.is_empty() {
            builder.app.notifications.push(Notification { alarms, ..entry.settings.clone() });
        }
    }
    for entry in &manifest.reports {
        let channel = |resource| if let Resource::Channel(id) = resource { Some(id) } else { None };
        let (channels, wrong) = pick(&entry.values, "a channel", channel, |name| {
            Some(names.resolve(name, builder)?.resource)
        });
        wrong.into_iter().for_each(|wrong| builder.report(wrong));
        channels.iter().for_each(|id| builder.app.channels[id.index()].settings.history = true);
        let values =
            channels.iter().map(|id| builder.app.channels[id.index()].name.clone()).collect();
        builder.app.reports.push(Report { values, ..entry.settings.clone() });
    }
}
