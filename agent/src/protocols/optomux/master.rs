//! Reads and writes the positions of Optomux units.
//!
//! A unit is identified before its first command, since the command that reads an analog unit
//! would switch a digital one.

use std::collections::BTreeSet;
use std::time::Duration;

use plantroom_core::bus::master::Outcome;
use plantroom_core::bus::modbus::Exception;
use plantroom_core::bus::optomux::{self, Module, Refusal};
use plantroom_core::runtime::Direction;
use tokio::time::{Instant, timeout_at};

use super::error::OptomuxError;
use super::line::{TextLine, as_text};
use crate::links::{Client, Conversation, RemoteDevice, RemotePoint, Reply, TIMEOUT};
use crate::ports::serial::SerialError;

const CLEAR_POWER_UP: &str = "A";
const IDENTIFY: &str = "F";
const CONFIGURE_OUTPUTS: &str = "I";
/// A unit that has lost power refuses one command to say so, and is then given it again.
const ATTEMPTS: usize = 2;

pub struct Master {
    line: TextLine,
    /// The units that have been identified and told of their outputs since they last lost power.
    prepared: BTreeSet<u8>,
}

/// The unit that holds a point. A device with both kinds of point is two units.
struct Unit {
    address: u8,
    kind: UnitKind,
    /// A bit for each position that is written.
    outputs: u32,
    timeout: Duration,
}

#[derive(Clone, Copy, PartialEq)]
enum UnitKind {
    Digital,
    Analog,
}

/// The data of a unit's reply, or its refusal.
type Answer = Result<String, Refusal>;

impl Master {
    pub fn new(line: TextLine) -> Self {
        Self { line, prepared: BTreeSet::new() }
    }

    async fn command(
        &mut self,
        unit: &Unit,
        command: &str,
        conversation: &mut Conversation,
    ) -> Result<Reply<String>, SerialError> {
        for _ in 0..ATTEMPTS {
            let mut answer = self.prepare(unit, conversation).await?;
            if answer.is_ok() {
                answer = self.ask(unit, command, conversation).await?;
            }
            let refusal = match answer {
                Ok(data) => {
                    self.prepared.insert(unit.address);
                    return Ok(Ok(data));
                }
                Err(refusal) => refusal,
            };
            self.prepared.remove(&unit.address);
            if let Refusal::Other(outcome) = refusal {
                return Ok(Err(outcome));
            }
        }
        Ok(Err(Outcome::Refused(Exception::FAILURE)))
    }

    /// Does nothing for a unit that is prepared, and stops at one of the wrong kind.
    async fn prepare(
        &mut self,
        unit: &Unit,
        conversation: &mut Conversation,
    ) -> Result<Answer, SerialError> {
        if self.prepared.contains(&unit.address) {
            return Ok(Ok(String::new()));
        }
        if let Err(refusal) = self.ask(unit, CLEAR_POWER_UP, conversation).await? {
            return Ok(Err(refusal));
        }
        match self.ask(unit, IDENTIFY, conversation).await? {
            Ok(identity) if identity.parse() == Ok(unit.kind.identity()) => {}
            Ok(_) => return Ok(Err(Refusal::Other(Outcome::Refused(Exception::ADDRESS)))),
            Err(refusal) => return Ok(Err(refusal)),
        }
        self.ask(unit, &format!("{CONFIGURE_OUTPUTS}{:04X}", unit.outputs), conversation).await
    }

    async fn ask(
        &mut self,
        unit: &Unit,
        command: &str,
        conversation: &mut Conversation,
    ) -> Result<Answer, SerialError> {
        // A reply does not say what it answers, so a late one must not be left waiting.
        self.line.discard_input()?;
        let request = optomux::request(unit.address, command);
        conversation.question(Direction::Sent, &request, &as_text(&request));
        self.line.send(&request).await?;
        let deadline = Instant::now() + unit.timeout;
        while let Ok(received) = timeout_at(deadline, self.line.receive()).await {
            let line = received?;
            // An adapter may hand the request back.
            if line.starts_with(b">") {
                conversation.answer(Direction::Echo, &line, &as_text(&line));
                continue;
            }
            conversation.answer(Direction::Received, &line, &as_text(&line));
            return Ok(optomux::reply(&line).map(str::to_owned));
        }
        Ok(Err(Refusal::Other(TIMEOUT)))
    }
}

impl Client for Master {
    type Error = OptomuxError;

    async fn read(
        &mut self,
        device: &RemoteDevice,
        point: &RemotePoint,
        conversation: &mut Conversation,
    ) -> Result<Reply<f64>, OptomuxError> {
        let (module, position) = module_of(point);
        let command = optomux::read_command(module, position);
        let reply = self.command(&Unit::of(device, point)?, &command, conversation).await?;
        Ok(reply.and_then(|data| optomux::value(module, position, &data)))
    }

    async fn write(
        &mut self,
        device: &RemoteDevice,
        point: &RemotePoint,
        value: f64,
        conversation: &mut Conversation,
    ) -> Result<Reply<()>, OptomuxError> {
        let (module, position) = module_of(point);
        let command = optomux::write_command(module, position, value);
        let reply = self.command(&Unit::of(device, point)?, &command, conversation).await?;
        Ok(reply.map(drop))
    }
}

impl Unit {
    fn of(device: &RemoteDevice, point: &RemotePoint) -> Result<Self, OptomuxError> {
        let kind = UnitKind::of(point);
        let mut address: u8 = device.address.parse()?;
        let has_digital =
            device.points.iter().any(|other| UnitKind::of(other) == UnitKind::Digital);
        if kind == UnitKind::Analog && has_digital {
            address = address.wrapping_add(1);
        }
        let mut outputs = 0;
        for other in &device.points {
            if other.is_written && UnitKind::of(other) == kind {
                let (_, position) = module_of(other);
                outputs |= 1 << position;
            }
        }
        Ok(Self { address, kind, outputs, timeout: device.timeout })
    }
}

impl UnitKind {
    fn of(point: &RemotePoint) -> Self {
        match module_of(point) {
            (Module::Digital, _) => Self::Digital,
            (Module::AnalogInput | Module::AnalogOutput, _) => Self::Analog,
        }
    }

    /// What such a unit answers to [`IDENTIFY`].
    fn identity(self) -> u8 {
        match self {
            Self::Digital => 0,
            Self::Analog => 1,
        }
    }
}

/// The compiler has checked the key. One that is wrong all the same is taken for an input.
fn module_of(point: &RemotePoint) -> (Module, u32) {
    optomux::position_of(&point.key).unwrap_or((Module::AnalogInput, 0))
}
