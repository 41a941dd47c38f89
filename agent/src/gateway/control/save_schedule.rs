//! When the control thread stores the runtime's state of its own accord. A command's change is stored at once.

use plantroom_core::time::Micros;

use crate::store::PendingSave;

/// How often what programs change is stored. A save costs an SD card 25 KB or more, however little has changed.
const INTERVAL: Micros = Micros::seconds(300);
/// An alarm is stored at once, but one that chatters no more often than this.
const ALARM_INTERVAL: Micros = Micros::seconds(10);

pub struct SaveSchedule {
    next: Micros,
    /// The earliest time to which an alarm can bring the next save forward.
    earliest_for_alarm: Micros,
    /// The last scheduled save. No other follows until it is done, so saves do not pile up while the disk hangs.
    under_way: Option<PendingSave>,
}

impl SaveSchedule {
    pub fn new() -> Self {
        Self { next: INTERVAL, earliest_for_alarm: Micros::ZERO, under_way: None }
    }

    /// For when the clock starts again from zero.
    pub fn restart(&mut self) {
        self.next = INTERVAL;
        self.earliest_for_alarm = Micros::ZERO;
    }

    pub fn is_due(&mut self, now: Micros) -> bool {
        now >= self.next && self.under_way.as_mut().is_none_or(PendingSave::is_done)
    }

    /// Any save, whatever its cause, puts off the next scheduled one.
    pub fn note_any_save(&mut self, now: Micros) {
        self.next = now + INTERVAL;
    }

    pub fn note_scheduled_save(&mut self, now: Micros, save: PendingSave) {
        self.under_way = Some(save);
        self.earliest_for_alarm = now + ALARM_INTERVAL;
    }

    pub fn note_alarm_change(&mut self) {
        self.next = self.next.min(self.earliest_for_alarm);
    }
}
