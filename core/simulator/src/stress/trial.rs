//! One run of a search. It shares nothing that changes, so it can run on any thread.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use plantroom_api::stress::Tried;
use plantroom_base::number::smaller;

use super::dice::Dice;
use super::experiment::Experiment;
use super::features::{self, ComparisonWatch, Feature, Gauges, Seen};
use super::moves::{self, Style};
use super::script::{Script, Step};
use super::starts::Starts;
use super::subject::Subject;
use crate::markers::MarkedApp;

/// How many snapshots one trial hands back.
const MOST_CANDIDATES: usize = 6;

/// What all the trials of a search read.
#[derive(Debug)]
pub struct Ground {
    pub subject: Arc<Subject>,
    pub marked: MarkedApp,
    pub gauges: Gauges,
    pub starts: Starts,
    /// The most seconds that one trial runs.
    pub horizon: u64,
}

/// A run that has been planned.
#[derive(Debug)]
pub struct Trial {
    pub(super) number: u64,
    pub(super) ground: Arc<Ground>,
    pub(super) dice: Dice,
    /// With none, it starts afresh.
    pub(super) snapshot: Option<Arc<Experiment>>,
    /// What the search knew when it planned this.
    pub(super) seen: Arc<Seen>,
    pub(super) nearest: Vec<f64>,
}

/// What a run hands back to its search.
#[derive(Debug, Default)]
pub struct TrialResult {
    pub(super) number: u64,
    pub(super) tried: Tried,
    /// By stretch of the code: whether it has run.
    pub(super) reached: Vec<bool>,
    pub(super) candidates: Vec<Candidate>,
    /// What broke a rule.
    pub(super) breach: Option<Script>,
}

/// A state that was new, or nearer to breaking a rule, as far as its trial knew.
#[derive(Debug)]
pub struct Candidate {
    pub experiment: Experiment,
    pub features: Vec<Feature>,
    pub nearness: Vec<f64>,
}

/// A trial under way.
struct Runner {
    trial: Trial,
    experiment: Experiment,
    style: Style,
    /// The simulation's second at which it ends.
    end: u64,
    /// Since the last look at the state.
    features: Vec<Feature>,
    /// The features that this trial has been the first to see.
    discovered: BTreeSet<Feature>,
    result: TrialResult,
}

impl Trial {
    pub fn run(mut self) -> TrialResult {
        let ground = Arc::clone(&self.ground);
        let style = Style::random(&ground.subject, ground.horizon, &mut self.dice);
        let mut result = TrialResult {
            number: self.number,
            tried: Tried { runs: 1, ..Tried::default() },
            reached: vec![false; ground.marked.stretches.len()],
            ..TrialResult::default()
        };
        let Some(experiment) = self.first_state(&style) else { return result };
        let first_second = experiment.simulation.seconds();
        result.tried.changes =
            if first_second == 0 { experiment.script.steps.len() as u64 } else { 0 };
        let mut runner = Runner {
            trial: self,
            experiment,
            style,
            end: first_second + ground.horizon,
            features: Vec::new(),
            discovered: BTreeSet::new(),
            result,
        };
        runner.run();
        let Runner { experiment, mut result, .. } = runner;
        result.tried.seconds = experiment.simulation.seconds() - first_second;
        if experiment.has_broken_a_rule() {
            result.breach = Some(experiment.script);
        }
        result
    }

    /// None for a start that lies beyond the times that can be counted.
    fn first_state(&mut self, style: &Style) -> Option<Experiment> {
        if let Some(snapshot) = self.snapshot.take() {
            return Some(Arc::unwrap_or_clone(snapshot));
        }
        let subject = &self.ground.subject;
        let start = self.ground.starts.pick(style.longest_wait, &mut self.dice);
        let mut experiment = Experiment::begin(subject, &self.ground.marked.app, start).ok()?;
        for step in moves::opening(&experiment, subject, &mut self.dice) {
            experiment.take(step, subject);
        }
        Some(experiment)
    }
}

impl Runner {
    fn run(&mut self) {
        for turn in 0..self.style.turns {
            // A state may be of interest for where it is heading, so it is not always disturbed at once.
            if turn > 0 || self.trial.dice.chance(0.7) {
                self.act();
            }
            self.wait();
            self.note_stretches();
            if self.experiment.has_broken_a_rule() {
                return;
            }
            self.look_at_state();
            if self.seconds_left() == 0 {
                return;
            }
        }
    }

    fn act(&mut self) {
        let subject = Arc::clone(&self.trial.ground.subject);
        let dice = &mut self.trial.dice;
        let count = dice.weighted(&[(6, 1), (3, 2), (1, 3)]).unwrap_or(1);
        for _ in 0..count {
            for step in self.style.next_move(&self.experiment, &subject, dice) {
                let tried = &mut self.result.tried;
                match step {
                    Step::Set { .. } => tried.changes += 1,
                    Step::Fail(_) => tried.failures += 1,
                    Step::Restart => tried.restarts += 1,
                    Step::PowerCut(_) => tried.power_cuts += 1,
                    Step::Mend(_) | Step::Acknowledge | Step::Wait(_) => {}
                }
                self.experiment.take(step, &subject);
            }
        }
    }

    fn wait(&mut self) {
        self.watch_comparisons_for_a_second();
        let seconds = (self.style.wait(&mut self.trial.dice) - 1).min(self.seconds_left());
        if self.trial.dice.chance(0.35) {
            self.wait_for_a_switch(seconds);
        } else {
            self.experiment.wait_until(seconds, |_, _| false);
        }
        // A breach that has begun is given the time that it needs.
        if self.experiment.watch.is_any_breached() && self.trial.dice.chance(0.7) {
            let left = self.seconds_left();
            self.experiment.wait_until(left, |watch, _| !watch.is_any_breached());
        }
    }

    /// The next move then comes just as a sequence has taken a step, which is when it is easiest to upset.
    fn wait_for_a_switch(&mut self, seconds: u64) {
        let gauges = &self.trial.ground.gauges;
        let before = gauges.switches(self.experiment.runtime().slots());
        let longest = (4 * seconds).min(self.seconds_left());
        self.experiment.wait_until(longest, |_, slots| gauges.switches(slots) != before);
    }

    /// An observer makes the code several times slower, so it only samples the second after a move.
    fn watch_comparisons_for_a_second(&mut self) {
        let app = Arc::clone(&self.trial.ground.marked.app);
        let watch = Arc::new(Mutex::new(ComparisonWatch {
            app,
            features: std::mem::take(&mut self.features),
        }));
        self.experiment.simulation.target.runtime.observe(Some(watch.clone()));
        self.experiment.wait_until(1, |_, _| false);
        self.experiment.simulation.target.runtime.observe(None);
        self.features =
            std::mem::take(&mut watch.lock().unwrap_or_else(PoisonError::into_inner).features);
    }

    fn note_stretches(&mut self) {
        let markers = self.trial.ground.marked.markers();
        let slots = self.experiment.simulation.target.runtime.slots_mut();
        for (stretch, marker) in slots[markers].iter_mut().enumerate() {
            if std::mem::take(marker) != 0.0 {
                self.result.reached[stretch] = true;
                self.features.push(Feature::of_stretch(stretch, &self.experiment.faults));
            }
        }
    }

    /// Keeps the state as a candidate if it is new in some way, or nearer to breaking a rule.
    fn look_at_state(&mut self) {
        self.trial.ground.gauges.add_features(&self.experiment, &mut self.features);
        let mut features = std::mem::take(&mut self.features);
        features.retain(|&feature| {
            !self.trial.seen.contains(feature) && self.discovered.insert(feature)
        });

        let nearness = features::nearness(&self.experiment);
        let mut is_nearer = false;
        for (nearest, &distance) in self.trial.nearest.iter_mut().zip(&nearness) {
            is_nearer |= distance < *nearest;
            *nearest = smaller(*nearest, distance);
        }
        if features.is_empty() && !is_nearer {
            return;
        }
        // The later states have come further, so the earliest gives way. Its features can be found again.
        if self.result.candidates.len() == MOST_CANDIDATES {
            self.result.candidates.remove(0);
        }
        self.result.candidates.push(Candidate {
            experiment: self.experiment.clone(),
            features,
            nearness,
        });
    }

    fn seconds_left(&self) -> u64 {
        self.end.saturating_sub(self.experiment.simulation.seconds())
    }
}
