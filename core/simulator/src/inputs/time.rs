//! The times of a table's rows: which order its dates have, which zone, and which of a repeated hour's two.

use jiff::Timestamp;
use jiff::civil::{DateTime, Time};
use jiff::tz::{AmbiguousOffset, TimeZone};
use plantroom_base::heading::{is_among, keyword};
use plantroom_base::number;
use plantroom_base::table::{Row, Table};
use plantroom_base::time::{Micros, WallTime};

use super::choices::{self, DateOrder, InputChoices};
use super::mistake::{InputError, InputWarning, Mistake};
use super::stamp::Stamp;

/// When a row applies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum When {
    /// Seconds from the table's start.
    After(u64),
    At(WallTime),
    /// A time of day, so many days after the start's.
    Clock {
        days: i32,
        time: Time,
    },
}

/// Reads the times of one table.
pub(super) struct TimeReader<'a> {
    pub table: &'a Table,
    /// Those that hold the time.
    pub columns: &'a [usize],
    pub choices: &'a InputChoices,
    pub project_zone: &'a TimeZone,
}

/// A row, and what its time cells say. It has no stamp where they hold seconds or a duration.
struct Stamped<'a> {
    row: &'a Row,
    text: String,
    stamp: Option<Stamp>,
}

impl<'a> TimeReader<'a> {
    /// The rows that hold readings, from the earliest on, each with its time.
    pub fn read(
        &self,
        warnings: &mut Vec<InputWarning>,
    ) -> Result<Vec<(&'a Row, When)>, InputError> {
        let mut rows: Vec<Stamped> = Vec::new();
        for row in &self.table.rows {
            rows.push(Stamped { row, text: self.text_of(row), stamp: None });
        }
        drop_units_and_totals(&mut rows, warnings);
        self.stamp(&mut rows)?;
        if runs_backwards(&rows) {
            rows.reverse();
            warnings.push(InputWarning::NewestFirst);
        }
        let zone = self.zone();
        let mut timed: Vec<(&Row, When)> = Vec::new();
        for (index, Stamped { row, text, stamp }) in rows.iter().enumerate() {
            let before = timed.last().map(|&(_, when)| when);
            let when = match *stamp {
                None => self.seconds(text).map(When::After),
                Some(Stamp::Exact(exact)) => Ok(When::At(whole_second(exact))),
                Some(Stamp::Clock(time)) => Ok(clock_after(before, time)),
                Some(Stamp::Local(local)) => {
                    let next = rows.get(index + 1).and_then(|next| next.stamp);
                    warn_of_skipped_time(&zone, local, row.line, warnings);
                    let moment = moment(&zone, local, before, next);
                    moment.map(When::At).ok_or_else(|| Mistake::NotATime { cell: text.clone() })
                }
            };
            let when = when.map_err(|mistake| mistake.on_line(row.line))?;
            if let (Some(When::At(earlier)), When::At(now)) = (before, when)
                && now < earlier
            {
                return Err(Mistake::BackInTime { cell: text.clone() }.on_line(row.line));
            }
            timed.push((row, when));
        }
        let share_a_moment =
            |pair: &&[(&Row, When); 2]| matches!(pair[0].1, When::At(_)) && pair[0].1 == pair[1].1;
        if let Some([_, (row, _)]) = timed.array_windows().find(share_a_moment) {
            warnings.push(InputWarning::SameTime { line: row.line });
        }
        Ok(timed)
    }

    /// The row's time cells as one text.
    fn text_of(&self, row: &Row) -> String {
        let cells: Vec<&str> = self.columns.iter().map(|&column| row.cell(column)).collect();
        let (date, clock) = cells.split_at(if cells.len() >= 3 { 3 } else { cells.len().min(1) });
        let date = date.join("-");
        match clock {
            [] => date,
            [hour] if hour.parse::<u8>().is_ok() => format!("{date} {hour}:00"),
            _ => format!("{date} {}", clock.join(":")).trim().to_owned(),
        }
    }

    /// Gives the rows their stamps, in the one order of dates that reads them all.
    fn stamp(&self, rows: &mut [Stamped]) -> Result<(), InputError> {
        // Under `t` they are seconds, however many.
        let is_plain = self.columns.iter().any(|&column| self.table.header.cell(column) == "t");
        let starts_with_digits =
            rows.first().is_some_and(|first| Stamp::read_digits(&first.text).is_some());
        // Under `Date` they are never seconds, though they may be a spreadsheet's count of days.
        let is_headed_date = self.columns.iter().any(|&column| {
            is_among(&keyword(self.table.header.cell(column)), "date datum data fecha datetime")
        });
        let digits_are_dates = !is_plain && (starts_with_digits || is_headed_date);
        let read = |text: &str, order| {
            let stamp = Stamp::read(text, order);
            if stamp.is_none() && digits_are_dates {
                return Stamp::read_digits(text);
            }
            stamp
        };
        let mut readings: Vec<Vec<Option<Stamp>>> = Vec::new();
        for order in self.orders(rows) {
            readings.push(rows.iter().map(|row| read(&row.text, order)).collect());
        }
        let count = |reading: &Vec<Option<Stamp>>| reading.iter().flatten().count();
        let most = readings.iter().map(count).max().unwrap_or_default();
        readings.retain(|reading| count(reading) == most);
        let Some((chosen, rivals)) = readings.split_first() else { return Ok(()) };
        for (index, row) in rows.iter_mut().enumerate() {
            row.stamp = chosen[index];
            if let Some(rival) = rivals.iter().find(|rival| rival[index] != row.stamp) {
                return Err(ambiguity(row, rival[index]).on_line(row.row.line));
            }
            if digits_are_dates && row.stamp.is_none() {
                return Err(Mistake::NotATime { cell: row.text.clone() }.on_line(row.row.line));
            }
        }
        Ok(())
    }

    /// The orders that the dates may have.
    fn orders(&self, rows: &[Stamped]) -> Vec<DateOrder> {
        if let Some(order) = self.choices.dates {
            return vec![order];
        }
        let mut orders = vec![DateOrder::DayMonthYear, DateOrder::MonthDayYear];
        // Where a date with points starts with its year, that has four digits.
        let date = rows.first().and_then(|first| first.text.split(' ').next());
        if !date.is_some_and(|date| date.contains('.')) {
            orders.push(DateOrder::YearMonthDay);
        }
        orders
    }

    fn zone(&self) -> TimeZone {
        let headed =
            self.columns.iter().find_map(|&column| zone_in(self.table.header.cell(column)));
        self.choices.zone.clone().or(headed).unwrap_or_else(|| self.project_zone.clone())
    }

    /// The cell holds seconds, or a duration like `90m`.
    fn seconds(&self, cell: &str) -> Result<u64, Mistake> {
        let seconds = if let Ok(duration) = Micros::parse(cell) {
            duration.as_seconds()
        } else if number::parse(cell).is_some() {
            self.table.parse_number(cell).map_err(Mistake::UnclearSeconds)?
        } else {
            return Err(Mistake::NotATime { cell: cell.to_owned() });
        };
        if seconds < 0.0 || seconds.fract() != 0.0 {
            return Err(Mistake::NotWholeSeconds { cell: cell.to_owned() });
        }
        Ok(seconds as u64)
    }
}

/// A logger writes units below its header and totals below its readings. Such rows have no digit for a time.
fn drop_units_and_totals(rows: &mut Vec<Stamped>, warnings: &mut Vec<InputWarning>) {
    let has_digit = |row: &Stamped| row.text.contains(|character: char| character.is_ascii_digit());
    let Some(first) = rows.iter().position(has_digit) else { return };
    let last = rows.iter().rposition(has_digit).unwrap_or(first);
    if Stamp::read_somehow(&rows[first].text).is_none() {
        return;
    }
    let mut dropped: Vec<_> = rows.drain(last + 1..).collect();
    dropped.splice(..0, rows.drain(..first));
    warnings.extend(dropped.iter().map(|row| InputWarning::UntimedRow { line: row.row.line }));
}

/// Some loggers put the newest row first.
fn runs_backwards(rows: &[Stamped]) -> bool {
    let mut forwards = 0;
    let mut backwards = 0;
    for [earlier, later] in rows.array_windows() {
        let order = match (earlier.stamp, later.stamp) {
            (Some(Stamp::Local(earlier)), Some(Stamp::Local(later))) => earlier.cmp(&later),
            (Some(Stamp::Exact(earlier)), Some(Stamp::Exact(later))) => earlier.cmp(&later),
            _ => return false,
        };
        forwards += usize::from(order.is_lt());
        backwards += usize::from(order.is_gt());
    }
    // A single step back may be the repeated hour.
    backwards > forwards.max(1)
}

fn ambiguity(row: &Stamped, rival: Option<Stamp>) -> Mistake {
    let cell = row.text.clone();
    let date = |stamp| match stamp {
        Some(Stamp::Local(local)) => Some(local.date()),
        Some(Stamp::Exact(exact)) => Some(TimeZone::UTC.to_datetime(exact).date()),
        _ => None,
    };
    match (date(row.stamp), date(rival)) {
        (Some(first), Some(second)) => Mistake::AmbiguousDate { cell, first, second },
        _ => Mistake::NotATime { cell },
    }
}

/// The fixed offset in a heading like `Time (UTC)` or `Date Time, GMT-07:00`.
fn zone_in(heading: &str) -> Option<TimeZone> {
    let heading = heading.to_lowercase();
    let heading = heading.trim_end_matches([')', ']']);
    let named = heading.find("utc").or(heading.find("gmt")).map(|at| &heading[at..]);
    let last_word = heading.rsplit([' ', '(', '[']).next();
    named.or(last_word).and_then(choices::offset).map(TimeZone::fixed)
}

/// In the hour that is repeated, a local time is its second moment once the rows have stepped back.
fn moment(
    zone: &TimeZone,
    local: DateTime,
    before: Option<When>,
    next: Option<Stamp>,
) -> Option<WallTime> {
    let first = whole_second(zone.to_ambiguous_timestamp(local).compatible().ok()?);
    let Some(When::At(before)) = before else { return Some(first) };
    // An hourly log has the same time twice, and then leaves the hour. Any other log may just repeat a row.
    let stays_in_the_hour = matches!(next, Some(Stamp::Local(next)) if is_repeated(zone, next));
    if is_repeated(zone, local) && (first < before || (first == before && !stays_in_the_hour)) {
        return zone.to_ambiguous_timestamp(local).later().ok().map(whole_second);
    }
    Some(first)
}

fn is_repeated(zone: &TimeZone, local: DateTime) -> bool {
    matches!(zone.to_ambiguous_timestamp(local).offset(), AmbiguousOffset::Fold { .. })
}

fn warn_of_skipped_time(
    zone: &TimeZone,
    local: DateTime,
    line: usize,
    warnings: &mut Vec<InputWarning>,
) {
    let is_skipped =
        matches!(zone.to_ambiguous_timestamp(local).offset(), AmbiguousOffset::Gap { .. });
    if is_skipped && !matches!(warnings.last(), Some(InputWarning::SkippedTime { .. })) {
        warnings.push(InputWarning::SkippedTime { line });
    }
}

/// A time of day that is half a day earlier than the one before is on the next day.
fn clock_after(before: Option<When>, time: Time) -> When {
    let days = match before {
        Some(When::Clock { days, time: earlier }) => {
            days + i32::from(earlier.duration_since(time).as_hours() >= 12)
        }
        _ => 0,
    };
    When::Clock { days, time }
}

fn whole_second(exact: Timestamp) -> WallTime {
    WallTime(exact.as_second() * 1000)
}
