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
    /// Outputs may cycle, so it is taken at the moment in the second half when the most of them have just come on.
    fn settled(name: String, mut plant: Experiment, outputs: &[ChannelId], seconds: u64) -> Self {
        for _ in 0..seconds / 2 {
            plant.run_second();
        }
        let mut busiest = plant.clone();
        let mut most_on = outputs_on(&plant, outputs).count();
        for _ in 0..seconds / 2 {
            plant.run_second();
            let on = outputs_on(&plant, outputs).count();
            if on > most_on {
                most_on = on;
                busiest.clone_from(&plant);
            }
        }
        Self {
            name,
            on: outputs_on(&busiest, outputs).collect(),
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

fn outputs_on(plant: &Experiment, outputs: &[ChannelId]) -> impl Iterator<Item = ChannelId> {
    let runtime = plant.runtime();
    outputs
        .iter()
        .copied()
        .filter(|id| runtime.slot(runtime.app().channels[id.index()].latch) != 0.0)
}
