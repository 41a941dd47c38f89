//! For a replay: gives one runtime what another's devices have delivered, by name.
//!
//! An edited app would ask other questions than those that were recorded, so it cannot use the recorded answers.

use plantroom_model::app::{ChannelId, Device, Owner, Resource, Role, VerifiedApp};
use plantroom_vm as vm;

use crate::runtime::Runtime;

/// Each pair is a place in the app that is given the values, and one in the app that has them.
#[derive(Debug)]
pub struct Mirror {
    values: Vec<(ChannelId, ChannelId)>,
    devices: Vec<(usize, usize)>,
    buses: Vec<(usize, usize)>,
}

impl Mirror {
    /// Pairs what has the same name in both apps, once, so that mirroring looks up no name.
    pub fn between(app: &VerifiedApp, source: &VerifiedApp) -> Self {
        let mut values = Vec::new();
        for (index, channel) in app.channels.iter().enumerate() {
            let is_delivered = matches!(channel.owner, Owner::Device(_))
                && (channel.role != Role::Input || channel.is_read);
            if is_delivered
                && let Some(point) = source.points().find(&channel.name)
                && let Resource::Channel(source_id) = point.resource
            {
                values.push((ChannelId::at(index), source_id));
            }
        }
        Self {
            values,
            devices: pair_by_name(&app.devices, &source.devices, |device| &device.name),
            buses: pair_by_name(&app.buses, &source.buses, |bus| &bus.name),
        }
    }
}

impl Runtime {
    /// Copies the devices' values, their status and their ports' state from `source`.
    pub fn mirror(&mut self, source: &Self, mirror: &Mirror) {
        for &(id, source_id) in &mirror.values {
            self.mirror_value(id, source, source_id);
        }
        let fieldbus = &mut self.state.resources.fieldbus;
        let source_fieldbus = &source.state.resources.fieldbus;
        for &(index, source_index) in &mirror.devices {
            fieldbus.devices[index].status = source_fieldbus.devices[source_index].status;
            let to = self.app.devices[index].figures.index();
            let from = source.app.devices[source_index].figures.index();
            let count = Device::FIGURES.len();
            self.state.slots[to..to + count].copy_from_slice(&source.slots()[from..from + count]);
        }
        for &(index, source_index) in &mirror.buses {
            let source_line = &source_fieldbus.lines[source_index];
            fieldbus.lines[index].trouble.clone_from(&source_line.trouble);
            fieldbus.lines[index].failures = source_line.failures;
        }
    }

    fn mirror_value(&mut self, id: ChannelId, source: &Self, source_id: ChannelId) {
        let channel = &self.app.channels[id.index()];
        let state = &mut self.state.resources.fieldbus.values[id.index()];
        let source_state = &source.state.resources.fieldbus.values[source_id.index()];
        let is_commanded = state.is_commanded;
        // What the edited app commands is its own output.
        let is_own_output = channel.role == Role::Input && is_commanded;
        if !is_own_output {
            let written = source.app.channels[source_id.index()].latch.written();
            vm::put(&mut self.state.slots, channel.latch, source.slots()[written.index()]);
        }
        state.clone_from(source_state);
        state.is_commanded =
            is_commanded && (channel.fed_by.is_some() || source_state.is_commanded);
    }
}

fn pair_by_name<T>(own: &[T], source: &[T], name: fn(&T) -> &str) -> Vec<(usize, usize)> {
    let mut pairs = Vec::new();
    for (index, item) in own.iter().enumerate() {
        if let Some(source_index) = source.iter().position(|other| name(other) == name(item)) {
            pairs.push((index, source_index));
        }
    }
    pairs
}
