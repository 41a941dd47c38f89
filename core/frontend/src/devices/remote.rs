//! The points of a device whose protocol the host speaks.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::suggest::name_of;
use plantroom_fieldbus::{Framing, keys};
use plantroom_model::app::{Device, Driver, RemotePoint, Role};
use plantroom_model::manifest::devices::DeviceEntry;
use plantroom_model::manifest::links::RemoteEntry;

use crate::ir::Builder;

pub fn add_points(
    entry: &DeviceEntry,
    remote: &RemoteEntry,
    device: &mut Device,
    builder: &mut Builder,
) {
    let framing =
        builder.app.buses.get(device.bus.index()).map_or(Framing::Private, |bus| bus.framing);
    let refuse = |builder: &mut Builder, span, checked: Result<(), String>| {
        checked.unwrap_or_else(|message| {
            builder.report(Diagnostic::new(Code::WrongValue, span, message))
        })
    };
    refuse(builder, entry.name.span, keys::check_address(framing, &remote.address));
    let mut points = Vec::new();
    for point in &remote.points {
        refuse(builder, point.name.span, keys::check(framing, &point.key, false));
        if point.is_written
            && (framing == Framing::Wmshare
                || point.key.starts_with("analog-input")
                || point.key.starts_with("binary-input"))
        {
            refuse(builder, point.name.span, Err("this point can only be read".to_owned()));
        }
        let role = if point.is_written { Role::Input } else { Role::Output };
        let channel = builder.device_channel(
            format!("{}.{}", device.name, point.name.value),
            role,
            point.presentation.clone(),
        );
        builder.app.channels[channel.index()].is_read = true;
        device.values.push(channel);
        points.push(RemotePoint {
            channel,
            key: point.key.clone(),
            is_written: point.is_written,
            scale: point.scale,
        });
    }
    device.model =
        format!("{} {}", name_of(&Framing::NAMES, framing), remote.address).trim_end().to_owned();
    device.driver = Driver::Remote {
        address: remote.address.clone(),
        interval: entry.interval,
        timeout: entry.timeout,
        points,
    };
}
