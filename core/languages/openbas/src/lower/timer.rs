//! A timer that counts down, and the code that works it.

use plantroom_frontend::ir::{Script, Term};
use plantroom_model::app::ChannelId;
use plantroom_vm::{Binary, Slot};

/// One of the controller's, or one that a block has for itself.
#[derive(Clone)]
pub struct Timer {
    /// What is left, in its own unit. It is written through the channel, and read from `left`.
    pub channel: ChannelId,
    pub left: Slot,
    /// What it is filled with.
    pub time: Term,
    pub scans_per_unit: f64,
    pub is_running: Slot,
    /// The scans since it last counted.
    pub scans: Slot,
}

impl Timer {
    /// Fills it, and stops it.
    pub fn load(&self, script: &mut Script) {
        script.put(self.channel, self.time.clone());
        script.set(self.scans, 0.0);
        script.set(self.is_running, 0.0);
    }

    /// Lets it count until it is loaded again.
    pub fn run(&self, script: &mut Script) {
        script.set(self.is_running, 1.0);
    }

    pub fn has_ended(&self) -> Term {
        !Term::from(self.left)
    }

    /// Counts one scan, if it runs and has time left.
    pub fn count_down(&self, script: &mut Script) {
        script.when(self.is_running, |script| {
            script.when(self.left, |script| self.count_scan(script));
        });
    }

    fn count_scan(&self, script: &mut Script) {
        script.set(self.scans, Term::from(self.scans) + 1.0);
        let is_unit_over = Term::from(self.scans).with(Binary::GreaterOrEqual, self.scans_per_unit);
        script.when(is_unit_over, |script| {
            script.set(self.scans, 0.0);
            script.put(self.channel, (Term::from(self.left) - 1.0).with(Binary::Max, 0.0));
        });
    }
}
