//! A gateway's recording of all that entered its runtime, and playing it again.
//!
//! A recording is `PLANREC\0`, its format as four bytes, and chunks. Each chunk is its length, its CRC-32
//! and a [`Chunk`] in postcard, so that a file can be appended to and a torn end does no harm.

use plantroom_base::time::{Micros, WallTime};
use plantroom_model::app::BusId;
use plantroom_runtime::{PortEvent, Probe, Runtime};
use serde::{Deserialize, Serialize};

use crate::protocol::{Answer, Command};
use crate::target::Target;

/// It holds the runtime's state and an image, so raise it when the layout of either changes.
pub const FORMAT: u32 = 1;
pub const MAX_SIZE: usize = 256 << 20;
const MAGIC: &[u8; 8] = b"PLANREC\0";
const CHECKSUM: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);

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
    /// Ends each second with a digest of every value, which a replay must come to as well.
    Check(u64),
}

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

pub fn header() -> Vec<u8> {
    [&MAGIC[..], &FORMAT.to_le_bytes()].concat()
}

/// What follows the header.
pub fn body(recording: &[u8]) -> Result<&[u8], String> {
    let (format, body) = recording
        .strip_prefix(MAGIC)
        .and_then(<[u8]>::split_first_chunk)
        .ok_or("this is not a Plantroom recording")?;
    match u32::from_le_bytes(*format) {
        _ if recording.len() > MAX_SIZE => {
            Err(format!("the recording is larger than {} MB", MAX_SIZE >> 20))
        }
        FORMAT => Ok(body),
        other => Err(format!(
            "the recording has format {other}, and this Plantroom reads format {FORMAT}"
        )),
    }
}

/// The chunks at the start of `body` that are whole, each with where it ends.
pub fn chunks(body: &[u8]) -> impl Iterator<Item = (Chunk<'_>, usize)> {
    let mut rest = body;
    std::iter::from_fn(move || {
        let ((length, checksum), after) = postcard::take_from_bytes::<(u32, [u8; 4])>(rest).ok()?;
        let (bytes, after) = after
            .split_at_checked(length as usize)
            .filter(|(bytes, _)| CHECKSUM.checksum(bytes).to_le_bytes() == checksum)?;
        rest = after;
        Some((postcard::from_bytes(bytes).ok()?, body.len() - rest.len()))
    })
}

impl Chunk<'_> {
    pub fn to_bytes(&self) -> Vec<u8> {
        let bytes = postcard::to_allocvec(self).unwrap_or_default();
        [
            postcard::to_allocvec(&(bytes.len() as u32, CHECKSUM.checksum(&bytes).to_le_bytes()))
                .unwrap_or_default(),
            bytes,
        ]
        .concat()
    }

    /// The two chunks that a stretch of recording starts with.
    pub fn start(target: &Target, follows_on: bool) -> Vec<u8> {
        let state = postcard::to_allocvec(target.runtime.state()).unwrap_or_default();
        [
            Chunk::Image(target.image.bytes()).to_bytes(),
            Chunk::State { state: &state, follows_on }.to_bytes(),
        ]
        .concat()
    }
}

impl Input {
    pub fn command(command: &Command, by: &str) -> Self {
        Self::Command(serde_json::to_string(command).unwrap_or_default(), by.to_owned())
    }

    pub fn check(runtime: &Runtime) -> Self {
        Self::Check(runtime.slots().iter().fold(0, |digest: u64, value| {
            (digest.rotate_left(23) ^ value.to_bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        }))
    }

    pub fn append_to(&self, bytes: &mut Vec<u8>) {
        *bytes = postcard::to_extend(self, std::mem::take(bytes)).unwrap_or_default();
    }

    pub fn apply(self, target: &mut Target) -> Result<Answer, String> {
        let runtime = &mut target.runtime;
        match self {
            Self::Tick(now) => runtime.run_at(now),
            Self::WallTime(at, time) => runtime.set_wall_time(at, time),
            Self::Port(bus, ..) if bus.index() >= runtime.app().buses.len() => {
                return Err("there is no such bus".to_owned());
            }
            Self::Port(bus, event, now) => runtime.port_event(bus, event, now),
            Self::Command(json, by) => {
                return target
                    .carry_out(
                        &serde_json::from_str(&json).map_err(|error| error.to_string())?,
                        &by,
                    )
                    .map_err(String::from);
            }
            Self::Probe(bus, probe) => runtime.queue_probe(&bus, probe)?,
            Self::ShutDown => runtime.shut_down(),
            Self::Check(_) => {}
        }
        Ok(Answer::default())
    }
}
