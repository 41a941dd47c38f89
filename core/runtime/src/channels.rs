//! Writing channels, and their safe states.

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

    /// Stops a program: its events are dropped, its overrides end, and its channels go to their safe values.
    pub fn halt(&mut self, program: ProgramId, slots: &mut [f64]) {
        self.state.programs[program.index()].is_stopped = true;
        self.state.queues[program.index()].waiting.clear();
        self.forget_program_overrides(Owner::Program(program), slots);
        self.make_safe(Owner::Program(program), slots);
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
