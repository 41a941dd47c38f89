//! The snapshots that a search branches from, in bounded memory.

use std::sync::Arc;

use plantroom_api::stress::RuleResult;

use super::dice::Dice;
use super::experiment::Experiment;
use super::features::Seen;
use super::subject::Subject;
use super::trial::Candidate;

/// Roughly what the snapshots of new states may take, in bytes.
const MEMORY: usize = 32 << 20;
const FEWEST_SNAPSHOTS: usize = 8;
const MOST_SNAPSHOTS: usize = 600;
/// A longer script is not gone on from, since what it finds would take too long to shrink.
const MOST_STEPS: usize = 150;
/// After about so many trials from it with no gain, a rule's nearest state is taken for a dead end.
const PATIENCE: f64 = 20.0;

#[derive(Debug)]
pub struct Corpus {
    /// Trials share it until it changes.
    pub seen: Arc<Seen>,
    /// The states that showed a new feature.
    novel: Vec<Snapshot>,
    /// By rule: the state that came nearest to breaking it.
    nearest: Vec<Option<Snapshot>>,
    /// By rule: how near that was.
    pub results: Vec<RuleResult>,
    /// A state after more seconds than this is not gone on from.
    latest: u64,
}

#[derive(Debug)]
struct Snapshot {
    experiment: Arc<Experiment>,
    /// How many trials have started from it.
    uses: u32,
}

impl Corpus {
    pub fn new(subject: &Subject, latest: u64) -> Self {
        let unknown = |name: &String| RuleResult {
            name: name.clone(),
            distance: f64::MAX,
            values: Vec::new(),
        };
        Self {
            seen: Arc::new(Seen::nothing()),
            novel: Vec::new(),
            nearest: subject.rules.iter().map(|_| None).collect(),
            results: subject.rules.iter().map(|rule| unknown(&rule.name)).collect(),
            latest,
        }
    }

    /// Keeps the candidate if it is still new or nearer, now that other trials have come back.
    pub fn offer(&mut self, candidate: Candidate) {
        let Candidate { experiment, mut features, nearness } = candidate;
        let experiment = Arc::new(experiment);
        let can_go_on = experiment.script.steps.len() < MOST_STEPS
            && experiment.simulation.seconds() < self.latest;
        let snapshot = || Snapshot { experiment: Arc::clone(&experiment), uses: 0 };
        for (index, distance) in nearness.into_iter().enumerate() {
            let result = &mut self.results[index];
            if distance >= result.distance {
                continue;
            }
            result.distance = distance;
            result.values =
                experiment.watch.rules()[index].breach.values(experiment.runtime().slots());
            if can_go_on {
                self.nearest[index] = Some(snapshot());
            }
        }
        features.retain(|&feature| !self.seen.contains(feature));
        if features.is_empty() || !can_go_on {
            return;
        }
        let seen = Arc::make_mut(&mut self.seen);
        for feature in features {
            seen.insert(feature);
        }
        self.keep(snapshot());
    }

    /// A state to go on from. None calls for a fresh start.
    pub fn choose(&mut self, dice: &mut Dice) -> Option<Arc<Experiment>> {
        if dice.chance(0.25) {
            return None;
        }
        let rule = dice.below(self.nearest.len());
        if let Some(Some(nearest)) = self.nearest.get_mut(rule)
            && dice.chance(0.6 * PATIENCE / (PATIENCE + f64::from(nearest.uses)))
        {
            return Some(nearest.take_up());
        }
        // Of a few, the least used goes first, so that a new state soon gets its turn.
        let drawn = [0; 4].map(|_| dice.below(self.novel.len()));
        let least_used =
            drawn.into_iter().min_by_key(|&index| self.novel.get(index).map(|drawn| drawn.uses))?;
        Some(self.novel.get_mut(least_used)?.take_up())
    }

    /// Where there is no room, the state that has had the most turns gives way.
    fn keep(&mut self, snapshot: Snapshot) {
        let bytes = snapshot.experiment.simulation.estimated_bytes();
        let room = (MEMORY / bytes).clamp(FEWEST_SNAPSHOTS, MOST_SNAPSHOTS);
        if self.novel.len() >= room
            && let Some(most_used) =
                (0..self.novel.len()).rev().max_by_key(|&index| self.novel[index].uses)
        {
            self.novel.remove(most_used);
        }
        self.novel.push(snapshot);
    }
}

impl Snapshot {
    fn take_up(&mut self) -> Arc<Experiment> {
        self.uses = self.uses.saturating_add(1);
        Arc::clone(&self.experiment)
    }
}
