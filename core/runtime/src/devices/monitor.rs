//! The bus monitor: the latest messages on all buses, in one list.
//!
//! The runtime's own frames are kept raw, and put into words only when someone looks. A host that
//! speaks a protocol itself hands its messages in with their words. The list is no part of the
//! runtime's state, so nothing here can change a value or a replay.

use plantroom_base::time::WallTime;
use plantroom_fieldbus::modbus::without_crc;
use plantroom_fieldbus::{Checksum, Fault, Framing, describe_script_frame, hex, modbus};
use plantroom_model::app::{App, Bus, BusId};
use serde::{Deserialize, Serialize};

use crate::bus_buffers::{Direction, Entry, Frame, LinkTraffic, Monitor};
use crate::context::RunContext;
use crate::runtime::Runtime;
use crate::state::fieldbus::Asker;

const MAX_ENTRIES: usize = 500;
/// What a frame of Modbus TCP has before its unit id.
const TCP_HEADER: usize = 6;
/// A unit id, a function and a CRC.
const SHORTEST_RTU_FRAME: usize = 4;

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

impl Runtime {
    /// The lines whose numbers are greater than `after`, as far as they are still kept.
    pub fn traffic(&self, after: u64) -> Vec<Traffic> {
        let monitor = &self.bus_buffers.monitor;
        let mut number = monitor.count - monitor.entries.len() as u64;
        // By bus. An answer makes sense only beside its question, which may be older than `after`.
        let mut last_questions: Vec<Option<&Frame>> = vec![None; self.app.buses.len()];
        let mut lines = Vec::new();
        for entry in &monitor.entries {
            number += 1;
            let mut question = None;
            if let Entry::Frame(bus, frame) = entry {
                if frame.is_question_on(&self.app.buses[bus.index()]) {
                    last_questions[bus.index()] = Some(frame);
                } else {
                    question = last_questions[bus.index()];
                }
            }
            if number > after {
                lines.push(self.monitor_line(number, entry, question));
            }
        }
        lines
    }

    /// Adds a line for a bus whose protocol the host speaks. A bus that the app lacks is ignored.
    pub fn note_link_traffic(&mut self, bus: BusId, traffic: LinkTraffic) {
        if bus.index() < self.app.buses.len() {
            self.bus_buffers.monitor.add(Entry::Link(bus, Box::new(traffic)));
        }
    }

    fn monitor_line(&self, number: u64, entry: &Entry, question: Option<&Frame>) -> Traffic {
        let (Entry::Frame(bus, _) | Entry::Link(bus, _)) = entry;
        let bus = &self.app.buses[bus.index()];
        let described = match entry {
            Entry::Frame(_, frame) => frame.described(&self.app, bus.framing, question),
            Entry::Link(_, traffic) => LinkTraffic::clone(traffic),
        };
        Traffic {
            number,
            time: self.state.resources.epoch + described.time,
            bus: bus.name.clone(),
            direction: described.direction,
            party: described.party,
            bytes: hex(&described.bytes),
            meaning: described.meaning,
            delay: described.delay.map(|delay| delay.0 as f64 / 1000.0),
        }
    }
}

impl RunContext<'_> {
    /// Adds a line for a frame of the runtime's own.
    pub(super) fn record(
        &mut self,
        bus: BusId,
        direction: Direction,
        by: Option<Asker>,
        bytes: &[u8],
        fault: Option<Fault>,
    ) {
        let frame = Frame { time: self.state.now, direction, by, bytes: bytes.to_vec(), fault };
        self.bus_buffers.monitor.add(Entry::Frame(bus, frame));
    }
}

impl Monitor {
    fn add(&mut self, entry: Entry) {
        if self.entries.len() >= MAX_ENTRIES {
            self.entries.pop_front();
        }
        self.entries.push_back(entry);
        self.count += 1;
    }
}

impl Frame {
    /// A master sends the questions, and a slave receives them.
    fn is_question_on(&self, bus: &Bus) -> bool {
        let asking = if bus.slaves.is_empty() { Direction::Sent } else { Direction::Received };
        self.direction == asking
    }

    /// In the same terms as a host's message. `question` is the one that it follows.
    fn described(&self, app: &App, framing: Framing, question: Option<&Self>) -> LinkTraffic {
        LinkTraffic {
            time: self.time,
            direction: self.direction,
            party: self.by.map(|by| party(app, by)).unwrap_or_default(),
            bytes: self.bytes.clone(),
            meaning: self.meaning(framing, question).unwrap_or_default(),
            delay: question.map(|question| self.time - question.time),
        }
    }

    /// None for a script's frame of no known shape.
    fn meaning(&self, framing: Framing, question: Option<&Self>) -> Option<String> {
        let message = self.modbus_message(framing);
        match self.direction {
            Direction::Failed => Some(self.fault?.to_string()),
            Direction::Echo => Some("a copy of the question".to_owned()),
            Direction::Dropped => Some(match message {
                Some([unit, ..]) => format!("from unit {unit}, late or unasked"),
                _ => "not an answer".to_owned(),
            }),
            Direction::Sent | Direction::Received => self
                .modbus_meaning(framing, question)
                .or_else(|| describe_script_frame(&self.bytes)),
        }
    }

    fn modbus_meaning(&self, framing: Framing, question: Option<&Self>) -> Option<String> {
        let message = self.modbus_message(framing)?;
        let described = match question {
            Some(question) => modbus::describe_answer(question.modbus_message(framing)?, message),
            None => modbus::describe_request(message),
        };
        // A script may use a function that the gateway's own master lacks.
        let [unit, function, ..] = message else { return described };
        Some(described.unwrap_or_else(|| format!("unit {unit}: function {function}")))
    }

    /// The unit id and what follows it, with no header or CRC.
    fn modbus_message(&self, framing: Framing) -> Option<&[u8]> {
        if framing == Framing::Tcp {
            return self.bytes.get(TCP_HEADER..);
        }
        if self.bytes.len() < SHORTEST_RTU_FRAME || !Checksum::MODBUS.holds(&self.bytes) {
            return None;
        }
        Some(without_crc(&self.bytes))
    }
}

fn party(app: &App, by: Asker) -> String {
    let id = match by {
        Asker::Telegram(id) => id,
        Asker::Probe(_) => return "probe".to_owned(),
        Asker::Scan(_) => return "scan".to_owned(),
    };
    let telegram = &app.telegrams[id.index()];
    let device = &app.devices[telegram.device.index()];
    // Only a script gives its telegrams names that mean something to a user.
    if device.registers().is_empty() {
        format!("{} {}", device.name, telegram.name)
    } else {
        device.name.clone()
    }
}
