//! A calendar's dated periods and the holidays, as a Schedule's exceptions.
//!
//! A dated period can only add time. So an exception may say "off" only where the calendar is off anyway.

use std::ops::Range;

use bacnet_types::constructed::{
    BACnetCalendarEntry, BACnetDateRange, BACnetSpecialEvent, BACnetTimeValue, SpecialEventPeriod,
};
use bacnet_types::primitives::PropertyValue::{Enumerated, Null};
use plantroom_core::app::{CalendarSettings, Holidays, WeeklyPeriod};
use plantroom_core::time::{local_seconds, local_time};

use super::catalog::{Catalog, Kind};
use super::dates;
use super::day_spans::{DAY, Switch, joined, spans_in, spans_of_weekday, time_values};
use super::holidays::{SUNDAY, entries_of};
use super::refusal::{ErrorReply, NO_SPACE, OUT_OF_RANGE};

/// The priorities of the exceptions, of which 1 is the highest.
const DATED_PERIOD: u64 = 8;
const HOLIDAY_AS_WEEKDAY: u64 = 15;
const ANY_HOLIDAY: u64 = 16;
/// A period that is cut at its midnights has up to three parts.
const MAX_PARTS: usize = 3 * CalendarSettings::MAX_PERIODS;

pub fn exceptions(
    calendar: &CalendarSettings,
    holidays: &Holidays,
    catalog: &Catalog,
) -> Vec<BACnetSpecialEvent> {
    let mut events = Vec::new();
    for &(from, to) in &calendar.dates {
        events.extend(dated_exceptions(from, to));
    }
    events.extend(holiday_exceptions(calendar, holidays, catalog));
    events
}

/// One for all holidays, and one above it for each that counts as another day than Sunday.
pub fn holiday_exceptions(
    calendar: &CalendarSettings,
    holidays: &Holidays,
    catalog: &Catalog,
) -> Vec<BACnetSpecialEvent> {
    let Some(all) = catalog.first_of(Kind::Holidays).filter(|_| calendar.keeps_holidays) else {
        return Vec::new();
    };
    let event = |period, day, event_priority| {
        let spans = spans_of_weekday(calendar, day);
        let mut list_of_time_values = time_values(&spans);
        // Until its first time, an exception would leave the day to the week.
        if spans.first().is_none_or(|span| span.start > 0) {
            list_of_time_values
                .insert(0, BACnetTimeValue { time: dates::time_of_day(0), value: Enumerated(0) });
        }
        BACnetSpecialEvent { period, list_of_time_values, event_priority }
    };
    let all = SpecialEventPeriod::CalendarReference(all);
    if calendar.has_holiday_periods() {
        return vec![event(all, WeeklyPeriod::HOLIDAY, ANY_HOLIDAY)];
    }
    let mut events = vec![event(all, SUNDAY, ANY_HOLIDAY)];
    for holiday in holidays.0.iter().filter(|holiday| holiday.weekday != SUNDAY) {
        for entry in entries_of(holiday) {
            events.push(event(
                SpecialEventPeriod::CalendarEntry(entry),
                holiday.weekday % 7,
                HOLIDAY_AS_WEEKDAY,
            ));
        }
    }
    events
}

/// The dated periods, in local seconds, that make the calendar do what the `events` say.
pub fn dated_periods_for(
    events: &[BACnetSpecialEvent],
    calendar: &CalendarSettings,
    holidays: &Holidays,
) -> Result<Vec<(i64, i64)>, ErrorReply> {
    let on = joined(periods_in(events, Switch::On)?);
    for off in periods_in(events, Switch::Off)? {
        if on.iter().any(|on| overlap(on, &off)) || may_be_on_in(&off, calendar, holidays) {
            return Err(OUT_OF_RANGE);
        }
    }
    Ok(on.into_iter().map(|period| (period.start, period.end)).collect())
}

/// For a period in local seconds: its first day, its whole days and its last day. A null ends it, since the week may
/// have the calendar on after that.
pub fn dated_exceptions(from: i64, to: i64) -> Vec<BACnetSpecialEvent> {
    let day = i64::from(DAY);
    let mut events = Vec::new();
    let mut start = from;
    while start < to {
        let midnight = start - start.rem_euclid(day);
        let whole_days = if start == midnight { (to - start) / day } else { 0 };
        let end = if whole_days > 0 { start + whole_days * day } else { to.min(midnight + day) };
        let [start_date, end_date] =
            [start, end - 1].map(|second| dates::date(local_time(second).date()));
        let entry = match whole_days {
            0 | 1 => BACnetCalendarEntry::Date(start_date),
            _ => BACnetCalendarEntry::DateRange(BACnetDateRange { start_date, end_date }),
        };
        let on = (start - midnight) as u32..(end - midnight).min(day) as u32;
        let mut list_of_time_values = time_values(std::slice::from_ref(&on));
        if let Some(off) = list_of_time_values.get_mut(1) {
            off.value = Null;
        }
        let period = SpecialEventPeriod::CalendarEntry(entry);
        events.push(BACnetSpecialEvent {
            period,
            list_of_time_values,
            event_priority: DATED_PERIOD,
        });
        start = end;
    }
    events
}

/// In local seconds.
fn periods_in(
    events: &[BACnetSpecialEvent],
    wanted: Switch,
) -> Result<Vec<Range<i64>>, ErrorReply> {
    let midnight_of = |date| Some(local_seconds(dates::civil_date(date)?.at(0, 0, 0, 0)));
    let mut periods = Vec::new();
    for event in events {
        let (first, last) = match &event.period {
            SpecialEventPeriod::CalendarEntry(BACnetCalendarEntry::Date(date)) => (*date, *date),
            SpecialEventPeriod::CalendarEntry(BACnetCalendarEntry::DateRange(range)) => {
                (range.start_date, range.end_date)
            }
            _ => return Err(OUT_OF_RANGE),
        };
        let first = midnight_of(first).ok_or(OUT_OF_RANGE)?;
        let last = midnight_of(last).filter(|&last| last >= first).ok_or(OUT_OF_RANGE)?;
        for span in spans_in(&event.list_of_time_values, wanted)? {
            if span == (0..DAY) && wanted == Switch::On {
                periods.push(first..last + i64::from(DAY));
                continue;
            }
            for midnight in (first..=last).step_by(DAY as usize) {
                periods.push(midnight + i64::from(span.start)..midnight + i64::from(span.end));
                if periods.len() > MAX_PARTS {
                    return Err(NO_SPACE);
                }
            }
        }
    }
    Ok(periods)
}

/// For a period within one day, and apart from the calendar's dated periods.
fn may_be_on_in(period: &Range<i64>, calendar: &CalendarSettings, holidays: &Holidays) -> bool {
    let others = CalendarSettings {
        week: Vec::new(),
        dates: Vec::new(),
        keeps_holidays: false,
        ..calendar.clone()
    };
    if others != CalendarSettings::default() {
        return true;
    }
    let date = local_time(period.start).date();
    let day = match holidays.weekday(date).filter(|_| calendar.keeps_holidays) {
        Some(_) if calendar.has_holiday_periods() => WeeklyPeriod::HOLIDAY,
        Some(weekday) => weekday % 7,
        None => date.weekday().to_monday_zero_offset() as u8,
    };
    let midnight = local_seconds(date.at(0, 0, 0, 0));
    let of_day = (period.start - midnight) as u32..(period.end - midnight) as u32;
    spans_of_weekday(calendar, day).iter().any(|span| overlap(span, &of_day))
}

fn overlap<T: Ord>(one: &Range<T>, other: &Range<T>) -> bool {
    one.start < other.end && other.start < one.end
}
