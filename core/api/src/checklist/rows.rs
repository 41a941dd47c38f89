//! Which points are on the checklist: those at which the app meets the plant.

use std::collections::BTreeSet;

use plantroom_model::app::{Channel, ChannelId, Owner, Resource, Role, VerifiedApp};

use super::setup::Setups;
use crate::protocol::ChecklistRow;
use crate::target::Target;

/// Every device's values, and then the programs' inputs and outputs that are served or have no wire. None has a
/// verdict yet.
pub fn of(target: &Target) -> Vec<ChecklistRow> {
    let app = target.image.app();
    let setups = Setups::of(target);
    let written: BTreeSet<_> =
        app.devices.iter().flat_map(|device| device.written_channels()).collect();
    let mut of_devices = Vec::new();
    let mut of_programs = Vec::new();
    for (index, channel) in app.channels.iter().enumerate() {
        let id = ChannelId::at(index);
        let row = |group: &str, is_output| ChecklistRow {
            name: channel.name.clone(),
            group: group.to_owned(),
            is_output,
            setup: setups.describe(id),
            override_point: if is_output { override_point(app, channel) } else { None },
            verification: None,
        };
        match channel.owner {
            Owner::Device(device) if !setups.is_setting(channel) => {
                let is_output = channel.role == Role::Input || written.contains(&id);
                of_devices.push(row(&app.devices[device.index()].name, is_output));
            }
            Owner::Program(program) if is_terminal(app, channel) && setups.is_at_edge(id) => {
                let is_output = channel.role == Role::Output;
                of_programs.push(row(&app.programs[program.index()].name, is_output));
            }
            _ => {}
        }
    }
    of_devices.append(&mut of_programs);
    of_devices
}

/// Whether it is an input or an output of the program itself, and not of one of its parts.
fn is_terminal(app: &VerifiedApp, channel: &Channel) -> bool {
    let dots_in_own_names = if app.optional_prefix.is_some() { 0 } else { 1 };
    channel.role != Role::Internal && channel.name.matches('.').count() == dots_in_own_names
}

/// The output itself, or else the source of its wire, where that may be overridden.
fn override_point(app: &VerifiedApp, output: &Channel) -> Option<String> {
    if output.settings.manual_override {
        return Some(output.name.clone());
    }
    let source = app.points().find(output.fed_by.as_ref()?)?;
    let Resource::Channel(id) = source.resource else { return None };
    app.channels[id.index()].settings.manual_override.then(|| source.name.clone())
}
