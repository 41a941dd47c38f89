//! What the simulator does for each command of the protocol.

use plantroom_api::protocol::{Answer, Breakpoint, Command, Moment, Why};
use plantroom_formats::compile;
use plantroom_formats::image::Image;
use plantroom_model::app::start_of;
use plantroom_runtime::Kept;
use plantroom_scenario::Condition;

use super::goal::Goal;
use super::pause::Pause;
use super::refusal::Refusal;
use super::run::{Run, USER};
use super::simulator::{FULL_SPEED, Simulator};
use super::transcript::Transcript;
use crate::debugger::{self, Stops};
use crate::scenarios::Suite;
use crate::simulation::Simulation;

/// How far a step looks for the next statement, in seconds.
const LONGEST_STEP: u32 = 3600;

impl Simulator {
    pub(super) fn carry_out(&mut self, command: &Command) -> Result<Answer, Refusal> {
        let mut answer = Answer::default();
        if let Command::Push { image, .. } = command {
            self.push(Image::open(&image.0)?)?;
            return Ok(answer);
        }
        let run = self.run.as_mut().ok_or(Refusal::NoApp)?;
        match command {
            Command::Run { speed } if *speed > 0.0 => {
                run.pause = None;
                self.speed = *speed;
            }
            Command::Run { .. } => return Err(Refusal::NoSpeed),
            Command::RunUntil { seconds, condition, alarm } => {
                let now = run.simulation.seconds();
                self.goal = Some(Goal {
                    seconds: seconds.map(|seconds| now..now.saturating_add(seconds)),
                    condition: condition_if_any(run, condition)?,
                    awaits_alarm: *alarm,
                });
                run.pause = None;
                self.speed = FULL_SPEED;
            }
            Command::Pause => self.pause(),
            Command::Step => {
                run.pause = run.run_second(&Stops::default());
                self.pause();
            }
            Command::StepStatement => {
                run.pause = Some(run_to_next_statement(run));
                self.pause();
            }
            Command::Seek { second } => {
                run.show(run.timeline.at(*second), &self.breakpoints);
                self.pause();
            }
            Command::Breakpoints { breakpoints } => {
                self.breakpoints.clone_from(breakpoints);
                answer.warnings = set_breakpoints(run, breakpoints);
            }
            Command::Why { name, before } => answer.why = Some(explain(run, name, *before)?),
            Command::LastScan { program } => answer.last_scan = run.last_scan(program)?,
            Command::Record => {
                answer.text =
                    Some(run.transcript.to_scenario(&run.timeline, run.simulation.seconds()));
            }
            Command::Test => {
                let suite = Suite::new(run.image.clone()).with_coverage();
                self.pause();
                self.suite = Some(suite);
            }
            Command::Play { scenario } => {
                let image = run.image.clone();
                self.play(&Suite::new(image.clone()), *scenario, image)?;
            }
            Command::PlayText { scenario } => {
                let image = run.image.clone();
                self.play(&Suite::of_text(image.clone(), scenario), 0, image)?;
            }
            Command::Replay { recording } => {
                let image = run.image.clone();
                let simulation = replay(&recording.0, &image)?;
                self.recording = Some(recording.0.clone());
                self.begin(image, simulation);
                self.speed = FULL_SPEED;
            }
            Command::Reset => {
                let image = run.image.clone();
                let simulation = Simulation::starting_at(image.clone(), start_of(image.app()))?;
                self.recording = None;
                self.begin(image, simulation);
            }
            Command::Get { .. }
            | Command::Traffic { .. }
            | Command::Pull
            | Command::Graphic { .. } => {
                answer = run.simulation.target.carry_out(command, USER)?;
            }
            _ if self.recording.is_some() => return Err(Refusal::ChangeInReplay),
            Command::ScanUnit { step } => {
                let outcome = run.simulation.try_scan_probe(&step.bus, step.probe(0))?;
                answer.scan = Some(run.simulation.target.scan_result(step, outcome)?);
            }
            _ => answer = run.change(command)?,
        }
        Ok(answer)
    }

    fn push(&mut self, image: Image) -> Result<(), Refusal> {
        // Its report would be of the old app.
        self.suite = None;
        if let Some(recording) = &self.recording {
            let simulation = replay(recording, &image)?;
            self.begin(image, simulation);
            self.speed = FULL_SPEED;
            return Ok(());
        }
        if let Some(run) = &mut self.run
            && run.simulation.seconds() > 0
        {
            let mut simulation = run.simulation.clone();
            simulation.replace(image.clone());
            run.image = image;
            run.show(simulation, &self.breakpoints);
            run.branch_off();
            return Ok(());
        }
        self.push_before_first_second(image)
    }

    fn play(&mut self, suite: &Suite, scenario: usize, image: Image) -> Result<(), Refusal> {
        let simulation = Simulation::of_scenario(suite, scenario)?;
        self.recording = None;
        self.begin(image, simulation);
        self.speed = FULL_SPEED;
        Ok(())
    }

    /// Starts afresh, so that the new app's start and first values apply. What the user has set so far stays.
    fn push_before_first_second(&mut self, image: Image) -> Result<(), Refusal> {
        let mut kept = Vec::new();
        let mut transcript = Transcript::default();
        if let Some(run) = &self.run {
            kept = run.simulation.target.runtime.kept();
            kept.retain(|fact| !matches!(fact, Kept::Value { .. }));
            transcript = run.transcript.clone();
        }
        let mut simulation = Simulation::starting_at(image.clone(), start_of(image.app()))?;
        simulation.target.runtime.restore(&kept);
        let speed = self.speed;
        self.begin(image, simulation).transcript = transcript;
        self.speed = speed;
        Ok(())
    }

    /// Replaces the run with a paused one that has no past. `image` is the app that was last pushed.
    fn begin(&mut self, image: Image, simulation: Simulation) -> &mut Run {
        self.pause();
        let branch = self.run.take().map_or(0, |former| former.branch + 1);
        self.run.insert(Run::new(image, simulation, &self.breakpoints, branch))
    }
}

fn condition_if_any(run: &Run, text: &str) -> Result<Option<Condition>, Refusal> {
    if text.trim().is_empty() {
        return Ok(None);
    }
    Ok(Some(Condition::compile(text, run.simulation.target.image.app().points())?))
}

fn run_to_next_statement(run: &mut Run) -> Pause {
    let stops = run.stops_at_every_statement();
    for _ in 0..LONGEST_STEP {
        if let Some(pause) = run.run_second(&stops) {
            return pause;
        }
    }
    Pause::NoStatementRan
}

/// Returns a warning for each that cannot work.
fn set_breakpoints(run: &mut Run, breakpoints: &[Breakpoint]) -> Vec<String> {
    let app = run.simulation.target.image.app();
    let (stops, unusable) = Stops::at_breakpoints(breakpoints, app, &run.places);
    run.stops = stops;
    unusable.iter().map(ToString::to_string).collect()
}

/// With no moment, or with one from a future that has been forgotten, it explains the value that is shown.
fn explain(run: &Run, name: &str, before: Option<Moment>) -> Result<Why, Refusal> {
    let moment = match before {
        Some(moment) if moment.second <= run.timeline.last() => moment,
        _ => Moment {
            second: run.simulation.seconds(),
            step: run.halt.as_ref().map_or(0, |halt| halt.step),
        },
    };
    Ok(debugger::explain(&run.timeline, name, moment)?)
}

/// A gateway runs no models, so a replay must not either.
fn replay(recording: &[u8], image: &Image) -> Result<Simulation, Refusal> {
    Ok(Simulation::of_recording(recording, compile(&image.project()).image)?)
}
