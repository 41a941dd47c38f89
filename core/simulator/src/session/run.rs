//! One simulation with its past, its breakpoints and the user's changes to it.

use plantroom_api::protocol::{Answer, Breakpoint, Command};
use plantroom_api::target::TargetError;
use plantroom_compiler::places::Places;
use plantroom_formats::image::Image;
use plantroom_model::app::Scan;
use plantroom_runtime::{Event, EventKind, Probe};
use plantroom_scenario::Condition;

use super::pause::Pause;
use super::refusal::Refusal;
use super::trail::Trail;
use super::transcript::Transcript;
use crate::debugger::{self, Halt, Stops, Timeline};
use crate::simulation::Simulation;

/// Who the log says made the user's changes.
pub const USER: &str = "you";
/// More in one frame are of no use to a reader.
pub const MAX_EVENTS: usize = 2000;

#[derive(Debug)]
pub struct Run {
    /// The app as it was last pushed. The past may have had others.
    pub image: Image,
    /// At the second that is shown.
    pub simulation: Simulation,
    pub timeline: Timeline,
    pub transcript: Transcript,
    /// Counts the times that the future has been forgotten.
    pub branch: u64,
    /// Of the app that is shown, as the stops are.
    pub places: Places,
    pub stops: Stops,
    pub halt: Option<Halt>,
    /// Why it last paused by itself.
    pub pause: Option<Pause>,
    /// What the next frame carries, as the events do.
    pub trail: Trail,
    pub events: Vec<Event>,
    /// Whether a scan has ever been asked for.
    pub is_scan_wanted: bool,
    /// While it runs and scans are asked for: the simulation as it was before the seconds of the latest frame.
    pub before_frame: Option<Simulation>,
}

impl Run {
    pub fn new(
        image: Image,
        mut simulation: Simulation,
        breakpoints: &[Breakpoint],
        branch: u64,
    ) -> Self {
        let events = simulation.target.runtime.take_events();
        let shown = &simulation.target.image;
        let places = Places::of(shown.project());
        let (stops, _unusable) = Stops::at_breakpoints(breakpoints, shown.app(), &places);
        Self {
            image,
            timeline: Timeline::new(&simulation),
            simulation,
            transcript: Transcript::default(),
            branch,
            places,
            stops,
            halt: None,
            pause: None,
            trail: Trail::default(),
            events,
            is_scan_wanted: false,
            before_frame: None,
        }
    }

    /// Call it before the seconds of a frame. The timeline may have to go a long way back for them, which would
    /// slow a run down if it were done for every frame.
    pub fn begin_frame(&mut self) {
        if self.is_scan_wanted {
            self.before_frame = Some(self.simulation.clone());
        }
    }

    /// The program's last scan before the moment that is shown. While it runs fast, one of the frame's first second.
    pub fn last_scan(&mut self, program: &str) -> Result<Option<Scan>, TargetError> {
        self.is_scan_wanted = true;
        if let Some(before) = &self.before_frame {
            return debugger::last_scan(before.clone(), program, None);
        }
        if let Some(halt) = &self.halt
            && let Some(scan) =
                debugger::last_scan(self.simulation.clone(), program, Some(halt.step))?
        {
            return Ok(Some(scan));
        }
        let now = self.simulation.seconds();
        if now <= self.timeline.first() {
            return Ok(None);
        }
        debugger::last_scan(self.timeline.at(now - 1), program, None)
    }

    /// Runs a second, with `stops` in place of the breakpoints. Returns why it should pause, if it should.
    pub fn run_second(&mut self, stops: &Stops) -> Option<Pause> {
        self.run(Some(stops), 1, None)
    }

    /// Runs at least one second and at most `most`, and no further than one in which `condition` holds.
    #[inline]
    pub fn stride(&mut self, most: u64, condition: Option<&Condition>) -> Option<Pause> {
        let now = self.simulation.seconds();
        let mut most = most.min(self.timeline.longest_stride(now));
        if now >= self.timeline.last() {
            most = most.min(self.trail.longest_stride());
        }
        self.run(None, most, condition)
    }

    #[inline]
    fn run(
        &mut self,
        other_stops: Option<&Stops>,
        most: u64,
        condition: Option<&Condition>,
    ) -> Option<Pause> {
        let stops = other_stops.unwrap_or(&self.stops);
        let seconds_before = self.simulation.seconds();
        let was_playing = self.simulation.is_playing();
        let was_halted = self.halt.is_some();
        let first_step = self.halt.take().map_or(0, |halt| halt.step + 1);
        if stops.is_empty() {
            self.simulation.stride_until(most, condition);
        } else if let Some(halt) = stops.run_second(&mut self.simulation, first_step) {
            self.halt = Some(halt);
            return Some(Pause::Halted);
        }
        let events = self.simulation.target.runtime.take_events();
        if self.simulation.seconds() == seconds_before {
            return Some(Pause::RecordingEnded);
        }
        // The client already has the curve and the log of a second that is run again.
        let is_new = self.timeline.note_second(&mut self.simulation);
        if is_new {
            let seconds = self.simulation.seconds() - seconds_before;
            self.trail.note_seconds(seconds, &self.simulation.target.runtime);
            if !events.is_empty() {
                self.queue_events(events);
            }
        }
        if was_playing && self.simulation.player().is_some_and(|player| player.is_done()) {
            // Going back to a breach once more would keep the user from ever running past it.
            return Some(if was_halted { Pause::ScenarioEnded } else { self.end_scenario() });
        }
        None
    }

    /// A breach that is over by the end of its second is shown as a halt inside that second.
    #[cold]
    fn end_scenario(&mut self) -> Pause {
        let Some(rule) = self.simulation.player().and_then(|player| player.broken_rule()) else {
            return Pause::ScenarioEnded;
        };
        let pause = Pause::RuleBroken { name: rule.name.clone() };
        if rule.breach.holds(self.simulation.target.runtime.slots()) {
            return pause;
        }
        let stops =
            Stops::between_ticks(self.simulation.target.image.app(), &self.places, &rule.breach);
        let mut before = self.timeline.at(self.simulation.seconds() - 1);
        if let Some(halt) = stops.run_second(&mut before, 0) {
            self.simulation = before;
            self.halt = Some(halt);
        }
        pause
    }

    /// Goes over to another second, or to an edited app.
    pub fn show(&mut self, simulation: Simulation, breakpoints: &[Breakpoint]) {
        let image = &simulation.target.image;
        if image.fingerprint() != self.simulation.target.image.fingerprint() {
            self.places = Places::of(image.project());
            let (stops, _unusable) = Stops::at_breakpoints(breakpoints, image.app(), &self.places);
            self.stops = stops;
        }
        self.simulation = simulation;
        self.halt = None;
        self.pause = None;
    }

    /// Carries out a command that changes the simulation, and so its future.
    pub fn change(&mut self, command: &Command) -> Result<Answer, Refusal> {
        let mut answer = Answer::default();
        match command {
            Command::Set { values } => {
                let values = values.iter().map(|(name, &value)| (name.as_str(), value));
                self.simulation.set_values(values, USER)?;
            }
            Command::Fault { device, fault } => self.simulation.set_misbehaviour(device, *fault)?,
            Command::Restart => self.simulation.restart(),
            Command::Probe { bus, unit, block } => {
                let probe = Probe { ticket: 0, unit: *unit, block: *block };
                let registers = self.simulation.run_probe(bus, probe);
                // Time has passed even if the probe failed.
                self.branch_off();
                return Ok(Answer::from(registers?));
            }
            _ => answer = self.simulation.target.carry_out(command, USER)?,
        }
        self.branch_off();
        self.transcript.note(self.simulation.seconds(), command);
        // The change applies from the start of the second, so the halt is looked for again.
        if let Some(halt) = self.halt.take() {
            let stops = self.stops_at_every_statement();
            self.halt = stops.run_second(&mut self.simulation.clone(), halt.step);
        }
        Ok(answer)
    }

    /// Makes the second that is shown the last one, as it now is.
    pub fn branch_off(&mut self) {
        let now = self.simulation.seconds();
        self.events.extend(self.simulation.target.runtime.take_events());
        if now < self.timeline.last() {
            self.branch += 1;
        }
        self.transcript.forget_after(now);
        self.timeline.note_change(&self.simulation);
    }

    pub fn stops_at_every_statement(&self) -> Stops {
        Stops::at_every_statement(self.simulation.target.image.app(), &self.places)
    }

    fn queue_events(&mut self, events: Vec<Event>) {
        for event in events {
            // An alarm must get through, since a run may be waiting for one.
            if self.events.len() < MAX_EVENTS || event.kind == EventKind::Raised {
                self.events.push(event);
            }
        }
    }
}
