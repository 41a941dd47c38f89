//! Channels' maths functions and safe states.

use plantroom_base::time::Micros;
use plantroom_model::app::{ChannelId, Owner, ProgramId};
use plantroom_vm as vm;

use super::{Plant, Runtime};

impl Plant<'_> {
    /// Writes a channel as a program does: with a maths function, that gets the value.
    pub(super) fn feed(&mut self, id: ChannelId, value: f64, slots: &mut [f64]) {
        match self.state.tallies.get_mut(&id) {
            Some(tally) => tally.input = value,
            None => vm::put(slots, self.app.channels[id.index()].latch, value),
        }
    }

    pub(super) fn apply_maths(&mut self, id: ChannelId, slots: &mut [f64]) {
        let (channel, time) = (&self.app.channels[id.index()], self.state.wall_time());
        // A counter or a filter must not take in the 0 of a device that has not been read yet.
        let is_waiting = channel.device_source.is_some() && !self.state.field.is_commanded(id);
        let Some((maths, tally)) =
            channel.settings.maths.zip(self.state.tallies.get_mut(&id)).filter(|_| !is_waiting)
        else {
            return;
        };
        if let Some(period) = maths.period {
            let seconds = (period.0 / Micros::SECOND.0).max(1) as i64;
            // One more, so that 0 can stand for a tally that has not begun.
            let current = self.clock.seconds(time, self.app.time_zone()).div_euclid(seconds) + 1;
            if ![0, current].contains(&std::mem::replace(&mut tally.period, current)) {
                tally.start_over();
            }
        }
        let function = channel.function(|slot| slots[slot.index()]).unwrap_or(maths.function);
        vm::put(slots, channel.latch, function.step(tally));
    }

    /// Gives each of the owner's channels that has a safe value that value, whatever holds it.
    pub(super) fn make_safe(&mut self, owner: Owner, slots: &mut [f64]) {
        let app = self.app;
        for (index, channel) in
            app.channels.iter().enumerate().filter(|(_, channel)| channel.owner == owner)
        {
            if let Some(safe) = channel.settings.safe {
                self.end_override(
                    ChannelId::at(index),
                    "override ended: the channel goes to its safe state",
                    slots,
                );
                vm::put(slots, channel.latch, safe);
                self.state.field.command(ChannelId::at(index));
            }
        }
    }

    pub(super) fn halt(&mut self, program: ProgramId, slots: &mut [f64]) {
        self.state.programs[program.index()].is_stopped = true;
        self.state.queues[program.index()].clear();
        self.forget_program_overrides(Owner::Program(program), slots);
        self.make_safe(Owner::Program(program), slots);
    }
}

impl Runtime {
    /// Stops every program and sends the safe states out. Store what should be kept before this.
    pub fn shut_down(&mut self) {
        let (mut plant, slots) = self.split();
        plant.state.is_shutting_down = true;
        (0..plant.app.programs.len()).for_each(|index| plant.halt(ProgramId::at(index), slots));
        (0..plant.app.devices.len()).for_each(|index| {
            plant.make_safe(Owner::Device(plantroom_model::app::DeviceId::at(index)), slots)
        });
        self.send_everything_once();
    }
}
