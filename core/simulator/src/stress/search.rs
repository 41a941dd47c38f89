//! The search: plans trials, learns from their results, and reports.
//!
//! Results are taken in the order of their trials, and each one lets one more trial be planned. So what is planned
//! never depends on how many threads there are, or on which of them is quicker.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use plantroom_api::stress::{Finding, SearchReport, Tried};
use plantroom_codegen::Engine;

use super::corpus::Corpus;
use super::dice::Dice;
use super::features::Gauges;
use super::levers::{self, Lever};
use super::script::Script;
use super::shrink;
use super::starts::Starts;
use super::subject::{Stress, StressError};
use super::trial::{Ground, Trial, TrialResult};
use crate::generation::generate_code;
use crate::markers::MarkedApp;
use crate::scenarios::{Coverage, Suite};

/// What one trial may cost, in steps of the VM, and the limits of the seconds that this buys.
const WORK_OF_A_TRIAL: u64 = 50_000_000;
const SHORTEST_HORIZON: u64 = 120;
const LONGEST_HORIZON: u64 = 30 * 3600;
/// How many trials' worth of time a chain of snapshots may span.
const LONGEST_CHAIN: u64 = 3;

#[derive(Debug)]
pub struct Search {
    ground: Arc<Ground>,
    seed: u64,
    dice: Dice,
    corpus: Corpus,
    most_runs: u64,
    planned: u64,
    /// Planned, and not handed out yet.
    waiting: VecDeque<Trial>,
    /// Results that have come back before their turn, by number.
    early: BTreeMap<u64, TrialResult>,
    tried: Tried,
    reached: Vec<bool>,
    breach: Option<Script>,
}

impl Search {
    /// How many trials can be under way at once.
    pub const WIDTH: usize = 32;

    /// It ends at its first finding, or after `most_runs`. With no such limit, its host decides when it has had enough.
    pub fn new(stress: &Stress, seed: u64, most_runs: Option<u64>) -> Result<Self, StressError> {
        if !stress.has_rules() {
            return Err(StressError::NoRules);
        }
        let subject = Arc::clone(&stress.0);
        let horizon = subject.seconds_for(WORK_OF_A_TRIAL).clamp(SHORTEST_HORIZON, LONGEST_HORIZON);
        let marked = MarkedApp::of(subject.app()).map_err(|_| StressError::TooLarge)?;
        let mut search = Self {
            seed,
            dice: Dice::seeded(seed),
            corpus: Corpus::new(&subject, LONGEST_CHAIN * horizon),
            most_runs: most_runs.unwrap_or(u64::MAX),
            planned: 0,
            waiting: VecDeque::new(),
            early: BTreeMap::new(),
            tried: Tried::default(),
            reached: vec![false; marked.stretches.len()],
            breach: None,
            ground: Arc::new(Ground {
                gauges: Gauges::of(subject.app()),
                starts: Starts::of(subject.app()),
                subject,
                marked,
                horizon,
            }),
        };
        for _ in 0..Self::WIDTH {
            search.plan_trial();
        }
        Ok(search)
    }

    /// See [`generate_code`].
    pub fn generate_code(&self, engine: &dyn Engine) {
        generate_code(&self.ground.marked.app, engine);
    }

    /// None once it is over, and while the next trial has to wait for a result.
    pub fn next_trial(&mut self) -> Option<Trial> {
        if self.breach.is_some() { None } else { self.waiting.pop_front() }
    }

    /// Results may come back in any order.
    pub fn hand_in(&mut self, result: TrialResult) {
        self.early.insert(result.number, result);
        while self.breach.is_none()
            && let Some(result) = self.early.remove(&self.tried.runs)
        {
            self.learn_from(result);
            self.plan_trial();
        }
    }

    /// Runs the next trial on this thread. Returns false once the search is over.
    pub fn step(&mut self) -> bool {
        let Some(trial) = self.next_trial() else { return false };
        self.hand_in(trial.run());
        true
    }

    /// How many runs it has learnt from. The same seed with this limit gives the same result.
    pub fn runs(&self) -> u64 {
        self.tried.runs
    }

    pub fn has_found(&self) -> bool {
        self.breach.is_some()
    }

    /// Shrinks what it has found, which takes up to some seconds.
    pub fn report(&self) -> SearchReport {
        let subject = &self.ground.subject;
        let app = subject.app();
        let mut coverage = Coverage::new(app);
        for (stretch, &is_reached) in self.ground.marked.stretches.iter().zip(&self.reached) {
            if is_reached {
                coverage.note(stretch.function, stretch.instructions.clone());
            }
        }
        let (lines, unreached) = coverage.unreached(app, &subject.places);
        let parts = if subject.most_faults == 0 { &[][..] } else { &subject.parts };
        SearchReport {
            seed: self.seed,
            tried: self.tried,
            finding: self.breach.as_ref().and_then(|script| self.finding(script)),
            rules: self.corpus.results.clone(),
            varied: subject.levers.iter().map(Lever::describe).collect(),
            not_varied: levers::free_inputs_without(&subject.levers, app),
            parts: parts.iter().map(|part| part.name(app).to_owned()).collect(),
            lines,
            unreached,
        }
    }

    fn plan_trial(&mut self) {
        if self.planned >= self.most_runs {
            return;
        }
        self.waiting.push_back(Trial {
            number: self.planned,
            ground: Arc::clone(&self.ground),
            snapshot: self.corpus.choose(&mut self.dice),
            dice: self.dice.split(),
            seen: Arc::clone(&self.corpus.seen),
            nearest: self.corpus.results.iter().map(|result| result.distance).collect(),
        });
        self.planned += 1;
    }

    fn learn_from(&mut self, result: TrialResult) {
        self.tried.add(result.tried);
        for (ever, now) in self.reached.iter_mut().zip(result.reached) {
            *ever |= now;
        }
        for candidate in result.candidates {
            self.corpus.offer(candidate);
        }
        // A finding is a scenario, so it counts only if that breaks the rule too.
        if let Some(script) = result.breach
            && self.as_finding(&script).is_some()
        {
            self.breach = Some(script);
        }
    }

    fn finding(&self, script: &Script) -> Option<Finding> {
        let shrunk = shrink::shrink(script, &self.ground.subject);
        self.as_finding(&shrunk).or_else(|| self.as_finding(script))
    }

    /// Writes the script as a scenario and tests that, just as a user will. None if it breaks no rule there.
    fn as_finding(&self, script: &Script) -> Option<Finding> {
        let subject = &self.ground.subject;
        let mut suite = Suite::of_text(subject.image.clone(), &script.to_scenario("", subject));
        while suite.step() {}
        let mut outcome = suite.report().outcomes.pop()?;
        let broken = &outcome.failure.as_ref()?.place;
        let rule =
            subject.rules.iter().find(|rule| subject.places.of_span(rule.span) == *broken)?;
        outcome.name = format!("Breaks “{}”", rule.name);
        outcome.place = broken.clone();
        let scenario = script.to_scenario(&outcome.name, subject);
        Some(Finding { rule: rule.name.clone(), scenario, outcome })
    }
}
