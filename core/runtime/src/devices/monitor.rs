//! The latest frames on all buses, kept raw and put into words only when someone looks.

use std::collections::VecDeque;

use plantroom_base::time::{Micros, WallTime};
use plantroom_fieldbus as bus;
use plantroom_fieldbus::master::{Fault, without_crc};
use plantroom_fieldbus::{Checksum, Framing, modbus};
use plantroom_model::app::{App, BusId};
use serde::{Deserialize, Serialize};

use super::Asker;
use crate::{Plant, Runtime};

const LENGTH: usize = 500;

/// One line of the bus monitor.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Traffic {
    /// Rises by one for each line.
    pub number: u64,
    pub time: WallTime,
    pub bus: String,
    pub direction: Direction,
    /// The device and its telegram.
    pub party: String,
    /// In hexadecimal.
    pub bytes: String,
    pub meaning: String,
    /// Milliseconds since the question, for all but a question.
    pub delay: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    Sent,
    Received,
    Echo,
    /// Noise, another unit's frame, or an answer that came late.
    Dropped,
    /// The end of waiting, with no proper answer.
    Failed,
}

#[derive(Clone, Debug, Default)]
pub struct Monitor {
    entries: VecDeque<Entry>,
    /// How many there have ever been.
    count: u64,
}

#[derive(Clone, Debug)]
struct Entry {
    time: Micros,
    bus: BusId,
    direction: Direction,
    by: Option<Asker>,
    bytes: Vec<u8>,
    fault: Option<Fault>,
}

impl Monitor {
    /// Its entries name the old app's buses and telegrams, so only the numbering goes on.
    pub fn emptied(&self) -> Self {
        Self { entries: VecDeque::new(), count: self.count }
    }
}

impl Plant<'_> {
    pub(super) fn record(
        &mut self,
        bus: BusId,
        direction: Direction,
        by: Option<Asker>,
        bytes: &[u8],
        fault: Option<Fault>,
    ) {
        let monitor = &mut self.transit.monitor;
        monitor.entries.drain(..(monitor.entries.len() + 1).saturating_sub(LENGTH));
        monitor.entries.push_back(Entry {
            time: self.state.now,
            bus,
            direction,
            by,
            bytes: bytes.to_vec(),
            fault,
        });
        monitor.count += 1;
    }
}

impl Runtime {
    /// The lines whose numbers are greater than `after`, as far as they are still kept.
    pub fn traffic(&self, after: u64) -> Vec<Traffic> {
        let Monitor { entries, count } = &self.transit.monitor;
        let mut questions: Vec<Option<&Entry>> = vec![None; self.app.buses.len()];
        let mut lines = Vec::new();
        for (number, entry) in (count + 1 - entries.len() as u64..).zip(entries) {
            let bus = &self.app.buses[entry.bus.index()];
            let is_question = entry.direction
                == if bus.slaves.is_empty() { Direction::Sent } else { Direction::Received };
            let question = if is_question {
                questions[entry.bus.index()].replace(entry).and(None)
            } else {
                questions[entry.bus.index()]
            };
            if number > after {
                lines.push(Traffic {
                    number,
                    time: self.state.resources.epoch + entry.time,
                    bus: bus.name.clone(),
                    direction: entry.direction,
                    party: party(&self.app, entry.by),
                    bytes: bus::hex(&entry.bytes),
                    meaning: meaning(bus.framing, entry, question).unwrap_or_default(),
                    delay: question.map(|question| (entry.time - question.time).0 as f64 / 1000.0),
                });
            }
        }
        lines
    }
}

fn party(app: &App, by: Option<Asker>) -> String {
    match by {
        Some(Asker::Telegram(id)) => {
            let telegram = &app.telegrams[id.index()];
            let device = &app.devices[telegram.device.index()];
            if device.registers().is_empty() {
                format!("{} {}", device.name, telegram.name)
            } else {
                device.name.clone()
            }
        }
        Some(Asker::Probe(_)) => "probe".to_owned(),
        None => String::new(),
    }
}

fn meaning(framing: Framing, entry: &Entry, question: Option<&Entry>) -> Option<String> {
    let message = |entry: &'_ Entry| match framing {
        Framing::Tcp => entry.bytes.get(6..).map(<[u8]>::to_vec),
        _ => (entry.bytes.len() >= 4 && Checksum::MODBUS.holds(&entry.bytes))
            .then(|| without_crc(&entry.bytes).to_vec()),
    };
    match (entry.direction, question) {
        (Direction::Failed, _) => entry.fault.map(|fault| fault.to_string()),
        (Direction::Echo, _) => Some("a copy of the question".to_owned()),
        (Direction::Dropped, _) => Some(
            message(entry)
                .and_then(|m| m.first().copied())
                .map_or("not an answer".to_owned(), |unit| {
                    format!("from unit {unit}, late or unasked")
                }),
        ),
        (_, None) => modbus::describe_request(&message(entry)?),
        (_, Some(question)) => modbus::describe_answer(&message(question)?, &message(entry)?),
    }
}
