//! The view of a runtime for work that may run a device's code.

use plantroom_model::app::BusId;
use plantroom_vm::{FunctionId, Machine};

use crate::context::RunContext;
use crate::runtime::Runtime;
use crate::state::State;
use crate::state::fieldbus::LineState;

/// The context, with the machine and the slots that a device's code needs.
pub struct DeviceRunner<'a> {
    pub context: RunContext<'a>,
    pub slots: &'a mut [f64],
    machine: &'a mut Machine,
}

impl Runtime {
    pub(crate) fn device_runner(&mut self) -> DeviceRunner<'_> {
        let Self { app, state, machine, events, scratch, clock, bus_buffers, search, .. } = self;
        let State { slots, resources } = state;
        let context =
            RunContext { app, state: resources, events, scratch, clock, bus_buffers, search };
        DeviceRunner { context, slots, machine }
    }
}

impl DeviceRunner<'_> {
    pub fn run(&mut self, function: FunctionId) {
        self.machine.run(self.context.app.runnable(), function, self.slots, &mut self.context);
    }

    pub fn line(&mut self, bus: BusId) -> &mut LineState {
        &mut self.context.state.fieldbus.lines[bus.index()]
    }
}
