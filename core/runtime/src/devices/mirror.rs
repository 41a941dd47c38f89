//! For a replay: gives one runtime what another's devices have delivered, by name.

use plantroom_model::app::{ChannelId, Device, Owner, Resource, Role, VerifiedApp};
use plantroom_vm as vm;

use crate::Runtime;

/// Each pair is a place in the app that is given the values, and one in the app that has them.
#[derive(Debug)]
pub struct Mirror {
    values: Vec<(ChannelId, ChannelId)>,
    devices: Vec<(usize, usize)>,
    buses: Vec<(usize, usize)>,
}

impl Mirror {
    pub fn between(app: &VerifiedApp, source: &VerifiedApp) -> Self {
        fn pairs<T>(own: &[T], theirs: &[T], name: fn(&T) -> &str) -> Vec<(usize, usize)> {
            own.iter()
                .enumerate()
                .filter_map(|(index, own)| {
                    Some((index, theirs.iter().position(|other| name(other) == name(own))?))
                })
                .collect()
        }
        let is_delivered = |(_, channel): &(usize, &plantroom_model::app::Channel)| {
            matches!(channel.owner, Owner::Device(_))
                && (channel.role != Role::Input || channel.is_read)
        };
        let value = |(index, channel): (usize, &plantroom_model::app::Channel)| {
            if let Resource::Channel(id) = source.points().find(&channel.name)?.resource {
                Some((ChannelId::at(index), id))
            } else {
                None
            }
        };
        Self {
            values: app
                .channels
                .iter()
                .enumerate()
                .filter(is_delivered)
                .filter_map(value)
                .collect(),
            devices: pairs(&app.devices, &source.devices, |device| &device.name),
            buses: pairs(&app.buses, &source.buses, |bus| &bus.name),
        }
    }
}

impl Runtime {
    pub fn mirror(&mut self, source: &Self, mirror: &Mirror) {
        let (field, theirs, slots) =
            (&mut self.state.resources.field, &source.state.resources.field, &mut self.state.slots);
        for &(own, other) in &mirror.values {
            let (channel, is_commanded) =
                (&self.app.channels[own.index()], field.is_commanded(own));
            // What the edited app commands is its own output.
            if !(channel.role == Role::Input && is_commanded) {
                vm::put(
                    slots,
                    channel.latch,
                    source.state.slots[source.app.channels[other.index()].latch.written().index()],
                );
            }
            field.values[own.index()].clone_from(&theirs.values[other.index()]);
            field.values[own.index()].is_commanded =
                is_commanded && (channel.fed_by.is_some() || theirs.is_commanded(other));
        }
        for &(own, other) in &mirror.devices {
            field.devices[own].status = theirs.devices[other].status;
            let (to, from) =
                (self.app.devices[own].figures.index(), source.app.devices[other].figures.index());
            slots[to..][..Device::FIGURES.len()]
                .copy_from_slice(&source.state.slots[from..][..Device::FIGURES.len()]);
        }
        for &(own, other) in &mirror.buses {
            field.lines[own].trouble.clone_from(&theirs.lines[other].trouble);
            field.lines[own].failures = theirs.lines[other].failures;
        }
    }
}
