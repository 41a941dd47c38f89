//! The simulator as a target of the protocol. Its host paces it.

use super::debugger::{Halt, Stops};
use super::timeline::Timeline;
use super::trail::Trail;
use super::{Misbehaviour, Simulation, start_of, why};
use crate::app::Role;
use crate::image::Image;
use crate::number;
use crate::places::Places;
use crate::protocol::*;
use crate::runtime::{Event, EventKind, Kept, Probe};
use crate::scenario::{Condition, Suite};
use crate::suggest::name_of;
use crate::target::NO_APP;
use crate::time::Micros;

const USER: &str = "you";
/// More in one frame are of no use to a reader.
const MAX_EVENTS: usize = 2000;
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

#[derive(Debug)]
struct Run {
    /// The app as it was last pushed. The past may have had others.
    image: Image,
    simulation: Simulation,
    timeline: Timeline,
    trail: Trail,
    places: Places,
    stops: Stops,
    halt: Option<Halt>,
    /// Why it last paused by itself.
    note: String,
    events: Vec<Event>,
    /// What the user has done, as a scenario's lines, each with its second.
    lines: Vec<(u64, String)>,
    /// Counts the times that the future has been forgotten.
    branch: u64,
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
                        Condition::parse(condition, run.simulation.target.image.app().points())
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
                return run.simulation.target.perform(command, USER);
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
    Simulation::replaying(recording, crate::compile::compile(&image.project()).image)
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

impl Run {
    /// Runs a second, with the breakpoints or with other `stops`. Returns why it should pause, if it should.
    #[inline]
    fn second(&mut self, stops: Option<&Stops>) -> Option<String> {
        let (stops, before) = (stops.unwrap_or(&self.stops), self.simulation.seconds);
        let was_playing = self.simulation.player().is_some_and(|player| !player.is_done());
        let from = self.halt.take().map_or(0, |halt| halt.step + 1);
        if stops.is_empty() {
            self.simulation.step();
        } else if let Some(halt) = stops.run(&mut self.simulation, from) {
            self.halt = Some(halt);
            return Some(String::new());
        }
        let events = self.simulation.target.runtime.take_events();
        if self.simulation.seconds == before {
            return Some("The recording ends here".to_owned());
        }
        let is_new = self.timeline.passed(&mut self.simulation);
        if is_new {
            self.trail.passed(&self.simulation.target.runtime);
        }
        if is_new && !events.is_empty() {
            // An alarm must get through, since a run may be waiting for one.
            let room = MAX_EVENTS.saturating_sub(self.events.len());
            self.events.extend(
                events
                    .into_iter()
                    .enumerate()
                    .filter(|(index, event)| *index < room || event.kind == EventKind::Raised)
                    .map(|(_, event)| event),
            );
        }
        (was_playing && self.simulation.player().is_some_and(|player| player.is_done()))
            .then(|| "The scenario ends here".to_owned())
    }

    fn show(&mut self, simulation: Simulation, breakpoints: &[Breakpoint]) {
        let image = &simulation.target.image;
        if image.fingerprint() != self.simulation.target.image.fingerprint() {
            self.places = Places::of(image.project());
            self.stops = Stops::at(breakpoints, image.app(), &self.places).0;
        }
        (self.simulation, self.halt, self.note) = (simulation, None, String::new());
    }

    fn change(&mut self, command: &Command) -> Result<Answer, String> {
        let (simulation, mut answer) = (&mut self.simulation, Answer::default());
        let assignment = |name: &str, value| format!("{name} = {}", number::exact(value));
        let line = match command {
            Command::Set { values } => {
                simulation.set(values.iter().map(|(name, &value)| (name.as_str(), value)), USER)?;
                Some(format!(
                    "set {}",
                    values
                        .iter()
                        .map(|(name, &value)| assignment(name, value))
                        .collect::<Vec<_>>()
                        .join(", ")
                ))
            }
            Command::Fault { device, fault } => {
                simulation.misbehave(device, *fault)?;
                Some(if *fault == Misbehaviour::None {
                    format!("mend {device}")
                } else {
                    format!("fail {device} {}", name_of(&Misbehaviour::WORDS, *fault))
                })
            }
            Command::Probe { bus, unit, block } => {
                let probed = simulation.probe(bus, Probe { ticket: 0, unit: *unit, block: *block });
                self.branch_off();
                return probed.map(Answer::from);
            }
            _ => {
                answer = simulation.target.perform(command, USER)?;
                match command {
                    Command::Override { name, value, .. } => {
                        Some(format!("hold {}", assignment(name, *value)))
                    }
                    Command::Release { name } => Some(format!("release {name}")),
                    Command::Acknowledge { name, .. } => Some(
                        format!("acknowledge {}", name.as_deref().unwrap_or_default())
                            .trim_end()
                            .to_owned(),
                    ),
                    _ => None,
                }
            }
        };
        self.branch_off();
        self.lines.extend(line.map(|line| (self.simulation.seconds, line)));
        // The change applies from the start of the second, so the halt is looked for again.
        if let Some(halt) = self.halt.take() {
            self.halt = Stops::at_every_statement(self.simulation.target.image.app(), &self.places)
                .run(&mut self.simulation.clone(), halt.step);
        }
        Ok(answer)
    }

    fn branch_off(&mut self) {
        let now = self.simulation.seconds;
        self.events.extend(self.simulation.target.runtime.take_events());
        self.branch += u64::from(now < self.timeline.last);
        self.lines.retain(|(second, _)| *second <= now);
        self.timeline.changed(&self.simulation);
    }

    /// The run so far as a scenario. Before each change and at the end, it expects the outputs that there were.
    fn scenario(&self) -> String {
        let (now, mut text, mut before) =
            (self.simulation.seconds, "scenario A recorded run\n".to_owned(), 0);
        let lines = self
            .lines
            .iter()
            .filter(|(second, _)| *second <= now)
            .map(|(second, line)| (*second, Some(line)));
        for (second, line) in lines.chain([(now, None)]) {
            if second > before {
                text += &format!("wait {}\n", Micros::seconds(second - before));
                if second > self.timeline.first() {
                    let mut simulation = self.timeline.at(second - 1);
                    simulation.step();
                    text.extend(expectations(&simulation));
                }
            }
            text.extend(line.map(|line| format!("{line}\n")));
            before = second;
        }
        text
    }
}

/// For the programs' own outputs, each to about a hundredth.
fn expectations(simulation: &Simulation) -> Vec<String> {
    let (runtime, app) = (&simulation.target.runtime, simulation.target.image.app());
    let is_own = |channel: &&crate::app::Channel| {
        matches!(channel.owner, crate::app::Owner::Program(id) if !app.programs[id.index()].is_model)
            && channel.role == Role::Output
            && channel.name.matches('.').count() <= 1
    };
    let line = |channel: &crate::app::Channel| match runtime.slot(channel.latch) {
        value if value.fract() == 0.0 => {
            format!("expect {} = {}\n", channel.name, number::exact(value))
        }
        value => format!(
            "expect {} = {} ± {}\n",
            channel.name,
            number::rounded(value, Some(3)),
            number::exact(libm::round(value.abs() + 1.0) / 100.0)
        ),
    };
    app.channels.iter().filter(is_own).take(40).map(line).collect()
}
