//! Channels' maths functions and safe states.

use plantroom_base::time::Micros;
use plantroom_model::app::{ChannelId, DeviceId, Owner, ProgramId};
use plantroom_vm as vm;

use crate::context::RunContext;
use crate::runtime::Runtime;
use crate::state::priority_array::PriorityCommand;

impl Runtime {
    /// Stops every program and sends the safe states out. Store what should be kept before this.
    pub fn shut_down(&mut self) {
        let (mut context, slots) = self.split();
        context.state.is_shutting_down = true;
        for index in 0..context.app.programs.len() {
            context.halt(ProgramId::at(index), slots);
        }
        for index in 0..context.app.devices.len() {
            context.make_safe(Owner::Device(DeviceId::at(index)), slots);
        }
        self.send_everything_once();
    }
}

impl RunContext<'_> {
    /// Writes a channel as a program does: with a maths function, that gets the value.
    pub fn feed(&mut self, id: ChannelId, value: f64, slots: &mut [f64]) {
        match self.state.tallies.get_mut(&id) {
            Some(tally) => tally.input = value,
            None => vm::put(slots, self.app.channels[id.index()].latch, value),
        }
    }

    /// Moves each channel's maths function on by one second.
    #[inline]
    pub fn apply_maths(&mut self, channels: &[ChannelId], slots: &mut [f64]) {
        for &id in channels {
            self.step_maths(id, slots);
        }
    }

    /// Stops a program: its events are dropped, its overrides end, and its channels go to their safe values.
    pub fn halt(&mut self, program: ProgramId, slots: &mut [f64]) {
        self.state.programs[program.index()].is_stopped = true;
        self.state.queues[program.index()].waiting.clear();
        self.forget_program_overrides(Owner::Program(program), slots);
        self.make_safe(Owner::Program(program), slots);
    }

    fn step_maths(&mut self, id: ChannelId, slots: &mut [f64]) {
        let channel = &self.app.channels[id.index()];
        // A counter or a filter must not take in the 0 of a device that has not been read yet.
        if channel.device_source.is_some() && !self.state.fieldbus.is_commanded(id) {
            return;
        }
        let time = self.state.wall_time();
        let Some(maths) = channel.settings.maths else { return };
        let Some(tally) = self.state.tallies.get_mut(&id) else { return };
        if let Some(period) = maths.period {
            let length = (period.0 / Micros::SECOND.0).max(1) as i64;
            // One more, so that 0 can stand for a tally that has not begun.
            let current = self.clock.seconds(time, self.app.time_zone()).div_euclid(length) + 1;
            if tally.period != 0 && tally.period != current {
                tally.start_over();
            }
            tally.period = current;
        }
        let function = channel.function(|slot| slots[slot.index()]).unwrap_or(maths.function);
        vm::put(slots, channel.latch, function.step(tally));
    }

    /// Gives each of the owner's channels that has a safe value that value. Only a command that outranks an operator
    /// goes on holding it, and not even that at a shutdown.
    fn make_safe(&mut self, owner: Owner, slots: &mut [f64]) {
        let app = self.app;
        for (index, channel) in app.channels.iter().enumerate() {
            if channel.owner != owner {
                continue;
            }
            let Some(safe) = channel.settings.safe else { continue };
            let id = ChannelId::at(index);
            self.end_override(id, "override ended: the channel goes to its safe state", slots);
            let is_shutting_down = self.state.is_shutting_down;
            let ends = |command: &PriorityCommand| is_shutting_down || !command.outranks_operator();
            self.end_commands(id, ends, "the channel goes to its safe state", slots);
            vm::put(slots, channel.latch, safe);
            self.state.fieldbus.command(id);
        }
    }
}
