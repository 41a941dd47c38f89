//! All that a gateway does to its runtime, and writing that down so that it can be done again.
//!
//! `plantroom_formats::recording` has the file's layout.

use plantroom_base::time::{Micros, WallTime};
pub use plantroom_formats::recording::{FORMAT, MAX_SIZE, RecordingError, header, read_body};
use plantroom_formats::recording::{
    Legend, StoredInput, digest, encode_state, unwrap_chunk, wrap_chunk,
};
use plantroom_model::app::BusId;
use plantroom_runtime::{PortEvent, Probe, ProbeError, Runtime, ScanProbe};
use serde::{Deserialize, Serialize};

use crate::protocol::{Answer, Command};
use crate::target::{Target, TargetError};

/// Everything that a gateway does to its runtime.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Input {
    Tick(Micros),
    WallTime(Micros, WallTime),
    Port(BusId, PortEvent, Micros),
    /// As JSON, with who sent it.
    Command(String, String),
    Probe(String, Probe),
    ShutDown,
    /// Ends each second with a digest of every named value, which a replay must come to as well.
    Check(u64),
    ScanProbe(String, ScanProbe),
}

/// One piece of a recording. It is stored by position, so add variants at the end, and change nothing else.
#[derive(Debug, Serialize, Deserialize)]
pub enum Chunk<'c> {
    Image(&'c [u8]),
    /// The state of the last image. It follows on from what came before, unless the agent has restarted.
    State {
        state: &'c [u8],
        follows_on: bool,
    },
    /// Any number of [`Input`]s.
    Inputs(&'c [u8]),
}

/// Why an input had no effect.
#[derive(Debug, thiserror::Error)]
pub enum InputError {
    #[error("there is no such bus")]
    UnknownBus,
    #[error(transparent)]
    UnreadableCommand(#[from] serde_json::Error),
    #[error(transparent)]
    Refused(#[from] TargetError),
    #[error(transparent)]
    Probe(#[from] ProbeError),
}

/// The chunks at the start of `body` that are whole, each with where it ends.
pub fn chunks(body: &[u8]) -> impl Iterator<Item = (Chunk<'_>, usize)> {
    let mut rest = body;
    std::iter::from_fn(move || {
        let (bytes, after) = unwrap_chunk(rest)?;
        rest = after;
        Some((postcard::from_bytes(bytes).ok()?, body.len() - rest.len()))
    })
}

impl Chunk<'_> {
    pub fn to_bytes(&self) -> Vec<u8> {
        // Bytes and a flag can always be encoded.
        wrap_chunk(&postcard::to_allocvec(self).unwrap_or_default())
    }

    /// The two chunks that a stretch of recording starts with.
    pub fn start(target: &Target, follows_on: bool) -> Vec<u8> {
        let image = Chunk::Image(target.image.bytes()).to_bytes();
        let state = Chunk::State { state: &encode_state(&target.runtime), follows_on }.to_bytes();
        [image, state].concat()
    }
}

impl Input {
    pub fn command(command: &Command, by: &str) -> Self {
        Self::Command(serde_json::to_string(command).unwrap_or_default(), by.to_owned())
    }

    pub fn check(runtime: &Runtime) -> Self {
        Self::Check(digest(runtime))
    }

    /// Does it to `target`.
    pub fn deliver(self, target: &mut Target) -> Result<Answer, InputError> {
        let runtime = &mut target.runtime;
        match self {
            Self::Tick(now) => runtime.run_at(now),
            Self::WallTime(at, time) => runtime.set_wall_time(at, time),
            Self::Port(bus, ..) if bus.index() >= runtime.app().buses.len() => {
                return Err(InputError::UnknownBus);
            }
            Self::Port(bus, event, now) => runtime.port_event(bus, event, now),
            Self::Command(json, by) => {
                return Ok(target.carry_out(&serde_json::from_str(&json)?, &by)?);
            }
            Self::Probe(bus, probe) => runtime.queue_probe(&bus, probe)?,
            Self::ScanProbe(bus, scan) => runtime.queue_scan_probe(&bus, scan)?,
            Self::ShutDown => runtime.shut_down(),
            Self::Check(_) => {}
        }
        Ok(Answer::default())
    }

    pub fn append_to(&self, bytes: &mut Vec<u8>) {
        let stored = match self {
            Self::Tick(now) => StoredInput::Tick { now: now.0 },
            Self::WallTime(now, time) => {
                StoredInput::WallTime { now: now.0, milliseconds_since_1970: time.0 }
            }
            Self::Port(bus, event, now) => {
                StoredInput::Port { bus: bus.0, event: event.into(), now: now.0 }
            }
            Self::Command(json, by) => StoredInput::Command { json, by },
            Self::Probe(bus, probe) => StoredInput::Probe { bus, probe: (*probe).into() },
            Self::ScanProbe(bus, scan) => StoredInput::ScanProbe { bus, scan: (*scan).into() },
            Self::ShutDown => StoredInput::ShutDown,
            Self::Check(digest) => StoredInput::Check { digest: *digest },
        };
        *bytes = postcard::to_extend(&stored, std::mem::take(bytes)).unwrap_or_default();
    }

    /// The first input in `bytes` that concerns the replayed app, and the bytes after it.
    pub fn take_from<'b>(mut bytes: &'b [u8], legend: &Legend) -> Option<(Self, &'b [u8])> {
        loop {
            let (stored, rest) = postcard::take_from_bytes(bytes).ok()?;
            if let Some(input) = Self::from_stored(stored, legend) {
                return Some((input, rest));
            }
            bytes = rest;
        }
    }

    fn from_stored(stored: StoredInput, legend: &Legend) -> Option<Self> {
        Some(match stored {
            StoredInput::Tick { now } => Self::Tick(Micros(now)),
            StoredInput::WallTime { now, milliseconds_since_1970 } => {
                Self::WallTime(Micros(now), WallTime(milliseconds_since_1970))
            }
            StoredInput::Port { bus, event, now } => {
                Self::Port(legend.bus(bus)?, event.to_event(legend)?, Micros(now))
            }
            StoredInput::Command { json, by } => Self::Command(json.to_owned(), by.to_owned()),
            StoredInput::Probe { bus, probe } => Self::Probe(bus.to_owned(), probe.into()),
            StoredInput::ScanProbe { bus, scan } => Self::ScanProbe(bus.to_owned(), scan.into()),
            StoredInput::ShutDown => Self::ShutDown,
            StoredInput::Check { digest } => Self::Check(digest),
        })
    }
}
