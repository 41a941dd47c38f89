//! The commands that every target has.

use plantroom_base::graphic;
use plantroom_base::time::Micros;

use super::Target;
use super::error::TargetError;
use super::replacement::accept_device;
use crate::protocol::{Answer, Bytes, Command};
use crate::site_json;

/// How many characters of a signature go into the event log.
const MAX_SIGNATURE_LENGTH: usize = 60;

impl Target {
    /// Carries out a command that every target has. `by` is who sent it.
    ///
    /// A host takes its own commands first, so any other that comes here is one for the other kind of host.
    pub fn carry_out(&mut self, command: &Command, by: &str) -> Result<Answer, TargetError> {
        let mut answer = Answer::default();
        match command {
            Command::Pull => answer.image = Some(Bytes(self.image.bytes().to_vec())),
            Command::Graphic { path } => {
                answer.text = Some(graphic::address(&self.image.project(), path)?);
            }
            Command::Get { names } => answer = self.get(names)?,
            Command::Traffic { after } => answer.traffic = Some(self.runtime.traffic(*after)),
            _ => self.change(command, by)?,
        }
        Ok(answer)
    }

    fn get(&self, names: &[String]) -> Result<Answer, TargetError> {
        let mut points = Vec::new();
        for name in names {
            points.push(self.runtime.app().points().lookup(name)?);
        }
        let values = points.iter().map(|point| self.runtime.value(point)).collect();
        let notes = self.notes(points.iter().copied());
        Ok(Answer {
            values: Some(values),
            notes,
            readings: self.readings(points),
            ..Answer::default()
        })
    }

    /// The commands that change the app and answer nothing.
    fn change(&mut self, command: &Command, by: &str) -> Result<(), TargetError> {
        let runtime = &mut self.runtime;
        match command {
            Command::Set { values } => {
                let values = values.iter().map(|(name, &value)| (name.as_str(), value));
                runtime.set_values(values, by)?;
            }
            Command::Override { name, value, seconds } => {
                if seconds.is_some_and(|seconds| seconds <= 0.0) {
                    return Err(TargetError::OverrideWithoutDuration);
                }
                runtime.start_override(name, *value, seconds.map(Micros::from_seconds), by)?;
            }
            Command::Release { name } => runtime.release_override(name, by)?,
            Command::Prioritize { name, priority, value } => {
                runtime.command_at_priority(name, *priority, *value, by)?;
            }
            Command::ChangeBusSetting { bus, key, text } => {
                runtime.change_bus_setting(bus, key, text, by)?;
            }
            Command::AcceptDevice { device } => accept_device(runtime, device, by)?,
            Command::Acknowledge { name, signature } => {
                let signed = signed(by, signature.as_deref().unwrap_or_default());
                runtime.acknowledge_alarms(name.as_deref(), &signed)?;
            }
            Command::Shelve { name, seconds, reason } => {
                runtime.shelve_alarm(name, Micros::from_seconds(*seconds), reason, by)?;
            }
            Command::Unshelve { name } => runtime.unshelve_alarm(name, by)?,
            Command::Comment { name, text, raised_at } => {
                runtime.comment_on_alarm(name, text, *raised_at, by)?;
            }
            Command::Block { name } => runtime.start_alarm_block(name, by)?,
            Command::Unblock { name } => runtime.end_alarm_block(name, by)?,
            Command::ChangeOnSite { kind, name, keys } => {
                runtime.change_on_site(name, site_json::read(*kind, keys)?, by)?;
            }
            Command::Extend { name, seconds } => {
                runtime.extend_calendar(name, Micros::from_seconds(*seconds), by)?;
            }
            Command::EndExtension { name } => runtime.end_calendar_extension(name, by)?,
            Command::SetMathsState { name, place, value } => {
                runtime.set_maths_state(name, *place, *value, by)?;
            }
            Command::Start { program } => runtime.start_program(program, by)?,
            Command::Stop { program } => runtime.stop_program(program, by)?,
            Command::Fault { .. }
            | Command::Run { .. }
            | Command::Pause
            | Command::Step
            | Command::RunUntil { .. }
            | Command::StepStatement
            | Command::Seek { .. }
            | Command::Breakpoints { .. }
            | Command::Why { .. }
            | Command::Test
            | Command::Play { .. }
            | Command::PlayText { .. }
            | Command::Restart
            | Command::Record
            | Command::Replay { .. }
            | Command::Reset => return Err(TargetError::NeedsSimulator),
            _ => return Err(TargetError::NeedsGateway),
        }
        Ok(())
    }
}

/// Like `Kim (caretaker)`. Anyone can type any signature, so the account always stands with it.
fn signed(account: &str, signature: &str) -> String {
    let signature: String = signature.trim().chars().take(MAX_SIGNATURE_LENGTH).collect();
    if signature.is_empty() {
        return account.to_owned();
    }
    format!("{signature} ({account})")
}
