//! Writes, as the commands that any client could send.
//!
//! A value is set, and a curve or a calendar is changed on site. Any other setting is a push of the edited project.

use super::address::Address;
use super::error::{ParameterError, WriteError};
use super::gather::Gathering;
use super::in_use::{Author, leave_out_unused};
use super::item::Kind;
use super::lines::{Line, Lines};
use super::numbers::system;
use super::parameters::Manner;
use super::rehearsal::Rehearsal;
use super::skipped::Skipped;
use super::view::View;
use crate::protocol::Command;

/// As the place of an acknowledgement, it stands for every alarm.
const ALL_ALARMS: usize = 255;

/// What can be done with a file for `putpar.par`.
#[derive(Debug)]
pub struct FileWrite {
    pub commands: Vec<Command>,
    /// How many lines have their effect, for at least one object.
    pub applied: usize,
    pub skipped: Vec<Skipped>,
}

impl View<'_> {
    /// The commands that carry out `writes`, each an address and a value. One that is wrong refuses them all, and so
    /// does one that would have no effect.
    pub fn write<'w>(
        &self,
        writes: impl IntoIterator<Item = (&'w str, &'w str)>,
    ) -> Result<Vec<Command>, ParameterError> {
        let mut lines = Vec::new();
        for (number, (address, text)) in (1..).zip(writes) {
            let Some(address) = Address::parse(address) else {
                return Err(ParameterError::NotAnAddress(address.to_owned()));
            };
            lines.push(Line { number, address, text: text.trim() });
        }
        let mut acknowledgements = Vec::new();
        for Line { address, text, .. } in
            lines.extract_if(.., |line| line.address.number == system::COMMAND)
        {
            let command = self.acknowledgement(address, text);
            acknowledgements
                .push(command.map_err(|reason| ParameterError::Write { address, reason })?);
        }
        let gathering = Gathering::of(self, &lines, Manner::Request);
        refuse_any(&gathering.skipped)?;
        let rehearsal = Rehearsal::run(self, gathering, Manner::Request)?;
        refuse_any(&rehearsal.skipped)?;
        Ok([rehearsal.commands(), acknowledgements].concat())
    }

    /// The commands for every line of a `backup.par` that can be applied, and why each of the others cannot.
    pub fn apply_file(&self, text: &str) -> Result<FileWrite, ParameterError> {
        let mut lines = Lines::parse(text)?;
        let mut acknowledgements = Vec::new();
        lines.sound.retain(|line| {
            if line.address.number != system::COMMAND {
                return true;
            }
            // Any other command stays, to be listed as skipped.
            let Ok(command) = self.acknowledgement(line.address, line.text) else { return true };
            acknowledgements.push(command);
            false
        });
        let mut gathering = Gathering::of(self, &lines.sound, Manner::File);
        leave_out_unused(self, &mut gathering, Author::of(&lines));
        let rehearsal = Rehearsal::run(self, gathering, Manner::File)?;
        let applied = acknowledgements.len() + lines.count_applied(&rehearsal.skipped);
        let commands = [rehearsal.commands(), acknowledgements].concat();
        let skipped = Skipped::merged([lines.skipped, rehearsal.skipped].concat());
        Ok(FileWrite { commands, applied, skipped })
    }

    /// Like [`Self::apply_file`], but a line that cannot be applied refuses them all.
    pub fn write_file(&self, text: &str) -> Result<Vec<Command>, ParameterError> {
        let FileWrite { commands, skipped, .. } = self.apply_file(text)?;
        refuse_any(&skipped)?;
        Ok(commands)
    }

    /// `text` is `ACKALARM` or `ACKEVENT`, and then the person's signature.
    fn acknowledgement(&self, address: Address, text: &str) -> Result<Command, WriteError> {
        let signature = text
            .strip_prefix("ACKALARM")
            .or(text.strip_prefix("ACKEVENT"))
            .ok_or(WriteError::UnsupportedCommand)?;
        let signature = Some(signature.trim().to_owned());
        if address.place == ALL_ALARMS {
            return Ok(Command::Acknowledge { name: None, signature });
        }
        if text.starts_with("ACKEVENT") {
            return Err(WriteError::NumberedEvent);
        }
        let alarm = u16::try_from(address.place).ok().and_then(|number| Kind::Alarm.item(number));
        let alarm =
            alarm.filter(|&alarm| self.point(alarm).is_some()).ok_or(WriteError::NoSuchAlarm)?;
        Ok(Command::Acknowledge { name: Some(self.name(alarm)), signature })
    }
}

fn refuse_any(skipped: &[Skipped]) -> Result<(), ParameterError> {
    let Some(first) = skipped.iter().min_by_key(|entry| entry.line) else { return Ok(()) };
    match (first.address, first.reason.clone()) {
        (_, WriteError::NoProjectFile) => Err(ParameterError::NoProjectFile),
        (Some(address), reason) => Err(ParameterError::Write { address, reason }),
        (None, _) => Err(ParameterError::MalformedLine(first.line)),
    }
}
