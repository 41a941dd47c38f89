//! Names the points that are left over in a project whose wires stand in for devices.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;
use plantroom_model::app::{App, ChannelId, Device, DeviceId, Role, StandIn};

use super::survey::Survey;

/// There are none in a project with no such wire, which is taken to be meant for the simulator.
pub fn warnings(survey: &Survey, app: &App) -> Vec<Diagnostic> {
    let Some(&first_wire) = survey.devices.values().next() else { return Vec::new() };
    let mut warnings = Vec::new();
    for (index, device) in app.devices.iter().enumerate() {
        if !app.is_proprietary(device) {
            continue;
        }
        let span = survey.devices.get(&DeviceId::at(index)).copied().unwrap_or(first_wire);
        for &id in &device.values {
            warnings.extend(warning(id, device, span, survey, app));
        }
    }
    warnings
}

/// The points of the device that count the seconds of a lost link, and that no wire gives a value.
pub fn seconds_lost(device: &Device, survey: &Survey) -> Vec<ChannelId> {
    let mut channels = Vec::new();
    for point in device.remote_points() {
        if point.key == StandIn::SECONDS_LOST && survey.source_of(point.channel).is_none() {
            channels.push(point.channel);
        }
    }
    channels
}

fn warning(
    id: ChannelId,
    device: &Device,
    span: Span,
    survey: &Survey,
    app: &App,
) -> Option<Diagnostic> {
    let channel = &app.channels[id.index()];
    let name = &channel.name;
    if channel.role == Role::Input {
        if survey.decider_of(id, app).is_none() || survey.is_passed_on(id, app) {
            return None;
        }
        let message = format!("`{name}` is not wired, so a gateway sends its value nowhere");
        let help = format!("add a wire like `\"Relays.Pump\" = \"{name}\"`");
        return Some(Diagnostic::new(Code::Unwired, span, message).help(help));
    }
    // A device type brings all of its values along, whereas a script lists only the points that it needs.
    let is_needed = !device.is_scripted() || !survey.readers_of(&[channel.latch], app).is_empty();
    if !is_needed || survey.source_of(id).is_some() || seconds_lost(device, survey).contains(&id) {
        return None;
    }
    let message = format!("`{name}` is not wired, so on a gateway it counts as failed");
    let help = format!("add a wire like `\"{name}\" = \"Panel.Temp\"`");
    Some(Diagnostic::new(Code::Unwired, span, message).help(help))
}
