//! A plant with its rules watched, and the script that has brought it where it is. A clone of it is a snapshot.

use std::sync::Arc;

use jiff::civil::DateTime;
use plantroom_base::time::Micros;
use plantroom_model::app::VerifiedApp;
use plantroom_runtime::Runtime;
use plantroom_scenario::Fault;

use super::script::{Script, Step};
use super::subject::Subject;
use crate::error::SimulationError;
use crate::scenarios::RuleWatch;
use crate::simulation::Simulation;

/// Who the log says made the changes.
const USER: &str = "the stress test";

#[derive(Clone, Debug)]
pub struct Experiment {
    pub simulation: Simulation,
    pub watch: RuleWatch,
    pub script: Script,
    /// By lever: what it was last set to.
    pub settings: Vec<f64>,
    /// Those that have not been mended, the oldest first.
    pub faults: Vec<Fault>,
}

impl Experiment {
    /// Before second 0, with every lever at rest. `app` is the subject's own, or a copy of it with markers.
    pub fn begin(
        subject: &Subject,
        app: &Arc<VerifiedApp>,
        start: DateTime,
    ) -> Result<Self, SimulationError> {
        let mut simulation = Simulation::of_variant(subject.image.clone(), Arc::clone(app), start)?;
        for lever in subject.levers.iter().filter(|lever| lever.must_be_set) {
            simulation.set_values([(lever.point.name.as_str(), lever.rest)], USER)?;
        }
        Ok(Self {
            simulation,
            watch: RuleWatch::new(Arc::clone(&subject.rules)),
            script: Script { start, steps: Vec::new() },
            settings: subject.levers.iter().map(|lever| lever.rest).collect(),
            faults: Vec::new(),
        })
    }

    pub fn runtime(&self) -> &Runtime {
        &self.simulation.target.runtime
    }

    pub fn has_broken_a_rule(&self) -> bool {
        self.watch.broken().is_some()
    }

    /// Whether a rule has been breached since before the controller last started.
    pub fn has_restarted_in_a_breach(&self) -> bool {
        let now = Micros::seconds(self.simulation.seconds());
        let uptime = self.simulation.uptime();
        let mut rules = 0..self.watch.rules().len();
        rules.any(|rule| self.watch.breached_for(rule, now).is_some_and(|time| time > uptime))
    }

    /// Does the step and adds it to the script. A wait ends early at a broken rule, and a refused step is left out.
    pub fn take(&mut self, step: Step, subject: &Subject) {
        if let Step::Wait(seconds) = step {
            self.wait_until(seconds, |_, _| false);
        } else if self.act(step, subject).is_ok() {
            self.script.push(step);
        }
    }

    /// Waits for `longest` seconds, until a rule breaks, or until `is_enough` says so of the slots after a second.
    pub fn wait_until(&mut self, longest: u64, is_enough: impl Fn(&RuleWatch, &[f64]) -> bool) {
        let start = self.simulation.seconds();
        let mut waited = 0;
        while waited < longest && !self.has_broken_a_rule() {
            self.run_seconds(longest - waited, &is_enough);
            waited = self.simulation.seconds() - start;
            if is_enough(&self.watch, self.runtime().slots()) {
                break;
            }
        }
        self.script.push(Step::Wait(waited));
    }

    /// Runs a second that is left out of the script.
    pub fn run_second(&mut self) {
        self.run_seconds(1, |_, _| false);
    }

    fn run_seconds(&mut self, most: u64, is_enough: impl Fn(&RuleWatch, &[f64]) -> bool) {
        self.watch.run_seconds(&mut self.simulation.site(), most, is_enough);
        // Nobody reads the log, and it would grow with the run.
        self.simulation.target.runtime.take_events();
    }

    fn act(&mut self, step: Step, subject: &Subject) -> Result<(), SimulationError> {
        let mut site = self.simulation.site();
        match step {
            Step::Set { lever, value } => {
                site.set_values([(subject.levers[lever].point.name.as_str(), value)], USER)?;
                self.settings[lever] = value;
            }
            Step::Fail(fault) => {
                site.fail(fault)?;
                self.faults.retain(|earlier| earlier.part() != fault.part());
                self.faults.push(fault);
            }
            Step::Mend(part) => {
                site.mend(part)?;
                self.faults.retain(|fault| fault.part() != part);
            }
            Step::Acknowledge => site.target.runtime.acknowledge_alarms(None, USER)?,
            Step::Restart => site.restart(),
            Step::PowerCut(seconds) => {
                site.cut_power(seconds);
                for _ in 0..seconds {
                    self.run_second();
                }
            }
            Step::Wait(_) => {}
        }
        Ok(())
    }
}
