//! One simulation with its past: its seconds, a user's changes to it, and those as a scenario.

use plantroom_api::protocol::{Answer, Breakpoint, Command};
use plantroom_base::number;
use plantroom_base::suggest::name_of;
use plantroom_base::time::Micros;
use plantroom_compiler::places::Places;
use plantroom_formats::image::Image;
use plantroom_model::app::Role;
use plantroom_runtime::{Event, EventKind, Probe};

use super::debugger::{Halt, Stops};
use super::timeline::Timeline;
use super::trail::Trail;
use super::{Misbehaviour, Simulation};

pub const USER: &str = "you";
/// More in one frame are of no use to a reader.
const MAX_EVENTS: usize = 2000;

#[derive(Debug)]
pub struct Run {
    /// The app as it was last pushed. The past may have had others.
    pub image: Image,
    pub simulation: Simulation,
    pub timeline: Timeline,
    pub trail: Trail,
    pub places: Places,
    pub stops: Stops,
    pub halt: Option<Halt>,
    /// Why it last paused by itself.
    pub note: String,
    pub events: Vec<Event>,
    /// What the user has done, as a scenario's lines, each with its second.
    pub lines: Vec<(u64, String)>,
    /// Counts the times that the future has been forgotten.
    pub branch: u64,
}

impl Run {
    /// Runs a second, with the breakpoints or with other `stops`. Returns why it should pause, if it should.
    #[inline]
    pub fn second(&mut self, stops: Option<&Stops>) -> Option<String> {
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

    pub fn show(&mut self, simulation: Simulation, breakpoints: &[Breakpoint]) {
        let image = &simulation.target.image;
        if image.fingerprint() != self.simulation.target.image.fingerprint() {
            self.places = Places::of(image.project());
            self.stops = Stops::at(breakpoints, image.app(), &self.places).0;
        }
        (self.simulation, self.halt, self.note) = (simulation, None, String::new());
    }

    pub fn change(&mut self, command: &Command) -> Result<Answer, String> {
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
                answer = simulation.target.carry_out(command, USER)?;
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

    pub fn branch_off(&mut self) {
        let now = self.simulation.seconds;
        self.events.extend(self.simulation.target.runtime.take_events());
        self.branch += u64::from(now < self.timeline.last);
        self.lines.retain(|(second, _)| *second <= now);
        self.timeline.changed(&self.simulation);
    }

    /// The run so far as a scenario. Before each change and at the end, it expects the outputs that there were.
    pub fn scenario(&self) -> String {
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
    let is_own = |channel: &&plantroom_model::app::Channel| {
        matches!(channel.owner, plantroom_model::app::Owner::Program(id) if !app.programs[id.index()].is_model)
            && channel.role == Role::Output
            && channel.name.matches('.').count() <= 1
    };
    let line = |channel: &plantroom_model::app::Channel| match runtime.slot(channel.latch) {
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
