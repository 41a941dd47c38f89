//! Writes down what a user does to a simulation, and makes a scenario of it.

use plantroom_api::protocol::Command;
use plantroom_base::number;
use plantroom_base::suggest::name_of;
use plantroom_base::time::Micros;
use plantroom_model::app::Misbehaviour;

use crate::debugger::Timeline;
use crate::simulation::Simulation;

/// How many outputs are checked at each change. More would bury the user's own lines.
const MAX_EXPECTATIONS: usize = 40;

/// What the user has done, by rising second.
#[derive(Clone, Debug, Default)]
pub struct Transcript(Vec<Entry>);

#[derive(Clone, Debug)]
struct Entry {
    second: u64,
    /// As a scenario says it.
    line: String,
}

impl Transcript {
    /// Notes a command that was carried out, if a scenario has a line for it.
    pub fn note(&mut self, second: u64, command: &Command) {
        if let Some(line) = scenario_line(command) {
            self.0.push(Entry { second, line });
        }
    }

    pub fn forget_after(&mut self, second: u64) {
        self.0.retain(|entry| entry.second <= second);
    }

    /// The run up to `now`. Before each change and at the end, it expects the outputs that there were.
    pub fn to_scenario(&self, timeline: &Timeline, now: u64) -> String {
        let mut text = "scenario A recorded run\n".to_owned();
        let mut reached = 0;
        for entry in self.0.iter().filter(|entry| entry.second <= now) {
            text += &wait_and_expect(timeline, reached, entry.second);
            text += &entry.line;
            text += "\n";
            reached = entry.second;
        }
        text + wait_and_expect(timeline, reached, now).as_str()
    }
}

fn scenario_line(command: &Command) -> Option<String> {
    Some(match command {
        Command::Set { values } => {
            let assignments: Vec<_> =
                values.iter().map(|(name, &value)| assignment(name, value)).collect();
            format!("set {}", assignments.join(", "))
        }
        Command::Fault { device, fault: Misbehaviour::None } => format!("mend {device}"),
        Command::Fault { device, fault } => {
            format!("fail {device} {}", name_of(&Misbehaviour::WORDS, *fault))
        }
        Command::Override { name, value, .. } => format!("hold {}", assignment(name, *value)),
        Command::Restart => "restart".to_owned(),
        Command::Release { name } => format!("release {name}"),
        Command::Acknowledge { name: Some(name), .. } => format!("acknowledge {name}"),
        Command::Acknowledge { name: None, .. } => "acknowledge".to_owned(),
        _ => return None,
    })
}

fn assignment(name: &str, value: f64) -> String {
    format!("{name} = {}", number::exact(value))
}

/// The lines that pass from one second to another, and check the outputs there.
fn wait_and_expect(timeline: &Timeline, from: u64, to: u64) -> String {
    if to <= from {
        return String::new();
    }
    let mut text = format!("wait {}\n", Micros::seconds(to - from));
    if to > timeline.first() {
        // The timeline's own second `to` already has the user's change in it.
        let mut simulation = timeline.at(to - 1);
        simulation.step();
        text += &expectations(&simulation);
    }
    text
}

fn expectations(simulation: &Simulation) -> String {
    let app = simulation.target.image.app();
    let outputs = app.channels.iter().filter(|channel| app.is_own_output(channel));
    let mut text = String::new();
    for channel in outputs.take(MAX_EXPECTATIONS) {
        text += &expectation(&channel.name, simulation.target.runtime.slot(channel.latch));
    }
    text
}

/// A whole number is expected exactly, and any other to about a hundredth.
fn expectation(name: &str, value: f64) -> String {
    if value.fract() == 0.0 {
        return format!("expect {}\n", assignment(name, value));
    }
    let tolerance = libm::round(value.abs() + 1.0) / 100.0;
    format!("expect {name} = {} ± {}\n", number::rounded(value, Some(3)), number::exact(tolerance))
}
