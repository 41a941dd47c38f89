//! The control thread's side of a [`ControlHandle`].

use jiff::tz::TimeZone;
use plantroom_core::protocol::{Command, Identity, Role};

use super::Control;
use crate::control_handle::{ControlHandle, Request, SetResult, UnstoredHistory};
use crate::worker::Worker;

impl Control {
    /// Its requests share one queue with the jobs of `control`, so all are taken in the order in which they came.
    pub fn handle(control: Worker<Self>) -> ControlHandle {
        ControlHandle::new(move |request| control.tell(|control| control.answer(request)))
    }

    fn answer(&mut self, request: Request) {
        match request {
            Request::Alert { name, trouble } => self.journal.follow(name, trouble),
            Request::Announce { text } => self.journal.announce(text, None),
            // It fails only as the agent ends.
            Request::Errand(errand) => _ = self.errands.send(errand),
            Request::Perform { command, by, reply } => {
                let performed =
                    self.perform(&command, &Identity { name: by, role: Role::Engineer });
                reply.send(performed.map(|(_, save)| save));
            }
            Request::Report { report, taken } => {
                self.take_report(report);
                taken.send(());
            }
            Request::Set { name, value, by, reply } => {
                reply.send(self.set_from_outside(name, value, by));
            }
            Request::SetInEveryProgram { name, value, by } => {
                self.set_in_every_program(name, value, &by);
            }
            Request::UnstoredHistory { reply } => reply.send(self.unstored_history()),
        }
    }

    /// For a link or the modem, which may repeat a value any number of times without filling the log.
    fn set_from_outside(&mut self, name: String, value: f64, by: String) -> SetResult {
        if self.target().is_some_and(|target| target.runtime.value_named(&name) == Ok(value)) {
            return Ok(None);
        }
        let command = Command::Set { values: [(name, value)].into() };
        let (_, save) = self.perform(&command, &Identity { name: by, role: Role::Engineer })?;
        Ok(save)
    }

    fn set_in_every_program(&mut self, short_name: &str, value: f64, by: &str) {
        let Some(target) = self.target() else { return };
        let app = target.image.app();
        let channels = app.channels.iter().map(|channel| &channel.name);
        let triggers = app.variables.iter().filter(|variable| variable.is_trigger);
        let ending = format!(".{short_name}");
        let names: Vec<_> = channels
            .chain(triggers.map(|trigger| &trigger.name))
            .filter(|name| *name == short_name || name.ends_with(&ending))
            .cloned()
            .collect();
        for name in names {
            // Nobody waits for the result, and one program's refusal is no reason to pass the others over.
            let _ = self.set_from_outside(name, value, by.to_owned());
        }
    }

    fn unstored_history(&self) -> UnstoredHistory {
        let zone = match self.target() {
            Some(target) => target.image.app().time_zone().clone(),
            None => TimeZone::UTC,
        };
        UnstoredHistory { minute: self.sampler.current(), zone }
    }
}
