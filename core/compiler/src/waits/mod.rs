//! Works out who waits for what after a start or a push.
//!
//! It looks at the finished code and not at the sources. So a wire, a group over devices and a remote point all
//! count alike, and a front end has nothing to declare.

mod polled;

use std::collections::{BTreeMap, BTreeSet};

use plantroom_frontend::ir::Builder;
use plantroom_model::app::{
    App, CarriedInput, ChannelId, LoadedQuestion, Needs, Owner, Point, ProgramId, Resource,
    Telegram, TelegramId, Waits,
};
use plantroom_vm::Slot;

use self::polled::{Polled, brought_by, polled_values};
use crate::footprint::{Footprint, slots_in_question};
use crate::names::Names;
use crate::wires;

/// Where the value in a slot comes from.
#[derive(Clone, Copy)]
enum Origin {
    Device(ChannelId),
    Program(ProgramId),
}

/// The devices' inputs that a program or another device decides, by their slots.
type DecidedInputs = BTreeMap<Slot, CarriedInput>;

/// It comes after the wires, whose code it reads.
pub fn add_waits(builder: &mut Builder, names: &Names) {
    let app = &builder.app;
    // Code with errors may refer to what does not exist.
    if app.devices.is_empty() || builder.diagnostics.has_errors() {
        return;
    }
    let polled = polled_values(app);
    let footprints = program_footprints(app);
    let inputs = decided_inputs(app, &footprints, names);
    let origins = origins(app, &polled, &inputs);
    let mut questions = Vec::new();
    for (index, telegram) in app.telegrams.iter().enumerate() {
        questions.extend(loaded_question(TelegramId::at(index), telegram, &inputs, app));
    }
    builder.app.waits = Waits {
        programs: needs_of_programs(&footprints, &origins, &polled),
        values: polled.into_keys().collect(),
        questions,
    };
}

/// By program. A model stands for the plant, which waits for nothing, so its footprint is left empty.
fn program_footprints(app: &App) -> Vec<Footprint> {
    let mut functions: Vec<_> =
        app.programs.iter().map(|program| vec![program.inputs, program.main]).collect();
    for handler in &app.handlers {
        functions[handler.program.index()].push(handler.function);
    }
    let mut footprints = Vec::new();
    for (program, own) in app.programs.iter().zip(functions) {
        footprints.push(if program.is_model {
            Footprint::default()
        } else {
            Footprint::of(app, own)
        });
    }
    for alarm in &app.alarms {
        if let Some(channel) = alarm.channel
            && !app.programs[alarm.program.index()].is_model
        {
            footprints[alarm.program.index()].read.push(app.channels[channel.index()].latch);
        }
    }
    footprints
}

fn decided_inputs(app: &App, footprints: &[Footprint], names: &Names) -> DecidedInputs {
    let mut writers = vec![None; app.code.slots.len()];
    for (index, footprint) in footprints.iter().enumerate() {
        for slot in &footprint.written {
            writers[slot.index()] = Some(ProgramId::at(index));
        }
    }
    let mut inputs = DecidedInputs::new();
    for &id in app.devices.iter().flat_map(|device| &device.values) {
        let channel = &app.channels[id.index()];
        let Some(feeder) = &channel.fed_by else { continue };
        // Its readers' code copies it, so they wait for its source.
        if app.is_delivered_by_wires(id) {
            continue;
        }
        let input = match writers[channel.latch.index()] {
            Some(program) => Some(CarriedInput {
                channel: id,
                program: Some(program),
                is_wired: false,
                has_safe_value: channel.settings.safe.is_some(),
            }),
            None => names.find(feeder).and_then(|source| wired_input(id, source, app)),
        };
        if let Some(input) = input {
            inputs.insert(channel.latch, input);
        }
    }
    inputs
}

/// None where the source is known from the start, like a parameter.
fn wired_input(id: ChannelId, source: &Point, app: &App) -> Option<CarriedInput> {
    let program = match wires::owner(app, source)? {
        Owner::Program(program) => Some(program),
        Owner::Device(_) => None,
    };
    let has_safe_value = |id: ChannelId| app.channels[id.index()].settings.safe.is_some();
    let is_source_safe = matches!(source.resource, Resource::Channel(id) if has_safe_value(id));
    Some(CarriedInput {
        channel: id,
        program,
        is_wired: true,
        has_safe_value: has_safe_value(id) || is_source_safe,
    })
}

/// By slot. None for what nobody need wait for.
fn origins(app: &App, polled: &Polled, inputs: &DecidedInputs) -> Vec<Option<Origin>> {
    let mut origins = vec![None; app.code.slots.len()];
    for channel in app.channels.iter().filter(|channel| !channel.is_free_input()) {
        if let Owner::Program(program) = channel.owner {
            origins[channel.latch.index()] = Some(Origin::Program(program));
        }
    }
    for alarm in &app.alarms {
        origins[alarm.slot.index()] = alarm.declared_by().map(Origin::Program);
    }
    for (slot, input) in inputs {
        origins[slot.index()] = input.program.map(Origin::Program);
    }
    for &id in polled.keys() {
        let channel = &app.channels[id.index()];
        origins[channel.latch.index()] = Some(Origin::Device(id));
        if let Some(point) = channel.device_source
            && app.is_read_back(point)
        {
            origins[app.channels[point.index()].latch.index()] = Some(Origin::Device(id));
        }
    }
    // A device's status says nothing until it has been asked for something.
    for device in &app.devices {
        let first = device.values.iter().find(|id| polled.contains_key(id));
        origins[device.figures.index()] = first.copied().map(Origin::Device);
    }
    origins
}

fn needs_of_programs(
    footprints: &[Footprint],
    origins: &[Option<Origin>],
    polled: &Polled,
) -> Vec<Needs> {
    let mut all = Vec::new();
    let mut direct_feeders = Vec::new();
    for (index, footprint) in footprints.iter().enumerate() {
        let mut values = BTreeSet::new();
        let mut feeders = BTreeSet::new();
        for slot in &footprint.read {
            match origins[slot.index()] {
                Some(Origin::Device(channel)) => values.insert(channel),
                Some(Origin::Program(feeder)) => feeders.insert(feeder.index()),
                None => continue,
            };
        }
        let is_fetched = |id: &ChannelId| polled.get(id) == Some(&Some(ProgramId::at(index)));
        let (fetched, values) = values.into_iter().partition(is_fetched);
        all.push(Needs { values, fetched, feeders: Vec::new() });
        direct_feeders.push(feeders);
    }
    for (index, needs) in all.iter_mut().enumerate() {
        let mut upstream = wires::upstream_of(index, &direct_feeders);
        upstream.remove(&index);
        needs.feeders = upstream.into_iter().map(ProgramId::at).collect();
    }
    all
}

/// None where the telegram carries none of `inputs`.
fn loaded_question(
    id: TelegramId,
    telegram: &Telegram,
    inputs: &DecidedInputs,
    app: &App,
) -> Option<LoadedQuestion> {
    let read = slots_in_question(telegram, app);
    let carried: Vec<_> = read.iter().filter_map(|slot| inputs.get(slot).copied()).collect();
    if carried.is_empty() {
        return None;
    }
    Some(LoadedQuestion { telegram: id, inputs: carried, brings: brought_by(telegram, app) })
}
