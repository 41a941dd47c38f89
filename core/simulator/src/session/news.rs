//! What the simulator tells its client unasked: a frame of values, and the new entries of the log.

use plantroom_api::protocol::{Frame, Notice, SimulationStatus};

use super::run::Run;
use super::simulator::Simulator;
use crate::generation::is_generated;

/// Above this speed nobody watches a replay, so its progress is shown.
const TOO_FAST_TO_WATCH: f64 = 1e9;

impl Simulator {
    pub(super) fn take_news(&mut self) -> Vec<Notice> {
        let progress = self.progress();
        let Some(run) = &mut self.run else { return Vec::new() };
        let mut frame = frame_of(run);
        frame.speed = Some(self.speed);
        frame.simulation = Some(Box::new(SimulationStatus {
            second: run.simulation.seconds(),
            first: run.timeline.first(),
            last: run.timeline.last(),
            branch: run.branch,
            halt: run.halt.as_ref().map(|halt| run.places.of_span(halt.span)),
            note: run.pause.as_ref().map(|pause| pause.note()).unwrap_or_default(),
            progress,
            trail: run.trail.take(),
            is_generated: is_generated(run.simulation.target.runtime.app()),
            replay: run.simulation.replayer().map(|replayer| replayer.status()),
        }));
        let mut notices = vec![Notice::Frame(frame)];
        if !run.events.is_empty() {
            notices.push(Notice::Events { events: std::mem::take(&mut run.events) });
        }
        notices
    }

    /// From 0 to 1, while something runs whose end is known.
    fn progress(&self) -> Option<f64> {
        if let Some(suite) = &self.suite {
            return Some(suite.progress());
        }
        let simulation = &self.run.as_ref()?.simulation;
        if let Some(goal) = &self.goal
            && let Some(progress) = goal.progress(simulation.seconds())
        {
            return Some(progress);
        }
        if self.speed > TOO_FAST_TO_WATCH {
            return simulation.replayer().map(|replayer| replayer.progress());
        }
        None
    }
}

/// What a gateway would send, with the devices' faults, and at a halt with the values of that instruction.
fn frame_of(run: &Run) -> Frame {
    let target = &run.simulation.target;
    let app = target.image.app();
    let mut frame = target.frame();
    for (device, status) in app.devices.iter().zip(&mut frame.devices) {
        status.fault = run.simulation.misbehaviour(&device.name);
    }
    if let Some(halt) = &run.halt {
        // Adding 0 turns a negative zero into a plain one.
        frame.values =
            app.points().all().iter().map(|point| halt.slots[point.slot.index()] + 0.0).collect();
    }
    frame
}
