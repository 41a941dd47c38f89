//! The values that the app serves on buses whose protocol the host speaks.

use std::collections::BTreeSet;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_fieldbus::{Framing, RuleError, mqtt};
use plantroom_frontend::devices::find_bus;
use plantroom_frontend::ir::Builder;
use plantroom_model::app::{Bus, BusId, Point, Served};
use plantroom_model::manifest::links::ServedEntry;

use crate::bacnet_objects;
use crate::names::Names;

/// Adds those that programs declare, and then those of the project file.
pub fn serve(builder: &mut Builder, names: &Names) {
    let declared = std::mem::take(&mut builder.served);
    let manifest = builder.manifest;
    let mut taken = BTreeSet::new();
    let mut added = Vec::new();
    for (bus_name, entry) in declared.iter().chain(&manifest.served) {
        // Both are looked up, so that both are reported.
        let bus = find_bus(bus_name, builder);
        let point = names.resolve(&entry.value, builder);
        if let (Some(bus), Some(point)) = (bus, point) {
            add_served(entry, bus, point, &mut taken, builder);
            added.push((bus, entry));
        }
    }
    for (bus, entry) in added {
        warn_of_moved_topic(entry, bus, builder);
    }
}

/// It is no error, since gateways run such apps, and must be able to compile them after an upgrade.
fn warn_of_moved_topic(entry: &ServedEntry, bus: BusId, builder: &mut Builder) {
    let bus = &builder.app.buses[bus.index()];
    if bus.framing != Framing::Mqtt {
        return;
    }
    let key = &entry.key.value;
    let served = bus.link.served.iter().map(|served| (served.key.as_str(), served.is_writable));
    let topic = mqtt::value_topic(key, served);
    if topic == *key {
        return;
    }
    let prefix = &bus.link.prefix;
    let message = format!(
        "the gateway needs `{prefix}/{key}` itself, so this value is at `{prefix}/{topic}`"
    );
    let warning = Diagnostic::new(Code::TopicTaken, entry.key.span, message);
    builder.report(warning.help("choose another key"));
}

/// One that is refused is added all the same, so that its key counts as taken.
fn add_served<'e>(
    entry: &'e ServedEntry,
    bus: BusId,
    point: &Point,
    taken: &mut BTreeSet<(BusId, &'e str)>,
    builder: &mut Builder,
) {
    let key = &entry.key.value;
    let known = &builder.app.buses[bus.index()];
    let is_taken = !taken.insert((bus, key));
    if let Err(error) = check_rules(known, key) {
        builder.report(Diagnostic::new(Code::WrongValue, entry.key.span, error.to_string()));
    } else if is_taken {
        let message = format!("`{key}` is already taken");
        builder.report(Diagnostic::new(Code::WrongValue, entry.key.span, message));
    }
    bacnet_objects::check(entry, bus, point, builder);
    if entry.is_writable
        && !bacnet_objects::is_schedule(entry, &builder.app.buses[bus.index()])
        && let Err(reason) = builder.app.check_settable(point)
    {
        let read_only = Diagnostic::new(Code::ReadOnly, entry.value.span, reason.to_string());
        builder
            .report(read_only.help("take `writable` away, or serve a parameter or a free input"));
    }
    builder.app.buses[bus.index()].link.served.push(Served {
        point: point.id,
        key: key.clone(),
        is_writable: entry.is_writable,
        scale: entry.scale,
        states: entry.states.clone(),
        trend_log: entry.trend_log,
    });
}

fn check_rules(bus: &Bus, key: &str) -> Result<(), RuleError> {
    let rules = bus.framing.link_rules();
    rules.check_served_key(key)?;
    // What the bus itself lacks is said once, at its first value.
    if bus.link.served.is_empty() {
        rules.check_serving_bus(bus.link.instance)?;
    }
    Ok(())
}
