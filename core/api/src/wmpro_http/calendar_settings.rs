//! A calendar's arrays, as the project file's lists of periods.
//!
//! A WMPro has a fixed number of periods, and one with no days or no length is not in use. Those are left out.

use plantroom_assist::edit::{Array, InlineTable, Value};
use plantroom_base::time::local_time;

use super::error::WriteError;
use super::numbers::calendar;
use super::parameters::{Parameters, read_number};

/// In the order of their bits, from the lowest.
const DAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

/// The key and the value of the list that the parameter `number` is a part of.
pub(super) fn periods(
    parameters: &Parameters,
    number: u16,
) -> Result<(&'static str, Value), WriteError> {
    let (key, periods) = match number {
        calendar::CYCLE..=calendar::CYCLE_LENGTHS => ("periodic", cycles(parameters)?),
        calendar::DATE_STARTS | calendar::DATE_ENDS => ("dates", dated_periods(parameters)?),
        calendar::WEEK_STARTS..=calendar::WEEK_DAYS => ("week", weekly_periods(parameters)?),
        _ => return Err(WriteError::ReadOnly),
    };
    Ok((key, Array::from_iter(periods).into()))
}

/// A WMPro has this for each period, and a project for the whole calendar. The first period decides, if there is one.
pub(super) fn keeps_holidays(parameters: &Parameters) -> Result<Option<bool>, WriteError> {
    let masks = parameters.array(calendar::WEEK_DAYS);
    let Some(first) = masks.first() else { return Ok(None) };
    Ok(Some(read_number(first)? >= f64::from(calendar::KEEPS_HOLIDAYS)))
}

fn cycles(parameters: &Parameters) -> Result<Vec<InlineTable>, WriteError> {
    let every = parameters.amount(calendar::CYCLE)?;
    let mut cycles = Vec::new();
    for [start, length] in rows(parameters, [calendar::CYCLE_STARTS, calendar::CYCLE_LENGTHS])? {
        if length > 0 {
            cycles.push(InlineTable::from_iter([
                ("every", format!("{every}s")),
                ("start", format!("{start}s")),
                ("length", format!("{length}s")),
            ]));
        }
    }
    Ok(cycles)
}

fn dated_periods(parameters: &Parameters) -> Result<Vec<InlineTable>, WriteError> {
    let mut periods = Vec::new();
    for [from, to] in rows(parameters, [calendar::DATE_STARTS, calendar::DATE_ENDS])? {
        if from != to {
            periods.push(InlineTable::from_iter([
                ("from", local_time(from).to_string()),
                ("to", local_time(to).to_string()),
            ]));
        }
    }
    Ok(periods)
}

fn weekly_periods(parameters: &Parameters) -> Result<Vec<InlineTable>, WriteError> {
    let columns = [calendar::WEEK_STARTS, calendar::WEEK_ENDS, calendar::WEEK_DAYS];
    let mut periods = Vec::new();
    for [from, to, mask] in rows(parameters, columns)? {
        let days = day_names(mask);
        if !days.is_empty() {
            periods.push(InlineTable::from_iter([
                ("days", days.join(",")),
                ("from", time_of_day(from)),
                ("to", time_of_day(to)),
            ]));
        }
    }
    Ok(periods)
}

/// The arrays of the parameters `numbers`, side by side: a row for each period.
fn rows<const N: usize>(
    parameters: &Parameters,
    numbers: [u16; N],
) -> Result<Vec<[i64; N]>, WriteError> {
    let columns = numbers.map(|number| parameters.array(number));
    let count = columns[0].len();
    if columns.iter().any(|column| column.len() != count) {
        return Err(WriteError::UnevenPeriods);
    }
    let mut rows = vec![[0; N]; count];
    for (index, row) in rows.iter_mut().enumerate() {
        for (cell, column) in row.iter_mut().zip(&columns) {
            *cell = read_number(&column[index])? as i64;
        }
    }
    Ok(rows)
}

fn day_names(mask: i64) -> Vec<&'static str> {
    let mut names = Vec::new();
    for (bit, name) in DAYS.into_iter().enumerate() {
        if mask & (1 << bit) != 0 {
            names.push(name);
        }
    }
    names
}

fn time_of_day(seconds: i64) -> String {
    format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}
