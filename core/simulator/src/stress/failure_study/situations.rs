//! The situations in which parts are made to fail. An output can only be seen to stay on where it is on, so they are
//! chosen to have as many outputs on as can be, and then to call for those to go off.

use std::collections::BTreeSet;

use jiff::civil::DateTime;
use plantroom_model::app::{ChannelId, start_of};

use crate::error::SimulationError;
use crate::stress::experiment::Experiment;
use crate::stress::script::{self, Step};
use crate::stress::subject::Subject;

pub const MOST: usize = 3;
pub const MOST_CANDIDATES: usize = 16;
/// An output that has been on for so long is not just flickering.
const STEADY_SECONDS: u32 = 5;

#[derive(Debug)]
pub struct Situation {
    pub name: String,
    /// When the part fails.
    pub plant: Experiment,
    /// What changes halfway through the watch.
    pub change: Vec<Step>,
}

/// A plant that has settled with at most one lever moved.
struct Candidate {
    name: String,
    plant: Experiment,
    on: BTreeSet<ChannelId>,
    active_alarms: usize,
}

/// Each has had `settling` seconds. The first is the project as it starts.
pub fn choose(
    subject: &Subject,
    outputs: &[ChannelId],
    settling: u64,
) -> Result<Vec<Situation>, SimulationError> {
    let mut candidates = Vec::new();
    for (name, start, setting) in circumstances(subject) {
        let mut plant = Experiment::begin(subject, subject.app(), start)?;
        if let Some(step) = setting {
            plant.take(step, subject);
        }
        candidates.push(Candidate::settled(name, plant, outputs, settling));
    }
    let mut chosen = vec![&candidates[0]];
    let mut covered = candidates[0].on.clone();
    while chosen.len() < MOST
        && let Some(next) = best(&candidates, |candidate| candidate.on.difference(&covered).count())
    {
        covered.extend(&next.on);
        chosen.push(next);
    }
    Ok(chosen.into_iter().map(|first| situation(first, &candidates)).collect())
}

/// Each with its name, its start, and the lever that it moves.
fn circumstances(subject: &Subject) -> Vec<(String, DateTime, Option<Step>)> {
    let start = start_of(subject.app());
    let mut all = vec![("as the project starts".to_owned(), start, None)];
    let noon = start.date().at(12, 0, 0, 0);
    if !subject.app().calendars.is_empty() && noon != start {
        all.push(("at noon".to_owned(), noon, None));
    }
    for (index, lever) in subject.levers.iter().enumerate() {
        if !lever.is_circumstance {
            continue;
        }
        for value in lever.extremes().into_iter().filter(|&value| value != lever.rest) {
            let name = format!("with {}", script::assignments(&[(index, value)], subject));
            all.push((name, start, Some(Step::Set { lever: index, value })));
        }
    }
    all.truncate(MOST_CANDIDATES);
    all
}

/// It goes over to the candidate that has the most of its outputs off.
fn situation(first: &Candidate, candidates: &[Candidate]) -> Situation {
    let goes_off = |other: &Candidate| {
        let is_comparable = other.plant.script.start == first.plant.script.start;
        if is_comparable { first.on.difference(&other.on).count() } else { 0 }
    };
    let mut name = first.name.clone();
    let mut change = Vec::new();
    if let Some(second) = best(candidates, goes_off) {
        name += &format!(", and then {}", second.name);
        for (lever, &value) in second.plant.settings.iter().enumerate() {
            if value != first.plant.settings[lever] {
                change.push(Step::Set { lever, value });
            }
        }
    }
    Situation { name, plant: first.plant.clone(), change }
}

/// The one with any merit that is nearest to normal running, and of those the one with the most.
fn best(candidates: &[Candidate], merit: impl Fn(&Candidate) -> usize) -> Option<&Candidate> {
    let useful = candidates.iter().filter(|candidate| merit(candidate) > 0);
    useful.min_by_key(|candidate| (candidate.active_alarms, usize::MAX - merit(candidate)))
}

impl Candidate {
    /// Outputs may cycle, so it is taken at the moment when the most of them are steadily on. Of equal moments, one
    /// in the second half goes first, since the plant has settled by then.
    fn settled(name: String, mut plant: Experiment, outputs: &[ChannelId], seconds: u64) -> Self {
        let mut busiest = plant.clone();
        let mut best_merit = (0, false);
        let mut seconds_on = vec![0; outputs.len()];
        for second in 0..seconds {
            plant.run_second();
            for (count, &id) in seconds_on.iter_mut().zip(outputs) {
                *count = if is_on(&plant, id) { STEADY_SECONDS.min(*count + 1) } else { 0 };
            }
            let merit = (seconds_on.iter().sum::<u32>(), second >= seconds / 2);
            if merit > best_merit {
                best_merit = merit;
                busiest.clone_from(&plant);
            }
        }
        Self {
            name,
            on: outputs.iter().copied().filter(|&id| is_on(&busiest, id)).collect(),
            active_alarms: busiest
                .runtime()
                .alarms()
                .iter()
                .filter(|alarm| alarm.is_tripped)
                .count(),
            plant: busiest,
        }
    }
}

fn is_on(plant: &Experiment, output: ChannelId) -> bool {
    let runtime = plant.runtime();
    runtime.slot(runtime.app().channels[output.index()].latch) != 0.0
}
