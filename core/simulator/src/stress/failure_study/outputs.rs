//! Which channels count as the plant's outputs.

use plantroom_model::app::{App, Channel, ChannelId, Owner, Role};
use plantroom_scenario::Fault;

/// What the controller's programs drive. A device's value that only copies one of those is left out.
pub fn of(app: &App) -> Vec<ChannelId> {
    let is_outside = |channel: &&Channel| match channel.owner {
        Owner::Program(id) => app.programs[id.index()].is_model,
        Owner::Device(_) => true,
    };
    let wired_out: Vec<_> = app
        .channels
        .iter()
        .filter(is_outside)
        .filter_map(|channel| channel.fed_by.as_ref())
        .collect();
    let mut outputs = Vec::new();
    for (index, channel) in app.channels.iter().enumerate() {
        let is_output = match channel.owner {
            Owner::Device(_) => is_written(channel) && channel.fed_by.is_none(),
            Owner::Program(_) if is_outside(&channel) => false,
            Owner::Program(_) => {
                app.is_own_output(channel)
                    || channel.settings.safe.is_some()
                    || wired_out.contains(&&channel.name)
            }
        };
        if is_output {
            outputs.push(ChannelId::at(index));
        }
    }
    outputs
}

/// The values that are written to a device which the fault puts out of reach.
pub fn cut_off_by(fault: Fault, app: &App) -> Vec<ChannelId> {
    let mut cut_off = Vec::new();
    for (index, channel) in app.channels.iter().enumerate() {
        let Owner::Device(device) = channel.owner else { continue };
        let is_out_of_reach = match fault {
            Fault::Device(id, _) => id == device,
            Fault::Bus(id) => id == app.devices[device.index()].bus,
            Fault::Sensor(..) => false,
        };
        if is_out_of_reach && is_written(channel) {
            cut_off.push(ChannelId::at(index));
        }
    }
    cut_off
}

fn is_written(channel: &Channel) -> bool {
    channel.role == Role::Input && !channel.settings.presentation.menu
}
