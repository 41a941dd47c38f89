//! Runs the recorded app beside an edited one. The edited app gets the recorded one's device values, and not its bytes,
//! since it may ask other questions.

use std::collections::BTreeMap;
use std::sync::Arc;

use plantroom_api::protocol::Difference;
use plantroom_api::recording::Input;
use plantroom_api::target::Target;
use plantroom_base::time::Micros;
use plantroom_formats::image::Image;
use plantroom_model::app::{App, Owner, Point, Resource, Role};
use plantroom_runtime::{Mirror, Runtime};
use plantroom_vm::{Binary, Slot};

/// How many stretches of time are kept of each value that differs.
const MAX_STRETCHES: usize = 20;
/// Bounds the work between two recorded ticks.
const MAX_OWN_TICKS: usize = 100;

#[derive(Clone, Debug)]
pub struct Comparison {
    recorded: Target,
    mirror: Arc<Mirror>,
    outputs: Arc<[Output]>,
    /// Whether the edited app has a period that the recorded ticks do not cover.
    needs_own_ticks: bool,
    /// Whether a program of it waits for its own reads, so that it can only be given the recorded bytes.
    needs_bytes: bool,
}

/// The outputs that have differed, by name.
#[derive(Clone, Debug, Default)]
pub struct Differences(BTreeMap<String, Difference>);

/// A value that both apps decide.
#[derive(Debug)]
struct Output {
    name: String,
    edited: Slot,
    recorded: Slot,
}

impl Comparison {
    pub fn new(edited: Image, recorded: Target) -> Self {
        let app = edited.app();
        let recorded_app = recorded.image.app();
        let mut outputs = Vec::new();
        for point in app.points().all() {
            if is_output(app, point)
                && let Some(counterpart) = recorded_app.points().find(&point.name)
            {
                outputs.push(Output {
                    name: point.name.clone(),
                    edited: point.slot,
                    recorded: counterpart.slot,
                });
            }
        }
        let is_recorded =
            |period| recorded_app.programs.iter().any(|program| program.period == period);
        Self {
            mirror: Arc::new(Mirror::between(app, recorded_app)),
            outputs: outputs.into(),
            needs_own_ticks: app.programs.iter().any(|program| !is_recorded(program.period)),
            needs_bytes: app.telegrams.iter().any(|telegram| telegram.demand.is_some()),
            recorded,
        }
    }

    pub fn recorded(&self) -> &Runtime {
        &self.recorded.runtime
    }

    /// Gives the input to both apps. Either may refuse it, as the gateway may have.
    pub fn deliver(&mut self, input: Input, edited: &mut Target) {
        match input {
            Input::Tick(now) if !self.needs_bytes => self.tick(&mut edited.runtime, now),
            Input::Port(..) | Input::Probe(..) | Input::ScanProbe(..) if !self.needs_bytes => {}
            _ => _ = input.clone().deliver(edited),
        }
        let is_from_bus = matches!(input, Input::Port(..));
        let _ = input.deliver(&mut self.recorded);
        self.recorded.runtime.take_outgoing();
        let events = self.recorded.runtime.take_events();
        if !is_from_bus {
            return;
        }
        // What a Modbus master wrote is known from the log.
        for event in events {
            if let Some([_, value]) = event.values {
                let _ = edited.runtime.set_values([(event.name.as_str(), value)], &event.user);
            }
        }
    }

    /// `second` counts from the start of the replay.
    pub fn note_differences(
        &self,
        edited_runtime: &Runtime,
        second: u64,
        differences: &mut Differences,
    ) {
        for output in self.outputs.iter() {
            let edited = edited_runtime.slot(output.edited);
            let recorded = self.recorded.runtime.slot(output.recorded);
            if edited == recorded {
                continue;
            }
            let difference =
                differences.0.entry(output.name.clone()).or_insert_with(|| Difference {
                    name: output.name.clone(),
                    time: edited_runtime.wall_time(),
                    recorded,
                    edited,
                    largest: 0.0,
                    seconds: 0,
                    stretches: Vec::new(),
                });
            difference.seconds += 1;
            difference.largest = Binary::Max.apply(difference.largest, (edited - recorded).abs());
            add_second(&mut difference.stretches, second);
        }
    }

    fn tick(&self, edited: &mut Runtime, now: Micros) {
        edited.mirror(&self.recorded.runtime, &self.mirror);
        if self.needs_own_ticks {
            for _ in 0..MAX_OWN_TICKS {
                let due = edited.next_program_due();
                if due >= now {
                    break;
                }
                edited.run_programs_at(due);
            }
        }
        edited.run_programs_at(now);
    }
}

impl Differences {
    pub fn earliest_first(&self) -> Vec<Difference> {
        let mut differences: Vec<_> = self.0.values().cloned().collect();
        differences.sort_by_key(|difference| difference.stretches[0]);
        differences
    }
}

fn is_output(app: &App, point: &Point) -> bool {
    match point.resource {
        Resource::Channel(id) => {
            let channel = &app.channels[id.index()];
            matches!(
                (channel.owner, channel.role),
                (Owner::Program(_), Role::Output) | (Owner::Device(_), Role::Input)
            )
        }
        Resource::Alarm(_) => true,
        _ => false,
    }
}

fn add_second(stretches: &mut Vec<[u64; 2]>, second: u64) {
    if let Some([_, last]) = stretches.last_mut()
        && *last + 1 == second
    {
        *last = second;
    } else if stretches.len() < MAX_STRETCHES {
        stretches.push([second, second]);
    }
}
