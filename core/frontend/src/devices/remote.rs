//! A device on a bus whose protocol the host speaks. Each of its points becomes a channel.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;
use plantroom_base::suggest::name_of;
use plantroom_fieldbus::{Framing, LinkRules};
use plantroom_model::app::{BacnetPoint, Device, Driver, RemotePoint, Role};
use plantroom_model::manifest::devices::DeviceEntry;
use plantroom_model::manifest::links::{PointEntry, RemoteEntry};

use crate::ir::Builder;

/// A point that is refused still gets its channel, so that its users are not reported too.
pub fn add_points(
    entry: &DeviceEntry,
    remote: &RemoteEntry,
    device: &mut Device,
    builder: &mut Builder,
) {
    // A bus that does not exist has been reported already, and a private one allows anything.
    let bus = builder.app.buses.get(device.bus.index());
    let kind = bus.map_or(Framing::Private, |bus| bus.framing);
    let rules = kind.link_rules();
    if let Err(error) = rules.check_address(&remote.address) {
        refuse(entry.name.span, error.to_string(), builder);
    }
    let has_bacnet_keys = remote.points.iter().any(|point| point.bacnet != BacnetPoint::default());
    if has_bacnet_keys && !kind.is_bacnet() && kind != Framing::Private {
        refuse(entry.name.span, "`priority` and `cov` are for BACnet alone".to_owned(), builder);
    }
    let mut points = Vec::new();
    for point in &remote.points {
        check_point(point, rules, builder);
        points.push(add_point(point, device, builder));
    }
    let model = format!("{} {}", name_of(&Framing::NAMES, kind), remote.address);
    device.model = model.trim_end().to_owned();
    device.driver = Driver::Remote {
        address: remote.address.clone(),
        interval: entry.interval,
        timeout: entry.timeout,
        points,
    };
}

fn check_point(point: &PointEntry, rules: &dyn LinkRules, builder: &mut Builder) {
    if let Err(error) = rules.check_remote_key(&point.key) {
        refuse(point.name.span, error.to_string(), builder);
    }
    if point.is_written && !rules.is_writable(&point.key) {
        refuse(point.name.span, "this point can only be read".to_owned(), builder);
    } else if point.is_written && rules.is_input(&point.key) {
        let message = format!("`{}` is an input, so its device will refuse a write", point.key);
        let help = "take `access` away, or name the output or the value that is meant";
        builder.report(Diagnostic::new(Code::NoEffect, point.name.span, message).help(help));
    }
}

fn add_point(point: &PointEntry, device: &mut Device, builder: &mut Builder) -> RemotePoint {
    // The roles are the device's: what is written to it is its input.
    let role = if point.is_written { Role::Input } else { Role::Output };
    let name = format!("{}.{}", device.name, point.name.value);
    let channel = builder.device_channel(name, role, point.presentation.clone());
    builder.app.channels[channel.index()].is_read = true;
    builder.app.channels[channel.index()].plausibility = point.plausibility.clone();
    device.values.push(channel);
    RemotePoint {
        channel,
        key: point.key.clone(),
        is_written: point.is_written,
        scale: point.scale,
        bacnet: point.bacnet,
    }
}

fn refuse(span: Span, message: String, builder: &mut Builder) {
    builder.report(Diagnostic::new(Code::WrongValue, span, message));
}
