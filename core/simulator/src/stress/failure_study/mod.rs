//! Makes the failure table. Each part fails alone in a few situations, beside a sound twin of the plant.

mod comparison;
mod outputs;
mod situations;
mod trace;

use std::sync::Arc;

use plantroom_api::stress::{FailureRow, FailureTable};
use plantroom_base::time::Micros;
use plantroom_model::app::{App, ChannelId};
use plantroom_scenario::Fault;

use self::comparison::RowDraft;
use self::situations::Situation;
use self::trace::Trace;
use super::script::Step;
use super::subject::{Stress, StressError, Subject};

/// What the whole table may cost, in steps of the VM. A large project's failures are watched for less long.
const WORK: u64 = 1_500_000_000;
/// A device's failure takes some seconds to be noticed, so less would show nothing.
const SHORTEST_WATCH: u64 = 120;

/// The rows can be worked out in any order, and on any thread.
#[derive(Debug)]
pub struct FailureStudy {
    subject: Arc<Subject>,
    faults: Vec<Fault>,
    outputs: Vec<ChannelId>,
    /// Each with what the plant does there when nothing fails.
    situations: Vec<(Situation, Trace)>,
    /// How long each failure is watched.
    seconds: u64,
}

impl FailureStudy {
    /// Long enough for a room to get too warm, and for a slow alarm to tell.
    pub const USUAL_WATCH: Micros = Micros::seconds(3600);

    /// Each failure is watched for at most `longest`. Finding the situations takes up to a second or so.
    pub fn new(stress: &Stress, longest: Micros) -> Result<Self, StressError> {
        let subject = Arc::clone(&stress.0);
        let faults: Vec<_> = subject.parts.iter().flat_map(|part| part.usual_faults()).collect();
        let outputs = outputs::of(subject.app());
        let runs = (faults.len() + 1) * situations::MOST + situations::MOST_CANDIDATES / 2;
        let affordable = subject.seconds_for(WORK) / runs as u64;
        let seconds = affordable.min(longest.0 / Micros::SECOND.0).max(SHORTEST_WATCH) / 60 * 60;
        let mut situations = Vec::new();
        if !faults.is_empty() {
            for situation in situations::choose(&subject, &outputs, seconds / 2)? {
                let sound = Trace::of(
                    situation.plant.clone(),
                    &situation.change,
                    &subject,
                    &outputs,
                    seconds,
                );
                situations.push((situation, sound));
            }
        }
        Ok(Self { subject, faults, outputs, situations, seconds })
    }

    pub fn row_count(&self) -> usize {
        self.faults.len()
    }

    /// `index` is below [`Self::row_count`].
    pub fn row(&self, index: usize) -> FailureRow {
        let fault = self.faults[index];
        let app = self.subject.app();
        let mut draft = RowDraft::new(app, &self.outputs);
        for (situation, sound) in &self.situations {
            let mut plant = situation.plant.clone();
            plant.take(Step::Fail(fault), &self.subject);
            let failed =
                Trace::of(plant, &situation.change, &self.subject, &self.outputs, self.seconds);
            draft.add(&failed, sound);
        }
        draft.finish(describe(fault, app), &outputs::cut_off_by(fault, app))
    }

    /// `rows` are all of its rows, in order.
    pub fn table(&self, rows: Vec<FailureRow>) -> FailureTable {
        FailureTable {
            project: self.subject.app().name.clone(),
            version: self.subject.image.fingerprint(),
            seconds: self.seconds,
            situations: self
                .situations
                .iter()
                .map(|(situation, _)| situation.name.clone())
                .collect(),
            rows,
        }
    }

    /// Works out every row on this thread.
    pub fn whole_table(&self) -> FailureTable {
        self.table((0..self.row_count()).map(|index| self.row(index)).collect())
    }
}

fn describe(fault: Fault, app: &App) -> String {
    let kind = match fault {
        Fault::Device(..) => "Device",
        Fault::Bus(_) => "Bus",
        Fault::Sensor(..) => "Sensor",
    };
    format!("{kind} {} is {}", fault.part().name(app), fault.word())
}
