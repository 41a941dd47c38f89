//! When a remote point is written, when it is written again, and when it is known to have arrived.
//!
//! The runtime only says what a point should hold. It is these rules that turn that into writes.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use super::reporter::Reply;

/// How long a device that speaks unasked has to take up a value before it is sent again.
const RESEND_AFTER: Duration = Duration::from_secs(10);

/// The last write to a point that is read back at once.
///
/// The device may round the value. So it counts as lost only when a later reading differs from the
/// one just after the write.
#[derive(Clone, Copy, Default)]
pub struct PolledWrite {
    written: Option<f64>,
    read_back: Option<f64>,
}

/// The last write to a point that cannot be asked, and confirms a value only by announcing it.
#[derive(Clone, Copy, Default)]
pub struct FollowedWrite {
    sent: Option<(f64, Instant)>,
}

/// On the control thread: the points whose wanted value has changed since they were last heard of.
/// A shutdown waits for them, so that the safe values arrive.
#[derive(Default)]
pub struct UnconfirmedWrites(BTreeSet<usize>);

impl PolledWrite {
    /// Whether the device has yet to be given the `wanted` value.
    pub fn is_due(&self, wanted: f64) -> bool {
        self.written != Some(wanted)
    }

    /// Notes a write that the device has accepted, with the reading that followed it.
    pub fn note_write(&mut self, value: f64, reading: Reply<f64>) {
        self.written = Some(value);
        self.read_back = reading.ok();
    }

    /// Notes a reading that followed no write.
    pub fn note_reading(&mut self, reading: Reply<f64>) {
        if reading.ok() != self.read_back {
            self.written = None;
        }
    }
}

impl FollowedWrite {
    /// Whether the `wanted` value should be sent, given what was last `heard` of the point.
    pub fn is_due(&self, wanted: f64, heard: Option<Reply<f64>>) -> bool {
        let Some((sent, time)) = self.sent else { return true };
        if sent != wanted {
            return true;
        }
        heard != Some(Ok(wanted)) && time.elapsed() >= RESEND_AFTER
    }

    pub fn note_write(&mut self, value: f64) {
        self.sent = Some((value, Instant::now()));
    }
}

impl UnconfirmedWrites {
    /// Compares what is wanted of each point with what was wanted before.
    pub fn follow(&mut self, old: &[Option<f64>], new: &[Option<f64>]) {
        for (point, wanted) in new.iter().enumerate() {
            if wanted.is_none() {
                self.0.remove(&point);
            } else if old.get(point) != Some(wanted) {
                self.0.insert(point);
            }
        }
    }

    /// Any report of the point ends the wait, since a failure will not get better by waiting.
    pub fn confirm(&mut self, point: usize) {
        self.0.remove(&point);
    }

    /// For a bus whose port does not work.
    pub fn give_up(&mut self) {
        self.0.clear();
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}
