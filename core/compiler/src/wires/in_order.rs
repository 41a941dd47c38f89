//! The `inputs` function of a program that has asked for a [`ChannelUpdate`](plantroom_frontend::ir::ChannelUpdate).

use std::collections::BTreeMap;

use plantroom_frontend::ir::{Body, Builder, Script, Value};
use plantroom_model::app::{ChannelId, Owner, Point, Resource, Role, Service};
use plantroom_model::manifest::Wire;
use plantroom_vm::Slot;

use super::copy;

/// The wires into such programs, by their sinks, each with its source.
pub type WaitingWires<'w> = BTreeMap<ChannelId, (&'w Wire, &'w Point)>;

/// Whether a wire from `source` to one of the owner's channels waits for that channel's turn.
///
/// A stand-in's point that a script assigns passes each value on by itself.
pub fn takes(owner: Owner, source: &Point, builder: &Builder) -> bool {
    let passes_values_on = match source.resource {
        Resource::Channel(id) => copy::is_assigned_by_script(&builder.app, id),
        _ => false,
    };
    builder.channel_updates.contains_key(&owner) && !passes_values_on
}

/// Adds the update of each of the owner's inputs to `body`.
pub fn write(owner: Owner, wires: &WaitingWires, body: Body, builder: &mut Builder) -> Body {
    let mut script = Script { builder, body };
    // By channel, the slot that holds what it showed at its last turn.
    let mut earlier_values = BTreeMap::new();
    for id in (0..script.builder.app.channels.len()).map(ChannelId::at) {
        let channel = &script.builder.app.channels[id.index()];
        if channel.owner != owner || channel.role != Role::Input {
            continue;
        }
        let has_maths = channel.settings.maths.is_some();
        let update = script.builder.channel_updates.get(&owner);
        let formula = update.and_then(|update| update.formulas.get(&id)).cloned();
        if let Some(&(wire, source)) = wires.get(&id) {
            write_wire(wire, id, source, &mut earlier_values, &mut script);
        } else if let Some(formula) = formula {
            let value = script.value(formula);
            copy::deliver_scaled(id, value, &mut script.body, script.builder);
        }
        if has_maths {
            script.builder.app.channels[id.index()].is_stepped_by_code = true;
            script.perform(Service::StepMaths(id), 0.0);
        }
        if let Some(&earlier) = earlier_values.get(&id) {
            let latch = script.builder.latch(id);
            script.set(earlier, latch);
        }
    }
    script.body
}

/// Fills in each update's `again`. Quality has to be traced first, or it would take the wires for a program's own code.
pub fn allow_repeats(builder: &mut Builder) {
    let mut repeats = Vec::new();
    for (owner, update) in &builder.channel_updates {
        if let Owner::Program(id) = owner
            && let Some(program) = builder.app.programs.get(id.index())
        {
            repeats.push((update.again, program.inputs));
        }
    }
    for (again, inputs) in repeats {
        let mut body = Body::default();
        body.call(inputs);
        body.finish(builder, again);
    }
}

fn write_wire(
    wire: &Wire,
    sink: ChannelId,
    source: &Point,
    earlier_values: &mut BTreeMap<ChannelId, Slot>,
    script: &mut Script,
) {
    let Script { builder, body } = script;
    let channels = &builder.app.channels;
    let copied = match source.resource {
        Resource::Channel(id) if channels[id.index()].owner == channels[sink.index()].owner => id,
        _ => return copy::write(wire, sink, source, body, builder),
    };
    let channel = &channels[copied.index()];
    // A terminal with no wire is set between two ticks, where the controller would read it at its turn.
    let changes_early =
        channel.is_free_input() && channel.connection.is_some() && channel.settings.maths.is_none();
    let mut slot = source.slot;
    if copied > sink && changes_early {
        let initial = channel.settings.initial;
        builder.owner = channel.owner;
        let label = format!("{} a second ago", source.name);
        slot = *earlier_values.entry(copied).or_insert_with(|| builder.memory(&label, initial));
    }
    body.span = wire.sink.span;
    copy::deliver_scaled(sink, Value::Stored(slot), body, builder);
}
