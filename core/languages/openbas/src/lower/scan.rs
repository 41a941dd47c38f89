//! The controller's pace. Timers, ramps and counters all count scans, and never read a clock for it.

use plantroom_base::time::Micros;

pub const PERIOD: Micros = Micros::millis(100);
pub const SCANS_PER_SECOND: f64 = 10.0;
pub const SCANS_PER_HOUR: f64 = 3600.0 * SCANS_PER_SECOND;
/// A square wave needs one scan to be on, and one to be off.
pub const FEWEST_SCANS_OF_WAVE: f64 = 2.0;
