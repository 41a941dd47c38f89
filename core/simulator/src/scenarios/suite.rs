//! Runs a project's scenarios one after the other, and reports on them.

use std::sync::{Arc, Mutex, PoisonError};

use plantroom_api::report::{Failure, Outcome, Report};
use plantroom_base::time::WallTime;
use plantroom_codegen::Engine;
use plantroom_compiler::Project;
use plantroom_compiler::places::Places;
use plantroom_formats::image::Image;
use plantroom_model::app::{VerifiedApp, start_of};
use plantroom_scenario::parser::{self, Rule, Scenario, ScenarioFile};

use super::coverage::Coverage;
use super::player::FailedLine;
use super::run::ScenarioRun;
use crate::error::SimulationError;
use crate::generation::generate_code;
use crate::markers::MarkedApp;

/// The path of a scenario that is in none of the project's files. It sorts last, so the others keep their ids.
const LOOSE_FILE: &str = "\u{10FFFF}.scenario";

/// A project's scenarios. It runs in small steps, so that its host can show progress and stop it.
#[derive(Debug)]
pub struct Suite {
    image: Image,
    places: Places,
    scenarios: Vec<Arc<Scenario>>,
    rules: Arc<[Rule]>,
    running: Option<ScenarioRun>,
    /// Of the scenarios that have ended, so its length is the index of the one in hand.
    outcomes: Vec<Outcome>,
    seconds_of_last_step: u64,
    coverage: Option<Arc<Mutex<Coverage>>>,
    /// What runs while coverage is noted. An app that is too large for markers is observed instead.
    marked: Option<MarkedApp>,
}

impl Suite {
    /// `image` should hold the plant models.
    pub fn new(image: Image) -> Self {
        let project = image.project();
        Self::of_project(project, image)
    }

    /// The one scenario in `text`, under the rules of the image's project.
    pub fn of_text(image: Image, text: &str) -> Self {
        let mut project = image.project();
        project.files.insert(LOOSE_FILE.to_owned(), text.to_owned());
        let mut suite = Self::of_project(project, image);
        suite.scenarios.retain(|scenario| suite.places.of_span(scenario.span).path == LOOSE_FILE);
        suite
    }

    fn of_project(project: Project, image: Image) -> Self {
        let ScenarioFile { declarations, mut scenarios } =
            parser::parse_project(&project, image.app());
        // A rule that cannot be read checks nothing, which must not pass for success.
        if let Some(mistake) = declarations.mistakes.first() {
            scenarios.push(Scenario {
                name: "The rules".to_owned(),
                span: mistake.span,
                start: start_of(image.app()),
                lines: Vec::new(),
                mistakes: declarations.mistakes,
            });
        }
        Self {
            places: Places::of(project),
            image,
            scenarios: scenarios.into_iter().map(Arc::new).collect(),
            rules: declarations.rules.into(),
            running: None,
            outcomes: Vec::new(),
            seconds_of_last_step: 1,
            coverage: None,
            marked: None,
        }
    }

    /// Also notes which lines are reached.
    pub fn with_coverage(mut self) -> Self {
        self.coverage = Some(Arc::new(Mutex::new(Coverage::new(self.image.app()))));
        self.marked = MarkedApp::of(self.image.app()).ok();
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

    /// See [`generate_code`].
    pub fn generate_code(&self, engine: &dyn Engine) {
        generate_code(self.running_app(), engine);
    }

    /// Runs a second or a short batch of them, or starts or ends a scenario. Returns false once all have run.
    pub fn step(&mut self) -> bool {
        let Some(scenario) = self.scenarios.get(self.outcomes.len()) else { return false };
        if let Some(run) = &mut self.running
            && !run.player.is_done()
        {
            let before = run.seconds;
            run.stride();
            self.seconds_of_last_step = run.seconds - before;
        } else if let Some(ended) = self.running.take() {
            self.note_markers(&ended);
            self.outcomes.push(self.outcome_of_run(scenario, &ended));
        } else {
            let app = Arc::clone(self.running_app());
            match ScenarioRun::begin(self.image.clone(), app, scenario, &self.rules) {
                Ok(mut run) => {
                    if let Some(coverage) = &self.coverage
                        && self.marked.is_none()
                    {
                        run.target.runtime.observe(Some(coverage.clone()));
                    }
                    self.running = Some(run);
                }
                Err(error) => self.outcomes.push(self.outcome_of_refusal(scenario, &error)),
            }
        }
        true
    }

    /// A measure of the work that it has last done. It is at least 1.
    pub fn seconds_of_last_step(&self) -> u64 {
        self.seconds_of_last_step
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
        let mut report = Report { outcomes: self.outcomes.clone(), ..Report::default() };
        if let Some(coverage) = &self.coverage {
            let coverage = coverage.lock().unwrap_or_else(PoisonError::into_inner);
            (report.lines, report.unreached) = coverage.unreached(self.image.app(), &self.places);
        }
        report
    }

    /// The scenario with this place in the report, at its second 0.
    pub(crate) fn begin(&self, index: usize) -> Result<ScenarioRun, SimulationError> {
        let scenario = self.scenarios.get(index).ok_or(SimulationError::UnknownScenario)?;
        ScenarioRun::begin(self.image.clone(), Arc::clone(self.image.app()), scenario, &self.rules)
    }

    fn running_app(&self) -> &Arc<VerifiedApp> {
        self.marked.as_ref().map_or(self.image.app(), |marked| &marked.app)
    }

    fn note_markers(&self, run: &ScenarioRun) {
        let Some(coverage) = &self.coverage else { return };
        let Some(marked) = &self.marked else { return };
        let mut coverage = coverage.lock().unwrap_or_else(PoisonError::into_inner);
        let markers = &run.target.runtime.slots()[marked.markers()];
        for (stretch, &marker) in marked.stretches.iter().zip(markers) {
            if marker != 0.0 {
                coverage.note(stretch.function, stretch.instructions.clone());
            }
        }
    }

    fn outcome_of_run(&self, scenario: &Scenario, run: &ScenarioRun) -> Outcome {
        let time = run.target.runtime.wall_time();
        let failure = run.player.failed_line().map(|line| self.failure(line.clone(), time));
        let warnings = run.player.warnings().to_vec();
        Outcome { warnings, ..self.outcome(scenario, run.seconds, failure) }
    }

    /// For a scenario that could not begin.
    fn outcome_of_refusal(&self, scenario: &Scenario, error: &SimulationError) -> Outcome {
        let span = scenario.mistakes.first().map_or(scenario.span, |mistake| mistake.span);
        let line = FailedLine { span, reason: error.to_string(), values: Vec::new() };
        let start = WallTime::of(scenario.start, self.image.app().time_zone()).unwrap_or_default();
        self.outcome(scenario, 0, Some(self.failure(line, start)))
    }

    fn outcome(&self, scenario: &Scenario, seconds: u64, failure: Option<Failure>) -> Outcome {
        let place = self.places.of_span(scenario.span);
        Outcome { name: scenario.name.clone(), place, seconds, failure, warnings: Vec::new() }
    }

    fn failure(&self, line: FailedLine, time: WallTime) -> Failure {
        let time = time.timestamp().to_zoned_datetime(self.image.app().time_zone().clone());
        Failure {
            place: self.places.of_span(line.span),
            reason: line.reason,
            time: time.strftime("%Y-%m-%d %H:%M:%S").to_string(),
            values: line.values,
            offset: time.strftime("%:z").to_string(),
        }
    }
}

/// How long a scenario runs if each `within` takes all of its time.
fn longest_seconds(scenario: &Scenario) -> f64 {
    scenario.lines.iter().map(|(_, line)| line.longest_seconds() as f64).sum()
}
