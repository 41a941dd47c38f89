//! The time column of a table of inputs.

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use plantroom_base::number;
use plantroom_base::table::{Row, Table};
use plantroom_base::time::{Micros, WallTime};

use super::mistake::Mistake;

/// Which column of a header holds the time. An exact `t` wins, since `T` may be a temperature.
pub fn column(header: &Row) -> Option<usize> {
    if let Some(exact) = header.cells.iter().position(|cell| cell == "t") {
        return Some(exact);
    }
    ["t", "time", "timestamp"]
        .into_iter()
        .find_map(|name| header.cells.iter().position(|cell| cell.eq_ignore_ascii_case(name)))
}

/// The seconds from `start` that a cell stands for. It holds seconds, a duration like `90m`, or a date and time.
pub fn second(cell: &str, table: &Table, start: WallTime, zone: &TimeZone) -> Result<u64, Mistake> {
    let seconds = if let Some(moment) = moment(cell, zone) {
        if moment < start {
            return Err(Mistake::BeforeStart { cell: cell.to_owned(), start: start.local(zone) });
        }
        (moment.0 - start.0) as f64 / 1000.0
    } else if let Ok(duration) = Micros::parse(cell) {
        duration.as_seconds()
    } else if number::parse(cell).is_some() {
        table.parse_number(cell).map_err(Mistake::UnclearSeconds)?
    } else {
        return Err(Mistake::NotATime { cell: cell.to_owned() });
    };
    if seconds < 0.0 || seconds.fract() != 0.0 {
        return Err(Mistake::NotWholeSeconds { cell: cell.to_owned() });
    }
    Ok(seconds as u64)
}

/// A date and time with an offset, or else a local one.
fn moment(cell: &str, zone: &TimeZone) -> Option<WallTime> {
    if let Ok(timestamp) = cell.parse::<Timestamp>() {
        return Some(WallTime(timestamp.as_millisecond()));
    }
    // Eight digits in a row would pass for a date, but they are seconds.
    if !cell.contains('-') {
        return None;
    }
    WallTime::of(cell.parse::<DateTime>().ok()?, zone)
}
