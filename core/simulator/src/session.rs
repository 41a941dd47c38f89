//! The simulator as a target of the protocol. Its host paces it.

use plantroom_api::protocol::*;
use plantroom_api::target::NO_APP;
use plantroom_base::time::Micros;
use plantroom_compiler::places::Places;
use plantroom_formats::image::Image;
use plantroom_model::app::start_of;
use plantroom_runtime::{EventKind, Kept};
use plantroom_scenario::Condition;

use super::debugger::Stops;
use super::run::{Run, USER};
use super::timeline::Timeline;
use super::trail::Trail;
use super::{Simulation, why};
use crate::Suite;

/// How far a step looks for the next statement, in seconds.
const LONGEST_STEP: u32 = 3600;

#[derive(Debug, Default)]
pub struct Simulator {
    run: Option<Run>,
    breakpoints: Vec<Breakpoint>,
    speed: f64,
    /// Simulated seconds that real time has earned and that have not run yet.
    owed: f64,
    goal: Option<Goal>,
    suite: Option<Suite>,
    /// The recording that is being replayed.
    recording: Option<Vec<u8>>,
}

/// What ends a run at full speed.
#[derive(Debug)]
struct Goal {
    seconds: Option<[u64; 2]>,
    condition: Option<Condition>,
    awaits_alarm: bool,
}

impl Simulator {
    /// The answer comes last, after the news that the request caused.
    pub fn handle(&mut self, request: &Request) -> Vec<Notice> {
        let before = self.shown();
        let result = self.perform(&request.command);
        let mut notices = Vec::from_iter(
            (self.shown() != before
                || matches!(request.command, Command::Push { .. } | Command::Reset))
            .then(|| self.catalog()),
        );
        if !matches!(request.command, Command::Traffic { .. } | Command::Why { .. }) {
            notices.extend(self.news());
        }
        notices.push(Notice::answering(request.id, result));
        notices
    }

    pub fn catalog(&self) -> Notice {
        Notice::Catalog { app: self.run.as_ref().map(|run| run.simulation.target.catalog()) }
    }

    /// Runs the seconds that `elapsed` real time is worth, while the host `has_time` for them.
    pub fn advance(&mut self, elapsed: Micros, has_time: impl FnMut() -> bool) -> Vec<Notice> {
        let mut has_time = rarely(has_time);
        if let Some(suite) = &mut self.suite {
            let mut is_running = true;
            while is_running && has_time() {
                is_running = suite.step();
            }
            let report =
                self.suite.take_if(|_| !is_running).map(|suite| Notice::Tests(suite.report()));
            return self.news().into_iter().chain(report).collect();
        }
        self.owed += elapsed.as_seconds() * self.speed;
        let before = self.shown();
        let Some(run) = self.run.as_mut().filter(|_| self.owed >= 1.0) else { return Vec::new() };
        while self.owed >= 1.0 {
            let seen = run.events.len();
            let note = run.second(None).or_else(|| self.goal.as_ref()?.reached(run, seen));
            self.owed = if has_time() { self.owed - 1.0 } else { 0.0 };
            if let Some(note) = note {
                run.note = note;
                (self.speed, self.owed, self.goal) = (0.0, 0.0, None);
            }
        }
        (self.shown() != before).then(|| self.catalog()).into_iter().chain(self.news()).collect()
    }

    fn shown(&self) -> Option<String> {
        self.run.as_ref().map(|run| run.simulation.target.image.fingerprint())
    }

    fn perform(&mut self, command: &Command) -> Result<Answer, String> {
        if let Command::Push { image, .. } = command {
            self.push(Image::open(&image.0).map_err(|error| error.to_string())?)?;
            return Ok(Answer::default());
        }
        let (run, mut answer) = (self.run.as_mut().ok_or(NO_APP)?, Answer::default());
        match command {
            Command::Run { speed } if *speed > 0.0 => {
                (self.speed, run.note) = (*speed, String::new())
            }
            Command::Run { .. } => return Err("the speed must be more than 0".to_owned()),
            Command::RunUntil { seconds, condition, alarm } => {
                let condition = (!condition.trim().is_empty())
                    .then(|| {
                        Condition::compile(condition, run.simulation.target.image.app().points())
                    })
                    .transpose()?;
                let now = run.simulation.seconds;
                self.goal = Some(Goal {
                    seconds: seconds.map(|seconds| [now, now.saturating_add(seconds)]),
                    condition,
                    awaits_alarm: *alarm,
                });
                (self.speed, run.note) = (1e12, String::new());
            }
            Command::Pause => self.pause(),
            Command::Step => {
                run.note = run.second(Some(&Stops::default())).unwrap_or_default();
                self.pause();
            }
            Command::StepStatement => {
                let stops =
                    Stops::at_every_statement(run.simulation.target.image.app(), &run.places);
                run.note = (0..LONGEST_STEP)
                    .find_map(|_| run.second(Some(&stops)))
                    .unwrap_or_else(|| "No statement ran for an hour".to_owned());
                self.pause();
            }
            Command::Seek { second } => {
                let simulation = run.timeline.at(*second);
                run.show(simulation, &self.breakpoints);
                self.pause();
            }
            Command::Breakpoints { breakpoints } => {
                self.breakpoints.clone_from(breakpoints);
                (run.stops, answer.warnings) =
                    Stops::at(breakpoints, run.simulation.target.image.app(), &run.places);
            }
            Command::Why { name, before } => {
                let now = Moment {
                    second: run.simulation.seconds,
                    step: run.halt.as_ref().map_or(0, |halt| halt.step),
                };
                answer.why = Some(why::explain(
                    &run.timeline,
                    name,
                    before.filter(|before| before.second <= run.timeline.last).unwrap_or(now),
                )?);
            }
            Command::Test => {
                let suite = Suite::new(run.image.clone()).with_coverage();
                self.pause();
                self.suite = Some(suite);
            }
            Command::Play { scenario } => {
                let simulation = Suite::new(run.image.clone()).start(*scenario)?;
                self.recording = None;
                self.begin(simulation, None);
                self.speed = 1e12;
            }
            Command::Record => answer.text = Some(run.scenario()),
            Command::Replay { recording } => {
                let simulation = replay(&recording.0, &run.image)?;
                self.recording = Some(recording.0.clone());
                self.begin(simulation, None);
                self.speed = 1e12;
            }
            Command::Reset => {
                let simulation = Simulation::new(run.image.clone(), start_of(run.image.app()))?;
                self.recording = None;
                self.begin(simulation, None);
            }
            Command::Get { .. } | Command::Traffic { .. } | Command::Pull => {
                return Ok(run.simulation.target.carry_out(command, USER)?);
            }
            _ if self.recording.is_some() => {
                return Err(
                    "a replay takes its inputs from the recording; edit the project, or reset"
                        .to_owned(),
                );
            }
            _ => return run.change(command),
        }
        Ok(answer)
    }

    fn push(&mut self, image: Image) -> Result<(), String> {
        // Its report would be of the old app.
        self.suite = None;
        match (&mut self.run, &self.recording) {
            (_, Some(recording)) => {
                self.begin(replay(recording, &image)?, Some(image));
                self.speed = 1e12;
            }
            (Some(run), _) if run.simulation.seconds > 0 => {
                let mut simulation = run.simulation.clone();
                simulation.replace(image.clone());
                run.image = image;
                run.show(simulation, &self.breakpoints);
                run.branch_off();
            }
            (run, _) => {
                let (kept, lines) = run
                    .as_ref()
                    .map(|run| (run.simulation.target.runtime.kept(), run.lines.clone()))
                    .unwrap_or_default();
                let (mut fresh, speed) =
                    (Simulation::new(image.clone(), start_of(image.app()))?, self.speed);
                fresh.target.runtime.restore(
                    &kept
                        .into_iter()
                        .filter(|fact| !matches!(fact, Kept::Value { .. }))
                        .collect::<Vec<_>>(),
                );
                self.begin(fresh, Some(image));
                self.speed = speed;
                self.run.iter_mut().for_each(|run| run.lines.clone_from(&lines));
            }
        }
        Ok(())
    }

    fn begin(&mut self, mut simulation: Simulation, image: Option<Image>) {
        let old = self.run.take();
        let (branch, shown) =
            (old.as_ref().map_or(0, |old| old.branch + 1), simulation.target.image.clone());
        let (places, events) =
            (Places::of(shown.project()), simulation.target.runtime.take_events());
        let stops = Stops::at(&self.breakpoints, shown.app(), &places).0;
        let image = image.or(old.map(|old| old.image)).unwrap_or(shown);
        self.run = Some(Run {
            image,
            timeline: Timeline::new(&simulation),
            trail: Trail::default(),
            simulation,
            places,
            stops,
            halt: None,
            note: String::new(),
            events,
            lines: Vec::new(),
            branch,
        });
        self.pause();
    }

    fn pause(&mut self) {
        (self.speed, self.owed, self.goal, self.suite) = (0.0, 0.0, None, None);
    }

    fn news(&mut self) -> Vec<Notice> {
        let Some(run) = &mut self.run else { return Vec::new() };
        let Simulation { target, twins, seconds, replayer, .. } = &run.simulation;
        let towards =
            |[from, to]: [u64; 2]| seconds.saturating_sub(from) as f64 / (to - from).max(1) as f64;
        let replaying =
            replayer.as_ref().filter(|_| self.speed > 1e9).map(|replayer| replayer.progress());
        let status = SimulationStatus {
            second: *seconds,
            first: run.timeline.first(),
            last: run.timeline.last,
            branch: run.branch,
            halt: run.halt.as_ref().map(|halt| run.places.of_span(halt.span)),
            note: run.note.clone(),
            progress: self
                .suite
                .as_ref()
                .map(Suite::progress)
                .or(self.goal.as_ref().and_then(|goal| goal.seconds.map(towards)))
                .or(replaying),
            trail: run.trail.take(),
            replay: replayer.as_ref().map(|replayer| replayer.status()),
        };
        let mut frame =
            Frame { speed: Some(self.speed), simulation: Some(Box::new(status)), ..target.frame() };
        for (device, status) in target.runtime.app().devices.iter().zip(&mut frame.devices) {
            status.fault = twins.misbehaviour(&device.name);
        }
        if let Some(halt) = &run.halt {
            frame.values = target
                .image
                .app()
                .points()
                .all()
                .iter()
                .map(|point| halt.slots[point.slot.index()] + 0.0)
                .collect();
        }
        let events = Some(std::mem::take(&mut run.events)).filter(|events| !events.is_empty());
        [Notice::Frame(frame)]
            .into_iter()
            .chain(events.map(|events| Notice::Events { events }))
            .collect()
    }
}

/// A gateway runs no models, so a replay must not either.
fn replay(recording: &[u8], image: &Image) -> Result<Simulation, String> {
    Simulation::replaying(recording, plantroom_formats::compile(&image.project()).image)
}

/// Reading a clock costs more than a second of a small app, so it is read ever more rarely while there is time.
fn rarely(mut has_time: impl FnMut() -> bool) -> impl FnMut() -> bool {
    let (mut calls, mut next) = (0u32, 1);
    move || {
        calls += 1;
        calls < next || {
            next = calls + calls / 8 + 1;
            has_time()
        }
    }
}

impl Goal {
    /// The run's events from `seen` on are those of the last second.
    fn reached(&self, run: &Run, seen: usize) -> Option<String> {
        if self
            .condition
            .as_ref()
            .is_some_and(|condition| condition.holds(run.simulation.target.runtime.slots()))
        {
            return Some("The condition holds".to_owned());
        }
        let alarm = run
            .events
            .iter()
            .skip(seen)
            .find(|event| self.awaits_alarm && event.kind == EventKind::Raised);
        alarm.map(|event| format!("{} is active", event.name)).or_else(|| {
            self.seconds.is_some_and(|[_, end]| run.simulation.seconds >= end).then(String::new)
        })
    }
}
