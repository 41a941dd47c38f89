//! What each slot is to the code: a channel, something else that lasts, or an intermediate result.

use std::collections::BTreeSet;

use plantroom_model::app::{App, ChannelId, DeviceId, Service};
use plantroom_vm::{FunctionId, Instruction, Slot};

pub struct Slots {
    /// The constant 0.
    pub zero: Slot,
    facts: Vec<SlotFacts>,
}

#[derive(Clone, Copy, Default)]
pub struct SlotFacts {
    /// The channel that it shows.
    pub channel: Option<ChannelId>,
    /// The device whose status it holds.
    pub status_of: Option<DeviceId>,
    /// Whether code can leave a value in it for another statement.
    pub is_lasting: bool,
    /// How many instructions write it, apart from those of wires.
    pub writes: u32,
}

impl Slots {
    pub fn of(app: &App, zero: Slot) -> Self {
        let mut facts = vec![SlotFacts::default(); app.code.slots.len()];
        for (index, channel) in app.channels.iter().enumerate() {
            facts[channel.latch.index()].channel = Some(ChannelId::at(index));
        }
        for (index, device) in app.devices.iter().enumerate() {
            facts[device.figures.index()].status_of = Some(DeviceId::at(index));
        }
        let lasting = (app.channels.iter().map(|channel| channel.latch))
            .chain(app.variables.iter().map(|variable| variable.slot))
            .chain(app.parameters.iter().map(|parameter| parameter.slot))
            .chain(app.handlers.iter().map(|handler| handler.argument))
            .chain(app.memory.iter().map(|memory| memory.slot));
        for slot in lasting {
            facts[slot.index()].is_lasting = true;
        }

        let wires: BTreeSet<_> = app.programs.iter().map(|program| program.inputs).collect();
        for (index, code) in app.code.functions.iter().enumerate() {
            if wires.contains(&FunctionId::at(index)) {
                continue;
            }
            for slot in code.iter().filter_map(|&instruction| written_by(instruction, app)) {
                facts[slot.index()].writes += 1;
            }
        }
        Self { zero, facts }
    }

    pub fn facts(&self, slot: Slot) -> SlotFacts {
        self.facts[slot.index()]
    }
}

/// Feeding a channel's maths function counts as writing the channel.
pub fn written_by(instruction: Instruction, app: &App) -> Option<Slot> {
    if let Instruction::Serve { service, .. } = instruction
        && let Service::Feed(id) = app.services[service.index()]
    {
        return Some(app.channels[id.index()].latch);
    }
    let (written, _) = instruction.slots();
    written
}
