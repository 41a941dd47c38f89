//! The times of day at which a script switches one of its values. The runtime tells which of them has come.

use serde::{Deserialize, Serialize};

use super::scheduled_values::ScheduledDays;

/// One time or one period, on some days. Times are whole minutes, in seconds after midnight on the local clock.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct TimetableEntry {
    pub days: ScheduledDays,
    pub from: u32,
    /// A period's end. It is on the next day unless it is later than `from`.
    pub to: Option<u32>,
}

/// What code asks of a timetable. The answer is an entry's place, counted from 1, or 0 for none.
///
/// The argument says how many minutes before the present one the code last asked, on the local clock. It is below 0
/// where the clock has gone back since.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum TimetableQuestion {
    /// The last entry whose time has come since then. The end of a period gives its place with a minus. Within one
    /// minute, the ends come first, and then the entries in their order.
    LastDue,
    /// The first period that has begun and has not ended. A clock that goes back does not bring one back.
    Running,
}
