//! Works out which real devices a stand-in has its status from. It needs the finished flow of quality.

use std::collections::BTreeSet;

use plantroom_model::app::{App, ChannelId, Device, DeviceId, Owner, Passage, Resource};

use crate::names::Names;

/// They are those that it is read from, or where there is none, those that it is written to.
pub fn follow_real_devices(app: &mut App, names: &Names) {
    for index in 0..app.devices.len() {
        let device = &app.devices[index];
        if device.stand_in.is_none() {
            continue;
        }
        let mut real = devices_read_from(device, app, names);
        if real.is_empty() {
            real = devices_written_to(device, app);
        }
        if let Some(stand_in) = &mut app.devices[index].stand_in {
            stand_in.devices = real.into_iter().collect();
        }
    }
}

/// A program may lie between. Where it has dealt with a device's failure, that device does not count.
fn devices_read_from(device: &Device, app: &App, names: &Names) -> BTreeSet<DeviceId> {
    let mut to_visit = Vec::new();
    for &id in device.values.iter().filter(|&&id| app.is_delivered_by_wires(id)) {
        if let Some(name) = &app.channels[id.index()].fed_by
            && let Some(Resource::Channel(source)) = names.find(name).map(|point| point.resource)
        {
            to_visit.extend(app.flow.node_of(source));
        }
    }
    let mut visited = BTreeSet::new();
    let mut devices = BTreeSet::new();
    while let Some(id) = to_visit.pop() {
        let node = &app.flow.nodes[id.index()];
        match node.passage {
            _ if !visited.insert(id) => {}
            Passage::OnlyStale => {}
            Passage::Device(channel) => devices.extend(real_owner(channel, app)),
            _ => to_visit.extend(&node.sources),
        }
    }
    devices
}

fn devices_written_to(device: &Device, app: &App) -> BTreeSet<DeviceId> {
    let mut devices = BTreeSet::new();
    for (index, channel) in app.channels.iter().enumerate() {
        let Some(source) = &channel.fed_by else { continue };
        if device.values.iter().any(|id| app.channels[id.index()].name == *source) {
            devices.extend(real_owner(ChannelId::at(index), app));
        }
    }
    devices
}

fn real_owner(channel: ChannelId, app: &App) -> Option<DeviceId> {
    match app.channels[channel.index()].owner {
        Owner::Device(id) if app.devices[id.index()].stand_in.is_none() => Some(id),
        _ => None,
    }
}
