//! Booking days as holidays, and freeing them.

use jiff::civil::Date;
use plantroom_model::app::{Holiday, HolidayDate, Holidays};

/// How often a booked day comes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recurrence {
    Once,
    EveryYear,
}

/// Books the days from one end to the other, in either order. It takes the place of the entries that lie within it.
pub fn book(holidays: &mut Holidays, ends: [Date; 2], recurrence: Recurrence, weekday: u8) {
    let [first, last] = [ends[0].min(ends[1]), ends[0].max(ends[1])];
    let date = match recurrence {
        Recurrence::Once => HolidayDate::once,
        Recurrence::EveryYear => HolidayDate::every_year,
    };
    let new = Holiday::new(date(first), date(last), weekday);
    holidays.0.retain(|old| !lies_within(old, &new));
    holidays.0.push(new);
    holidays.0.sort();
}

/// Makes `date` an ordinary day. A range that covers it is cut there.
pub fn free(holidays: &mut Holidays, date: Date) {
    let covering: Vec<_> = holidays.0.extract_if(.., |holiday| holiday.covers(date)).collect();
    for holiday in covering {
        let first = holiday.first();
        let last = holiday.last.unwrap_or(first);
        let freed = first.like(date);
        let Some(day) = freed.date() else { continue };
        if freed != first
            && let Ok(before) = day.yesterday()
        {
            holidays.0.push(Holiday::new(first, first.like(before), holiday.weekday));
        }
        if freed != last
            && let Ok(after) = day.tomorrow()
        {
            holidays.0.push(Holiday::new(first.like(after), last, holiday.weekday));
        }
    }
    holidays.0.sort();
}

/// Only one that comes as often as `outer` can lie within it.
fn lies_within(inner: &Holiday, outer: &Holiday) -> bool {
    let first = inner.first();
    let last = inner.last.unwrap_or(first);
    let is_covered = |end: HolidayDate| end.date().is_some_and(|date| outer.covers(date));
    let is_alike = inner.year.is_some() == outer.year.is_some();
    is_alike && first <= last && is_covered(first) && is_covered(last)
}
