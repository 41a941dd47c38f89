//! Finds the devices for which wires stand in, and who uses their values.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_base::project::Span;
use plantroom_frontend::ir::Builder;
use plantroom_model::app::{App, ChannelId, DeviceId, Owner, Point, ProgramId, Resource, Role};
use plantroom_vm::Slot;

use crate::footprint::Footprint;
use crate::names::Names;
use crate::wires::ends;

/// The project's wires and code, as far as they bear on stand-ins.
pub struct Survey<'n> {
    /// Each with the first wire that makes it one.
    pub devices: BTreeMap<DeviceId, Span>,
    wires: Vec<Ends<'n>>,
    /// By program. Empty unless there is a stand-in.
    footprints: Vec<Footprint>,
}

struct Ends<'n> {
    sink: &'n Point,
    source: &'n Point,
}

impl<'n> Survey<'n> {
    /// A wire with an unknown end is left out here, and reported where it is connected.
    pub fn of(builder: &Builder, names: &'n Names) -> Self {
        let app = &builder.app;
        let mut survey =
            Self { devices: BTreeMap::new(), wires: Vec::new(), footprints: Vec::new() };
        if !app.devices.iter().any(|device| app.is_proprietary(device)) {
            return survey;
        }
        for wire in builder.wires.iter().chain(&builder.manifest.wires) {
            let Some(sink) = names.find(&wire.sink.value) else { continue };
            let Some(source) = names.find(&wire.source.value) else { continue };
            let ends = Ends { sink, source };
            if let Some(device) = ends.device_read_for(app).or(ends.device_written_for(app)) {
                survey.devices.entry(device).or_insert(wire.sink.span);
            }
            survey.wires.push(ends);
        }
        // Code with errors may refer to what does not exist.
        if !survey.devices.is_empty() && !builder.diagnostics.has_errors() {
            survey.footprints = program_footprints(app);
        }
        survey
    }

    /// The programs and devices whose code, alarms or wires read any of `slots`.
    pub fn readers_of(&self, slots: &[Slot], app: &App) -> BTreeSet<Owner> {
        let mut readers = BTreeSet::new();
        for (index, footprint) in self.footprints.iter().enumerate() {
            if footprint.read.iter().any(|slot| slots.contains(slot)) {
                readers.insert(Owner::Program(ProgramId::at(index)));
            }
        }
        for wire in self.wires.iter().filter(|wire| slots.contains(&wire.source.slot)) {
            readers.extend(ends::owner(app, wire.sink));
        }
        readers
    }

    /// The program that assigns the device's input, or that is wired to it.
    pub fn decider_of(&self, id: ChannelId, app: &App) -> Option<ProgramId> {
        let latch = app.channels[id.index()].latch;
        let writer = self.footprints.iter().position(|code| code.written.contains(&latch));
        if let Some(index) = writer {
            return Some(ProgramId::at(index));
        }
        ends::program(app, self.source_of(id)?)
    }

    pub fn source_of(&self, id: ChannelId) -> Option<&'n Point> {
        let wire = self.wires.iter().find(|wire| wire.sink.resource == Resource::Channel(id))?;
        Some(wire.source)
    }

    /// Whether a wire takes the channel's value to anything but a model.
    pub fn is_passed_on(&self, id: ChannelId, app: &App) -> bool {
        self.wires.iter().any(|wire| {
            wire.source.resource == Resource::Channel(id) && !ends::is_of_model(app, wire.sink)
        })
    }
}

impl Ends<'_> {
    /// A model's wire does not count, since it only feeds the device's twin.
    fn device_read_for(&self, app: &App) -> Option<DeviceId> {
        ends::device_value(app, self.sink)?;
        if ends::is_of_model(app, self.source) {
            return None;
        }
        proprietary_owner(app, self.sink)
    }

    /// A program that merely watches what a device is sent does not stop that device from being simulated.
    fn device_written_for(&self, app: &App) -> Option<DeviceId> {
        let id = proprietary_owner(app, self.source)?;
        let Resource::Channel(source) = self.source.resource else { return None };
        let is_input = |id: &ChannelId| app.channels[id.index()].role == Role::Input;
        if !is_input(&source) || ends::is_of_model(app, self.sink) {
            return None;
        }
        let counts = match ends::owner(app, self.sink)? {
            Owner::Device(_) => proprietary_owner(app, self.sink).is_none(),
            Owner::Program(_) => app.devices[id.index()].values.iter().all(is_input),
        };
        if counts { Some(id) } else { None }
    }
}

fn proprietary_owner(app: &App, point: &Point) -> Option<DeviceId> {
    match ends::owner(app, point)? {
        Owner::Device(id) if app.is_proprietary(app.devices.get(id.index())?) => Some(id),
        _ => None,
    }
}

fn program_footprints(app: &App) -> Vec<Footprint> {
    let mut footprints = Vec::new();
    for (index, program) in app.programs.iter().enumerate() {
        let id = ProgramId::at(index);
        let handlers = app.handlers.iter().filter(|handler| handler.program == id);
        let functions = handlers.map(|handler| handler.function).chain([program.main]);
        let mut footprint = Footprint::of(app, functions);
        for alarm in app.alarms.iter().filter(|alarm| alarm.program == id) {
            footprint.read.extend(alarm.channel.map(|id| app.channels[id.index()].latch));
        }
        footprints.push(footprint);
    }
    footprints
}
