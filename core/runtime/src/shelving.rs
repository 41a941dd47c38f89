//! Shelving: an alarm sends no messages for a time that a user has chosen.
//!
//! It is judged and logged as ever, so the programs that rest on it do not notice. Blocking, in contrast, keeps an
//! alarm from becoming active at all.

use plantroom_base::time::Micros;
use plantroom_model::app::AlarmId;

use crate::commands::checked_remark;
use crate::context::RunContext;
use crate::error::CommandError;
use crate::event::{Event, EventKind};
use crate::messages::AlarmNews;
use crate::runtime::Runtime;
use crate::state::shelf::{RunningShelf, Shelf};

impl Runtime {
    /// Shelves an alarm from now on, whether it is active or not. This replaces any shelf that it has.
    pub fn shelve_alarm(
        &mut self,
        name: &str,
        duration: Micros,
        reason: &str,
        by: &str,
    ) -> Result<(), CommandError> {
        let id = self.alarm_named(name)?;
        if duration < Micros::SECOND || duration > Shelf::LONGEST {
            return Err(CommandError::ShelfDuration);
        }
        let reason = checked_remark(reason)?.to_owned();
        let since = self.wall_time();
        let mut context = self.context();
        let mut event = context.shelving_event(id, format!("shelved for {duration}")).by(by);
        if !reason.is_empty() {
            event.text = format!("{}: {reason}", event.text);
        }
        context.emit(event);
        context.shelve(id, Shelf { by: by.to_owned(), reason, since, until: since + duration });
        Ok(())
    }

    /// An alarm that is not shelved is left as it is.
    pub fn unshelve_alarm(&mut self, name: &str, by: &str) -> Result<(), CommandError> {
        let id = self.alarm_named(name)?;
        let mut context = self.context();
        if context.state.shelves.remove(&id).is_some() {
            context.emit(context.shelving_event(id, "unshelved".to_owned()).by(by));
            context.tell_again(id);
        }
        Ok(())
    }

    /// None unless the alarm is shelved.
    pub fn shelf(&self, id: AlarmId) -> Option<&Shelf> {
        Some(&self.state.resources.shelves.get(&id)?.shelf)
    }
}

impl RunContext<'_> {
    pub fn is_shelved(&self, id: AlarmId) -> bool {
        self.state.shelves.contains_key(&id)
    }

    /// Also for a shelf from an earlier run. With the clock far behind, that lasts its whole length at most.
    pub fn shelve(&mut self, id: AlarmId, shelf: Shelf) {
        let from = self.state.wall_time().max(shelf.since);
        let left = Micros::millis(shelf.until.0.saturating_sub(from.0).max(0) as u64);
        self.state.shelves.insert(id, RunningShelf { shelf, end: self.state.now + left });
    }

    /// An alarm whose cause has outlasted its shelf must be acknowledged anew.
    pub fn expire_shelves(&mut self, slots: &mut [f64]) {
        while let Some(id) = self.expired_shelf() {
            self.state.shelves.remove(&id);
            self.emit(self.shelving_event(id, "the shelving ran out".to_owned()));
            let state = &mut self.state.alarms[id.index()];
            state.is_unacknowledged |= state.is_tripped;
            self.settle_alarm(id, slots);
            self.tell_again(id);
        }
    }

    fn expired_shelf(&self) -> Option<AlarmId> {
        for (&id, running) in &self.state.shelves {
            if running.end <= self.state.now || running.shelf.until <= self.state.wall_time() {
                return Some(id);
            }
        }
        None
    }

    /// Nobody may have heard of it while it was shelved. Its escalation starts over from this message.
    fn tell_again(&mut self, id: AlarmId) {
        let time = self.state.wall_time();
        let state = &mut self.state.alarms[id.index()];
        if state.is_unacknowledged {
            state.restart_escalation(time);
            let cause = format!("{} (no longer shelved)", self.alarm_text(id));
            self.notify(id, AlarmNews::Raised { cause: &cause });
        }
    }

    fn shelving_event(&self, id: AlarmId, text: String) -> Event {
        let name = &self.app.alarms[id.index()].name;
        Event::new(self.state.wall_time(), EventKind::Shelving, name, text)
    }
}
