//! Reads and writes the positions of Optomux units.
//!
//! A unit is identified before its first command, since the command that reads an analog unit
//! would switch a digital one.

use std::collections::BTreeSet;

use plantroom_core::bus::master::Outcome;
use plantroom_core::bus::modbus::Exception;
use plantroom_core::bus::optomux::{self, Module, Refusal, UnitKind};

use super::error::OptomuxError;
use super::exchange::{Answer, CLEAR_POWER_UP, Exchanges, IDENTIFY, Unit};
use super::line::TextLine;
use crate::links::{Client, Conversation, RemoteDevice, RemotePoint, Reply};
use crate::ports::serial::SerialError;

const CONFIGURE_OUTPUTS: &str = "I";
/// A unit that has lost power refuses one command to say so, and is then given it again.
const ATTEMPTS: usize = 2;

pub struct Master {
    line: Exchanges,
    /// The units that have been identified and told of their outputs since they last lost power.
    prepared: BTreeSet<u8>,
}

impl Master {
    pub fn new(line: TextLine) -> Self {
        Self { line: Exchanges::new(line), prepared: BTreeSet::new() }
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
                answer = self.line.ask(unit, command, conversation).await?;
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
        if let Err(refusal) = self.line.ask(unit, CLEAR_POWER_UP, conversation).await? {
            return Ok(Err(refusal));
        }
        match self.line.ask(unit, IDENTIFY, conversation).await? {
            Ok(identity) if identity.parse() == Ok(identity_of(unit.kind)) => {}
            Ok(_) => return Ok(Err(Refusal::Other(Outcome::Refused(Exception::ADDRESS)))),
            Err(refusal) => return Ok(Err(refusal)),
        }
        self.line.ask(unit, &format!("{CONFIGURE_OUTPUTS}{:04X}", unit.outputs), conversation).await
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
        let reply = self.command(&unit_of(device, point)?, &command, conversation).await?;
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
        let reply = self.command(&unit_of(device, point)?, &command, conversation).await?;
        Ok(reply.map(drop))
    }
}

fn unit_of(device: &RemoteDevice, point: &RemotePoint) -> Result<Unit, OptomuxError> {
    let kind = kind_of(point);
    let mut address: u8 = device.address.parse()?;
    let has_digital = device.points.iter().any(|other| kind_of(other) == UnitKind::Digital);
    if kind == UnitKind::Analog && has_digital {
        address = address.wrapping_add(1);
    }
    let mut outputs = 0;
    for other in &device.points {
        if other.is_written && kind_of(other) == kind {
            let (_, position) = module_of(other);
            outputs |= 1 << position;
        }
    }
    Ok(Unit { address, kind, outputs, timeout: device.timeout })
}

fn kind_of(point: &RemotePoint) -> UnitKind {
    match module_of(point) {
        (Module::Digital, _) => UnitKind::Digital,
        (Module::AnalogInput | Module::AnalogOutput, _) => UnitKind::Analog,
    }
}

/// What such a unit answers to [`IDENTIFY`].
fn identity_of(kind: UnitKind) -> u8 {
    match kind {
        UnitKind::Digital => 0,
        UnitKind::Analog => 1,
    }
}

/// The compiler has checked the key. One that is wrong all the same is taken for an input.
fn module_of(point: &RemotePoint) -> (Module, u32) {
    optomux::position_of(&point.key).unwrap_or((Module::AnalogInput, 0))
}
