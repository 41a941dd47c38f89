//! Runs a project's scenarios one after the other, and reports on them.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use jiff::civil::DateTime;
use plantroom_api::report::{Failure, Outcome, Report};
use plantroom_compiler::places::Places;
use plantroom_formats::image::Image;
use plantroom_scenario::parser::{self, Line, Scenario};

use super::coverage::Coverage;
use super::player::FailedLine;
use super::run::ScenarioRun;
use crate::error::SimulationError;

/// A project's scenarios. It runs in small steps, so that its host can show progress and stop it.
#[derive(Debug)]
pub struct Suite {
    image: Image,
    places: Places,
    scenarios: Vec<Arc<Scenario>>,
    running: Option<ScenarioRun>,
    /// Of the scenarios that have ended, so its length is the index of the one in hand.
    outcomes: Vec<Outcome>,
    coverage: Option<Arc<Mutex<Coverage>>>,
}

impl Suite {
    /// `image` should hold the plant models.
    pub fn new(image: Image) -> Self {
        let project = image.project();
        let scenarios = plantroom_scenario::files(&project)
            .flat_map(|file| parser::parse(&project, file, image.app()))
            .map(Arc::new)
            .collect();
        Self {
            places: Places::of(project),
            image,
            scenarios,
            running: None,
            outcomes: Vec::new(),
            coverage: None,
        }
    }

    /// Also notes which lines are reached. This makes it run several times more slowly.
    pub fn with_coverage(mut self) -> Self {
        self.coverage = Some(Arc::new(Mutex::new(Coverage::new(self.image.app()))));
        self
    }

    /// Keeps those whose name or path holds `text`, in any letter case.
    pub fn only(mut self, text: &str) -> Self {
        let text = text.to_lowercase();
        self.scenarios.retain(|scenario| {
            let path = self.places.of_span(scenario.span).path;
            scenario.name.to_lowercase().contains(&text) || path.to_lowercase().contains(&text)
        });
        self
    }

    /// Runs one second, or starts or ends a scenario. Returns false once all have run.
    pub fn step(&mut self) -> bool {
        let Some(scenario) = self.scenarios.get(self.outcomes.len()) else { return false };
        if let Some(run) = &mut self.running
            && !run.player.is_done()
        {
            run.step();
        } else if let Some(ended) = self.running.take() {
            self.outcomes.push(self.outcome_of_run(scenario, &ended));
        } else {
            match ScenarioRun::begin(self.image.clone(), scenario) {
                Ok(mut run) => {
                    if let Some(coverage) = &self.coverage {
                        run.target.runtime.observe(Some(coverage.clone()));
                    }
                    self.running = Some(run);
                }
                Err(error) => self.outcomes.push(self.outcome_of_refusal(scenario, &error)),
            }
        }
        true
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f64 {
        let mut done = self.outcomes.len() as f64;
        if let Some(run) = &self.running
            && let Some(scenario) = self.scenarios.get(self.outcomes.len())
        {
            done += run.seconds as f64 / (longest_seconds(scenario) + 1.0);
        }
        done / self.scenarios.len().max(1) as f64
    }

    /// Of the scenarios that have ended so far.
    pub fn report(&self) -> Report {
        let mut lines = BTreeMap::new();
        if let Some(coverage) = &self.coverage {
            let coverage = coverage.lock().unwrap_or_else(PoisonError::into_inner);
            lines = coverage.lines(self.image.app(), &self.places);
        }
        let mut unreached = BTreeMap::<String, Vec<u32>>::new();
        for (&(path, line), &is_reached) in &lines {
            if !is_reached {
                unreached.entry(path.to_owned()).or_default().push(line);
            }
        }
        Report {
            outcomes: self.outcomes.clone(),
            unreached: unreached.into_iter().collect(),
            lines: lines.len() as u32,
        }
    }

    /// The scenario with this place in the report, at its second 0.
    pub(crate) fn begin(&self, index: usize) -> Result<ScenarioRun, SimulationError> {
        let scenario = self.scenarios.get(index).ok_or(SimulationError::UnknownScenario)?;
        ScenarioRun::begin(self.image.clone(), scenario)
    }

    fn outcome_of_run(&self, scenario: &Scenario, run: &ScenarioRun) -> Outcome {
        let time = run.target.runtime.wall_time().local(self.image.app().time_zone());
        let failure = run.player.failed_line().map(|line| self.failure(line.clone(), time));
        self.outcome(scenario, run.seconds, failure)
    }

    /// For a scenario that could not begin.
    fn outcome_of_refusal(&self, scenario: &Scenario, error: &SimulationError) -> Outcome {
        let span = scenario.mistakes.first().map_or(scenario.span, |mistake| mistake.span);
        let line = FailedLine { span, reason: error.to_string(), values: Vec::new() };
        self.outcome(scenario, 0, Some(self.failure(line, scenario.start)))
    }

    fn outcome(&self, scenario: &Scenario, seconds: u64, failure: Option<Failure>) -> Outcome {
        let place = self.places.of_span(scenario.span);
        Outcome { name: scenario.name.clone(), place, seconds, failure }
    }

    fn failure(&self, line: FailedLine, time: DateTime) -> Failure {
        Failure {
            place: self.places.of_span(line.span),
            reason: line.reason,
            time: time.strftime("%Y-%m-%d %H:%M:%S").to_string(),
            values: line.values,
        }
    }
}

/// How long a scenario runs if each `within` takes all of its time.
fn longest_seconds(scenario: &Scenario) -> f64 {
    let mut total = 0.0;
    for (_, line) in &scenario.lines {
        if let Line::Wait(seconds) | Line::Within(_, seconds) | Line::For(_, seconds) = line {
            total += *seconds as f64;
        }
    }
    total
}
