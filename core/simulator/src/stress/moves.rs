//! What one trial does next. Each trial has a style of its own, since faults hide behind sequences of one kind, like
//! five starts in a row, that an even mix of everything would hardly ever give.

use plantroom_base::number::smaller;
use plantroom_model::app::Misbehaviour;
use plantroom_scenario::{Fault, Part};

use super::dice::Dice;
use super::experiment::Experiment;
use super::script::Step;
use super::subject::Subject;

/// A little over the time within which programs resume unless told otherwise is what matters, so this is ample.
const LONGEST_POWER_CUT: u64 = 3600;
/// How many levers a fresh start moves at most.
const MOST_OPENING_MOVES: usize = 24;

/// The ways in which a device fails, by weight. The others are quirks that the gateway puts up with.
const DEVICE_FAULTS: [(usize, Misbehaviour); 4] = [
    (9, Misbehaviour::Silent),
    (1, Misbehaviour::Exception),
    (1, Misbehaviour::WrongChecksum),
    (1, Misbehaviour::Late),
];

#[derive(Debug)]
pub struct Style {
    /// How many times it acts and then waits.
    pub turns: usize,
    shortest_wait: u64,
    pub longest_wait: u64,
    /// The levers that it moves, by their places.
    levers: Vec<usize>,
    kinds: [(usize, Kind); 6],
}

#[derive(Clone, Copy, Debug)]
enum Kind {
    Set,
    Fail,
    Mend,
    Acknowledge,
    Restart,
    PowerCut,
}

/// Slow trials find what takes hours, and are few since each costs as much as many quick ones.
#[derive(Clone, Copy)]
enum Pace {
    Quick,
    Moderate,
    Slow,
}

impl Style {
    /// `horizon` is the most seconds that a trial may run.
    pub fn random(subject: &Subject, horizon: u64, dice: &mut Dice) -> Self {
        let pace = dice.weighted(&[(12, Pace::Quick), (6, Pace::Moderate), (2, Pace::Slow)]);
        let (most_turns, shortest_wait, longest_wait) = match pace {
            Some(Pace::Slow) => (3, horizon / 50, horizon),
            Some(Pace::Moderate) => (6, 10, 900),
            Some(Pace::Quick) | None => (14, 1, 40),
        };
        let mut levers: Vec<_> = (0..subject.levers.len()).collect();
        if dice.chance(0.4) {
            levers = (0..2).filter_map(|_| dice.pick(&levers).copied()).collect();
        }
        let has_parts = !subject.parts.is_empty() && subject.most_faults > 0;
        let mut kinds = [
            (if levers.is_empty() { 0 } else { 30 }, Kind::Set),
            (if has_parts { 12 } else { 0 }, Kind::Fail),
            (if has_parts { 5 } else { 0 }, Kind::Mend),
            (2, Kind::Acknowledge),
            (5, Kind::Restart),
            (4, Kind::PowerCut),
        ];
        for (weight, _) in &mut kinds[1..] {
            if dice.chance(0.5) {
                *weight = 0;
            }
        }
        Self {
            turns: 1 + dice.below(most_turns),
            shortest_wait: shortest_wait.max(1),
            longest_wait,
            levers,
            kinds,
        }
    }

    /// In seconds.
    pub fn wait(&self, dice: &mut Dice) -> u64 {
        dice.spread(self.shortest_wait, self.longest_wait)
    }

    /// One thing to do, as the steps that it takes. There may be none.
    pub fn next_move(
        &self,
        experiment: &Experiment,
        subject: &Subject,
        dice: &mut Dice,
    ) -> Vec<Step> {
        match dice.weighted(&self.kinds) {
            Some(Kind::Set) => {
                let lever = dice.pick(&self.levers).copied();
                lever
                    .map(|lever| move_lever(lever, experiment, subject, dice))
                    .into_iter()
                    .collect()
            }
            Some(Kind::Fail) => fail_a_part(experiment, subject, dice),
            Some(Kind::Mend) => dice
                .pick(&experiment.faults)
                .map(|fault| Step::Mend(fault.part()))
                .into_iter()
                .collect(),
            Some(Kind::Acknowledge) => vec![Step::Acknowledge],
            // A controller that is restarted over and over can notice nothing, and no program could mend that.
            Some(Kind::Restart) if experiment.has_restarted_in_a_breach() => Vec::new(),
            Some(Kind::Restart) => vec![Step::Restart],
            Some(Kind::PowerCut) if dice.chance(0.25) => vec![Step::PowerCut(LONGEST_POWER_CUT)],
            Some(Kind::PowerCut) => vec![Step::PowerCut(dice.spread(1, LONGEST_POWER_CUT))],
            None => Vec::new(),
        }
    }
}

/// What a fresh start sets before second 0: none, a few or most of the levers.
pub fn opening(experiment: &Experiment, subject: &Subject, dice: &mut Dice) -> Vec<Step> {
    let most = MOST_OPENING_MOVES as f64 / subject.levers.len().max(1) as f64;
    let probability = smaller(dice.share(), most) * 0.8;
    let mut steps = Vec::new();
    for lever in 0..subject.levers.len() {
        if dice.chance(probability) {
            steps.push(move_lever(lever, experiment, subject, dice));
        }
    }
    steps
}

fn move_lever(index: usize, experiment: &Experiment, subject: &Subject, dice: &mut Dice) -> Step {
    let lever = &subject.levers[index];
    let present = experiment.settings[index];
    // A plant does little of interest while it is switched off or on fire, so levers tend back to their rest.
    let goes_back = present != lever.rest && dice.chance(0.15);
    let value = if goes_back { lever.rest } else { lever.next_value(present, dice) };
    Step::Set { lever: index, value }
}

/// Where as many parts have failed as the project allows, the first of them is mended to make room.
fn fail_a_part(experiment: &Experiment, subject: &Subject, dice: &mut Dice) -> Vec<Step> {
    let Some(&part) = dice.pick(&subject.parts) else { return Vec::new() };
    let fault = match part {
        Part::Device(id) => dice.weighted(&DEVICE_FAULTS).map(|how| Fault::Device(id, how)),
        Part::Bus(_) | Part::Sensor(_) => dice.pick(&part.usual_faults()).copied(),
    };
    let mut steps = Vec::new();
    let is_new = experiment.faults.iter().all(|fault| fault.part() != part);
    if is_new && experiment.faults.len() >= subject.most_faults {
        steps.extend(experiment.faults.first().map(|oldest| Step::Mend(oldest.part())));
    }
    steps.extend(fault.map(Step::Fail));
    steps
}
