//! What the compiler, the runtime and a gateway ask an app about the devices for which wires stand in.

use plantroom_fieldbus::Framing;

use super::channels::Role;
use super::devices::Device;
use super::ids::{BusId, ChannelId, Owner};
use super::stand_ins::StandIn;
use super::tables::App;

impl App {
    /// Whether no gateway can speak to the device, so that wires may stand in for it.
    pub fn is_proprietary(&self, device: &Device) -> bool {
        let bus = self.buses.get(device.bus.index());
        bus.is_some_and(|bus| matches!(bus.framing, Framing::Slots | Framing::Private))
    }

    /// None unless the channel is a value of a device for which wires stand in.
    pub fn stand_in_of(&self, channel: ChannelId) -> Option<&StandIn> {
        let Owner::Device(id) = self.channels[channel.index()].owner else { return None };
        self.devices.get(id.index())?.stand_in.as_ref()
    }

    /// Whether wires bring the channel what its device would have delivered.
    pub fn is_delivered_by_wires(&self, channel: ChannelId) -> bool {
        self.channels[channel.index()].is_read && self.stand_in_of(channel).is_some()
    }

    /// Whether it is a point that a script assigns, and that is wired only away from there.
    pub fn is_read_back(&self, id: ChannelId) -> bool {
        let channel = &self.channels[id.index()];
        let Some(stand_in) = self.stand_in_of(id) else { return false };
        channel.is_read
            && channel.role == Role::Input
            && channel.fed_by.is_none()
            && !stand_in.unwired.contains(&id)
    }

    /// False where wires stand in for all that is on the bus. A script opens an Optomux port for its expansions too,
    /// although those are on a bus of their own, so an empty one needs no port either.
    pub fn needs_port(&self, id: BusId) -> bool {
        let bus = &self.buses[id.index()];
        let mut devices = self.devices.iter().filter(|device| device.bus == id).peekable();
        if devices.peek().is_none() {
            return bus.framing != Framing::Optomux || !bus.link.served.is_empty();
        }
        devices.any(|device| device.stand_in.is_none())
    }
}
