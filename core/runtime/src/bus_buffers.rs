//! What passes through the runtime on its way between the buses and the host. None of it is state: a runtime that
//! loses it has the same future.

use std::collections::VecDeque;

use plantroom_base::time::Micros;
use plantroom_fieldbus::modbus::slave::Peer;
use plantroom_fieldbus::{Fault, LineSettings, Outcome};
use plantroom_model::app::{BusId, ChannelId};
use serde::{Deserialize, Serialize};

use crate::state::fieldbus::Asker;

/// A frame for the host to send at once.
#[derive(Clone, Debug, PartialEq)]
pub struct Outgoing {
    pub bus: BusId,
    pub peer: Peer,
    pub line: LineSettings,
    pub bytes: Vec<u8>,
    /// Whether it confirms a changed value, and so should wait until that is stored.
    pub is_receipt: bool,
    /// Whether it is a scan's, so that a port or a peer which cannot take it has not failed. With no bytes, it only
    /// gives the port its own settings again.
    pub is_of_scan: bool,
}

/// What kind of line the bus monitor shows.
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
pub struct BusBuffers {
    pub frame: ScriptFrame,
    pub outgoing: Vec<Outgoing>,
    /// By ticket, until the host collects them.
    pub probe_results: VecDeque<(u64, Result<Vec<u16>, Outcome>)>,
    pub monitor: Monitor,
}

/// The frame that a device's script is building or reading.
#[derive(Clone, Debug, Default)]
pub struct ScriptFrame {
    /// None where a question has left a byte unassigned.
    pub bytes: Vec<Option<u8>>,
    pub is_rejected: bool,
    /// While an answer is on trial, the values that it has assigned.
    pub delivered: Option<Vec<ChannelId>>,
}

/// A message on a bus whose protocol the host speaks, in the host's words.
#[derive(Clone, Debug, PartialEq)]
pub struct LinkTraffic {
    pub time: Micros,
    pub direction: Direction,
    /// Who is at the other end, or empty.
    pub party: String,
    pub bytes: Vec<u8>,
    pub meaning: String,
    /// Since the question, for what follows one.
    pub delay: Option<Micros>,
}

/// The latest messages on all buses.
#[derive(Clone, Debug, Default)]
pub struct Monitor {
    /// Oldest first.
    pub entries: VecDeque<Entry>,
    /// How many there have ever been.
    pub count: u64,
}

#[derive(Clone, Debug)]
pub enum Entry {
    Frame(BusId, Frame),
    /// Boxed, so that the simulator's many frames stay small.
    Link(BusId, Box<LinkTraffic>),
}

/// A frame that the runtime has made or judged itself.
#[derive(Clone, Debug)]
pub struct Frame {
    pub time: Micros,
    pub direction: Direction,
    pub by: Option<Asker>,
    pub bytes: Vec<u8>,
    pub fault: Option<Fault>,
}

impl BusBuffers {
    /// Everything here names the old app's buses and telegrams, so only the monitor's numbering goes on.
    pub fn for_next_app(&self) -> Self {
        let monitor = Monitor { entries: VecDeque::new(), count: self.monitor.count };
        Self { monitor, ..Self::default() }
    }
}
