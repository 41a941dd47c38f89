//! Searches the past for the instruction that last wrote a value.

use std::sync::Arc;

use plantroom_api::protocol::Moment;
use plantroom_model::app::{Service, VerifiedApp};
use plantroom_vm::{FunctionId, Instruction, Observer, Slot};

use crate::debugger::observation::observe_second;
use crate::debugger::timeline::Timeline;
use crate::simulation::Simulation;

/// How many instructions the search may run.
const BUDGET: u64 = 30_000_000;
/// What a second costs beyond its instructions, in instructions.
const COST_OF_A_SECOND: u64 = 100;

pub enum LastWrite {
    At(Moment),
    /// The past or the budget ran out after so many seconds.
    NotWithin {
        seconds: u64,
    },
}

/// Counts a second's instructions, and notes the last before `end_step` that writes `slot`.
#[derive(Debug)]
struct WriteSearch {
    app: Arc<VerifiedApp>,
    /// None in a second before the edit that brought the name.
    slot: Option<Slot>,
    step: u64,
    end_step: u64,
    last_write: Option<u64>,
}

/// Looks back through ever longer stretches, since a simulation can only run forwards.
pub fn last_write(timeline: &Timeline, name: &str, before: Moment) -> LastWrite {
    // At a halt, the second in hand has partly run.
    let mut end = if before.step > 0 { before.second + 1 } else { before.second };
    let mut length = 2;
    let mut spent = 0;
    while end > timeline.first() && spent < BUDGET {
        let start = end.saturating_sub(length).max(timeline.first());
        let mut simulation = timeline.at(start);
        let mut found = None;
        for second in start..end {
            let end_step = if second == before.second { before.step } else { u64::MAX };
            let search = WriteSearch::new(&simulation, name, end_step);
            let (last_write, steps) =
                observe_second(&mut simulation, search, |search| (search.last_write, search.step));
            if let Some(step) = last_write {
                found = Some(Moment { second, step });
            }
            spent += steps + COST_OF_A_SECOND;
            timeline.repeat_change(&mut simulation);
        }
        if let Some(moment) = found {
            return LastWrite::At(moment);
        }
        end = start;
        length *= 2;
    }
    LastWrite::NotWithin { seconds: before.second.saturating_sub(end) }
}

impl WriteSearch {
    /// The name is looked up for each second, since an edit gives it another slot.
    fn new(simulation: &Simulation, name: &str, end_step: u64) -> Self {
        let app = Arc::clone(simulation.target.image.app());
        let slot = app.points().find(name).map(|point| point.slot);
        Self { app, slot, step: 0, end_step, last_write: None }
    }

    fn writes(&self, instruction: Instruction, slot: Slot) -> bool {
        if let Instruction::Serve { service, .. } = instruction
            && let Service::Feed(channel) = &self.app.services[service.index()]
            && self.app.channels[channel.index()].latch == slot
        {
            return true;
        }
        let (written, _) = instruction.slots();
        written == Some(slot)
    }
}

impl Observer for WriteSearch {
    fn before(&mut self, function: FunctionId, index: usize, _slots: &[f64]) {
        if self.step < self.end_step
            && let Some(slot) = self.slot
            && self.writes(self.app.code.functions[function.index()][index], slot)
        {
            self.last_write = Some(self.step);
        }
        self.step += 1;
    }
}
