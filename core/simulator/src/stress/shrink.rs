//! Cuts a script that breaks a rule down to the few steps that matter, with round numbers and short waits.

use plantroom_model::app::{Misbehaviour, start_of};
use plantroom_scenario::Fault;

use super::experiment::Experiment;
use super::levers::rounded_to;
use super::script::{Script, Step};
use super::subject::Subject;

/// What all the attempts together may cost, in steps of the VM.
const WORK: u64 = 2_000_000_000;
/// However costly the app, it gets as much as this many runs of the first script.
const FEWEST_RUNS: u64 = 12;
/// With a step gone, the breach may come later. It is waited for this much longer, in seconds.
const GRACE: u64 = 60;

struct Shrinker<'s> {
    subject: &'s Subject,
    /// It always breaks a rule, in its last second.
    best: Script,
    seconds_left: u64,
}

pub fn shrink(script: &Script, subject: &Subject) -> Script {
    let seconds_left = subject.seconds_for(WORK).max(FEWEST_RUNS * script.seconds());
    let mut shrinker = Shrinker { subject, best: script.clone(), seconds_left };
    shrinker.cap_all_waits();
    loop {
        let before = shrinker.best.clone();
        shrinker.drop_steps();
        shrinker.start_as_usual();
        shrinker.simplify_steps();
        if shrinker.best == before {
            return before;
        }
    }
}

impl Shrinker<'_> {
    /// Most breaches need none of the hours before them, and every later attempt is cheaper without those.
    fn cap_all_waits(&mut self) {
        let last = self.best.steps.len().saturating_sub(1);
        for cap in [1, 10, 60, 600] {
            let mut capped = self.best.clone();
            for step in capped.steps.iter_mut().take(last) {
                if let Step::Wait(seconds) | Step::PowerCut(seconds) = step {
                    *seconds = cap.min(*seconds);
                }
            }
            let seconds = capped.seconds();
            if self.attempt(&capped, seconds) {
                return;
            }
        }
    }

    /// Tries without each half of the steps, then each quarter, and so on down to single ones.
    fn drop_steps(&mut self) {
        let mut length = self.best.steps.len();
        while length > 1 {
            length = length.div_ceil(2);
            let mut first = 0;
            while first < self.best.steps.len() {
                let mut shorter = self.best.clone();
                let end = (first + length).min(shorter.steps.len());
                shorter.steps.drain(first..end);
                let is_gain = self.attempt(&shorter, self.best.seconds() * 3 / 2 + GRACE)
                    || self.attempt_with_waits_only(first, end);
                if !is_gain {
                    first = end;
                }
            }
        }
    }

    /// The time that passes in these steps may be needed, although what is done in them is not.
    fn attempt_with_waits_only(&mut self, first: usize, end: usize) -> bool {
        let steps = &self.best.steps[first..end];
        let seconds: u64 = steps.iter().map(|step| step.seconds()).sum();
        if seconds == 0 || matches!(steps, [Step::Wait(_)]) {
            return false;
        }
        let mut idle = self.best.clone();
        idle.steps.splice(first..end, [Step::Wait(seconds)]);
        self.attempt(&idle, self.best.seconds() + GRACE)
    }

    fn start_as_usual(&mut self) {
        let start = start_of(self.subject.app());
        if self.best.start != start {
            self.attempt(&Script { start, ..self.best.clone() }, self.best.seconds() + GRACE);
        }
    }

    fn simplify_steps(&mut self) {
        let mut index = 0;
        // The last step is a wait that ends at the breach by itself.
        while index + 1 < self.best.steps.len() {
            let mut has_changed = false;
            for simpler in self.simpler_than(self.best.steps[index]) {
                let mut script = self.best.clone();
                script.steps[index] = simpler;
                has_changed = self.attempt(&script, self.best.seconds() + GRACE);
                if has_changed {
                    break;
                }
            }
            if !has_changed {
                index += 1;
            }
        }
    }

    /// The simplest first.
    fn simpler_than(&self, step: Step) -> Vec<Step> {
        match step {
            Step::Wait(seconds) => shorter_than(seconds).map(Step::Wait).collect(),
            Step::PowerCut(seconds) => [Step::Restart]
                .into_iter()
                .chain(shorter_than(seconds).map(Step::PowerCut))
                .collect(),
            Step::Fail(Fault::Device(id, how)) if how != Misbehaviour::Silent => {
                vec![Step::Fail(Fault::Device(id, Misbehaviour::Silent))]
            }
            Step::Set { lever, value } => {
                let values = &self.subject.levers[lever].values;
                let mut rounder =
                    [1.0, 0.1, 0.01, 0.001].map(|step| rounded_to(value, step)).to_vec();
                rounder.retain(|&round| round != value && values.nearest(round) == round);
                rounder.into_iter().map(|value| Step::Set { lever, value }).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Runs the script, and waits on until `seconds` have passed in all. Returns whether that gave a new best.
    fn attempt(&mut self, script: &Script, seconds: u64) -> bool {
        if self.seconds_left == 0 {
            return false;
        }
        let subject = self.subject;
        let Ok(mut experiment) = Experiment::begin(subject, subject.app(), script.start) else {
            return false;
        };
        let mut has_kept_to_limit = true;
        for &step in &script.steps {
            if !experiment.has_broken_a_rule() {
                experiment.take(step, subject);
                has_kept_to_limit &= experiment.faults.len() <= subject.most_faults;
            }
        }
        experiment.take(Step::Wait(seconds.saturating_sub(script.seconds())), subject);
        self.seconds_left =
            self.seconds_left.saturating_sub(experiment.simulation.seconds() + GRACE);
        let is_gain = has_kept_to_limit
            && experiment.has_broken_a_rule()
            && experiment.script != self.best
            && experiment.script.steps.len() <= self.best.steps.len();
        if is_gain {
            self.best = experiment.script;
        }
        is_gain
    }
}

/// Round times, the shortest first.
fn shorter_than(seconds: u64) -> impl Iterator<Item = u64> {
    const ROUND_TIMES: [u64; 12] = [1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 14_400];
    ROUND_TIMES.into_iter().filter(move |&round| round < seconds)
}
