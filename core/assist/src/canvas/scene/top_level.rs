//! The nodes and wires of the project file: its programs and devices, with their channels as pins.

use plantroom_abelko::diagram::Kind;
use plantroom_abelko::diagram::read::split;
use plantroom_base::diagnostic::Diagnostics;
use plantroom_base::project::File;
use plantroom_compiler::Manifest;
use plantroom_model::app::{App, Owner, Role};
use plantroom_model::manifest::drawing::Drawing;

use super::Scene;
use super::node::{Node, Pin, Shape, Wire};
use crate::survey::Survey;

impl Scene {
    /// With nothing placed or routed yet. The drawing says where the user has put things.
    pub(super) fn of_top_level(survey: &Survey, file: File) -> (Self, Drawing) {
        let manifest = Manifest::read(file, &mut Diagnostics::default());
        let mut scene = Self { is_readable: manifest.is_readable, ..Self::default() };
        scene.add_programs(&manifest, survey);
        scene.add_devices(&manifest, &survey.app);
        scene.add_channel_pins(&survey.app);
        scene.add_stand_in_pins(&manifest, &survey.app);
        scene.add_project_wires(&manifest, &survey.app);
        scene.add_status_pins();
        scene.assign_spans(manifest.names().map(|name| (name.value, name.span)));
        (scene, manifest.drawing)
    }

    fn add_programs(&mut self, manifest: &Manifest, survey: &Survey) {
        for program in &manifest.programs {
            let name = &program.name.value;
            let source = program.source.clone().unwrap_or_default();
            let mut node =
                Node::new(name, Shape::Block(Kind::Application), &source.value, program.name.span);
            node.definition = survey.definition_of(name);
            node.spans.push(source.span);
            self.nodes.push(node);
        }
    }

    fn add_devices(&mut self, manifest: &Manifest, app: &App) {
        for device in &manifest.devices {
            let name = &device.name.value;
            let compiled = app.devices.iter().find(|compiled| compiled.name == *name);
            let model = compiled.map_or("", |compiled| &compiled.model);
            self.nodes.push(Node::new(name, Shape::Device, model, device.name.span));
        }
    }

    /// Only a node's own inputs and outputs are shown unasked: not those of its parts, nor a device's menu.
    fn add_channel_pins(&mut self, app: &App) {
        let numbers = self.node_numbers();
        for channel in &app.channels {
            let (owner, own_name) = split(&channel.name);
            if own_name.contains('.') || channel.settings.presentation.menu {
                continue;
            }
            let Some(&number) = numbers.get(owner) else { continue };
            let node = &mut self.nodes[number];
            let pins = match (channel.role, channel.owner) {
                (Role::Input, _) => &mut node.inputs,
                (Role::Output, _) | (_, Owner::Device(_)) => &mut node.outputs,
                _ => continue,
            };
            find_or_add_pin(pins, &channel.name);
        }
    }

    /// Wires can stand in for a device that no gateway can speak to. What it delivers then needs a pin for a wire
    /// to end at, and what it is sent, one for a wire to start from. A script's points are shown on its program.
    fn add_stand_in_pins(&mut self, manifest: &Manifest, app: &App) {
        let numbers = self.node_numbers();
        for device in app.devices.iter().filter(|device| app.is_proprietary(device)) {
            for channel in device.values.iter().map(|id| &app.channels[id.index()]) {
                let (owner, _) = split(&channel.name);
                let Some(&number) = numbers.get(owner) else { continue };
                if channel.settings.presentation.menu {
                    continue;
                }
                let name = name_of_pin(&channel.name, manifest, app);
                let node = &mut self.nodes[number];
                if channel.is_read {
                    add_pin_by_alias(&mut node.inputs, name, &channel.name);
                }
                if channel.role == Role::Input {
                    add_pin_by_alias(&mut node.outputs, name, &channel.name);
                }
            }
        }
    }

    fn add_project_wires(&mut self, manifest: &Manifest, app: &App) {
        let numbers = self.node_numbers();
        for wire in &manifest.wires {
            let sink = &wire.sink.value;
            let source = &wire.source.value;
            let (sink_owner, _) = split(sink);
            let (source_owner, _) = split(source);
            let Some(&to) = numbers.get(sink_owner) else { continue };
            let Some(&from) = numbers.get(source_owner) else { continue };
            let input = find_or_add_pin(&mut self.nodes[to].inputs, sink);
            let output = find_or_add_pin(&mut self.nodes[from].outputs, source);
            self.nodes[to].inputs[input].source = Some(Ok(source.clone()));
            self.wires.push(Wire {
                from: (from, output),
                to: (to, input),
                is_delayed: is_delayed(app, source_owner, sink_owner),
                corners: Vec::new(),
                is_bundled: false,
            });
        }
    }

    /// Every device has a status that can be wired, though it is no channel.
    fn add_status_pins(&mut self) {
        for node in self.nodes.iter_mut().filter(|node| node.shape == Shape::Device) {
            find_or_add_pin(&mut node.outputs, &format!("{}.Status", node.name));
        }
    }
}

/// A channel goes by the name that a wire already uses for it, or else by the alias that is its own name less its
/// device's.
fn name_of_pin<'a>(channel: &'a str, manifest: &Manifest, app: &'a App) -> &'a str {
    let aliases = app.aliases.iter().filter(|(_, name)| name == channel);
    let mut names: Vec<&str> = aliases.map(|(alias, _)| alias.as_str()).collect();
    names.push(channel);
    let is_in_wire = |name: &str| {
        manifest.wires.iter().any(|wire| wire.sink.value == name || wire.source.value == name)
    };
    if let Some(name) = names.iter().find(|name| is_in_wire(name)) {
        return name;
    }
    let label = channel.rsplit('.').next();
    names.into_iter().find(|name| name.rsplit('.').next() == label).unwrap_or(channel)
}

/// A wire between programs lags a tick unless its source runs first.
fn is_delayed(app: &App, source: &str, sink: &str) -> bool {
    let program = |name: &str| app.programs.iter().find(|program| program.name == name);
    match (program(source), program(sink)) {
        (Some(source), Some(sink)) => source.rank >= sink.rank,
        _ => false,
    }
}

/// A wire may use the alias, but a live value is found only by its own name.
fn add_pin_by_alias(pins: &mut Vec<Pin>, alias: &str, own_name: &str) {
    let place = find_or_add_pin(pins, alias);
    pins[place].value = Some(own_name.to_owned());
}

/// The place among `pins` of the pin of a program's or a device's value.
fn find_or_add_pin(pins: &mut Vec<Pin>, name: &str) -> usize {
    if let Some(place) = pins.iter().position(|pin| pin.end == name) {
        return place;
    }
    let (_, label) = split(name);
    pins.push(Pin {
        label: label.to_owned(),
        end: name.to_owned(),
        value: Some(name.to_owned()),
        ..Pin::default()
    });
    pins.len() - 1
}
