//! A calendar as a Schedule object, and the holidays as a Calendar object.
//!
//! A calendar's weekly periods are the Weekly_Schedule. Its dated periods and the holidays are exceptions. A dated
//! period can only add time, so an exception that switches off cannot be written.

use std::ops::Range;

use bacnet_encoding::constructed::{
    decode_calendar_entry_list, decode_daily_schedule, decode_exception_schedule,
    decode_weekly_schedule, encode_calendar_entry_list, encode_daily_schedule, encode_date_range,
    encode_special_event,
};
use bacnet_services::common::BACnetPropertyValue;
use bacnet_types::constructed::{
    BACnetCalendarEntry, BACnetDateRange, BACnetSpecialEvent, BACnetTimeValue, SpecialEventPeriod,
};
use bacnet_types::enums::PropertyIdentifier as Id;
use bacnet_types::primitives::PropertyValue::{Boolean, Enumerated, List, Null, Unsigned};
use bacnet_types::primitives::{Date, StatusFlags};
use plantroom_core::app::{
    CalendarSettings, Holiday, HolidayDate, Holidays, SiteSetting, WeeklyPeriod,
};
use plantroom_core::time::{local_seconds, local_time};

use super::catalog::{Catalog, Kind};
use super::dates::{self, ANY, ANY_DATE, FIRST_YEAR};
use super::objects::flags_value;
use super::properties::{PropertyList, constructed, empty_list, text};
use super::refusal::{ErrorReply, NO_SPACE, OUT_OF_RANGE, READ_ONLY, WRONG_TYPE};
use crate::links::{Details, ServedValue, Values};
use crate::protocols::bacnet::present_value;
use crate::wall_clock::wall_time;

const DAY: u32 = 86_400;
const SUNDAY: u8 = 6;
const HOLIDAY_BIT: u8 = 1 << WeeklyPeriod::HOLIDAY;

/// The priorities of the exceptions, of which 1 is the highest.
const DATED_PERIOD: u64 = 8;
const HOLIDAY_AS_WEEKDAY: u64 = 15;
const ANY_HOLIDAY: u64 = 16;

/// The seconds of one day in which a calendar is on, in order and apart from each other.
type Spans = Vec<Range<u32>>;

pub fn of_schedule(
    served: &ServedValue,
    place: usize,
    values: &Values,
    catalog: &Catalog,
) -> PropertyList {
    let none = CalendarSettings::default();
    let calendar = values.details.calendars.get(&place).unwrap_or(&none);
    let week = (0..7).map(|day| time_values(&spans_of_weekday(calendar, day)));
    let exceptions = exceptions(calendar, &values.details.holidays, catalog);
    let always = BACnetDateRange { start_date: ANY_DATE, end_date: ANY_DATE };
    vec![
        (Id::PRESENT_VALUE, Enumerated((values.served[place].value != 0.0).into())),
        (Id::DESCRIPTION, text(&served.presentation.description)),
        (Id::EFFECTIVE_PERIOD, constructed(|bytes| encode_date_range(bytes, &always))),
        (
            Id::WEEKLY_SCHEDULE,
            List(week.map(|day| constructed(|bytes| encode_daily_schedule(bytes, &day))).collect()),
        ),
        (
            Id::EXCEPTION_SCHEDULE,
            List(
                exceptions
                    .iter()
                    .map(|event| constructed(|bytes| encode_special_event(bytes, event)))
                    .collect(),
            ),
        ),
        (Id::SCHEDULE_DEFAULT, Enumerated(0)),
        (Id::LIST_OF_OBJECT_PROPERTY_REFERENCES, empty_list()),
        (Id::PRIORITY_FOR_WRITING, Unsigned(16)),
        (Id::STATUS_FLAGS, flags_value(StatusFlags::empty())),
        (Id::RELIABILITY, Enumerated(0)),
        (Id::OUT_OF_SERVICE, Boolean(false)),
    ]
}

pub fn of_holidays(details: &Details) -> PropertyList {
    let today = wall_time().local(&details.zone).date();
    let entries: Vec<_> = details.holidays.0.iter().flat_map(entries_of).collect();
    vec![
        (Id::PRESENT_VALUE, Boolean(details.holidays.on(today).is_some())),
        (Id::DATE_LIST, constructed(|bytes| encode_calendar_entry_list(bytes, &entries))),
    ]
}

/// The calendar of the served value at `place`, as a write to its Schedule leaves it.
pub fn changed_calendar(
    write: &BACnetPropertyValue,
    place: usize,
    details: &Details,
    catalog: &Catalog,
) -> Result<CalendarSettings, ErrorReply> {
    let mut calendar = details.calendars.get(&place).ok_or(READ_ONLY)?.clone();
    match (write.property_identifier, write.property_array_index) {
        (Id::WEEKLY_SCHEDULE, None) => {
            let days = decode_weekly_schedule(&write.value).map_err(|_| WRONG_TYPE)?;
            let week: Result<Vec<_>, _> = days.iter().map(|day| spans_in(day)).collect();
            replace_week(&mut calendar, &week?);
        }
        (Id::WEEKLY_SCHEDULE, Some(day @ 1..=7)) => {
            let (times, _) = decode_daily_schedule(&write.value, 0).map_err(|_| WRONG_TYPE)?;
            let mut week: Vec<_> = (0..7).map(|day| spans_of_weekday(&calendar, day)).collect();
            week[day as usize - 1] = spans_in(&times)?;
            replace_week(&mut calendar, &week);
        }
        (Id::EXCEPTION_SCHEDULE, index) if index != Some(0) => {
            let mut events = decode_exception_schedule(&write.value).map_err(|_| WRONG_TYPE)?;
            if let Some(index) = index {
                let mut others = exceptions(&calendar, &details.holidays, catalog);
                others.remove(index as usize - 1);
                events.extend(others);
            }
            // Those of the holidays come back from a workstation that has read them, and are no dated periods.
            let of_holidays = holiday_exceptions(&calendar, &details.holidays, catalog);
            events.retain(|event| !of_holidays.contains(event));
            calendar.dates = dated_periods_in(&events)?;
        }
        _ => return Err(READ_ONLY),
    }
    if calendar.week.len().max(calendar.dates.len()) > CalendarSettings::MAX_PERIODS {
        return Err(NO_SPACE);
    }
    Ok(calendar)
}

/// The holidays of a Date_List. One that is new counts as a Sunday.
pub fn changed_holidays(list: &[u8], old: &Holidays) -> Result<Holidays, ErrorReply> {
    let given = decode_calendar_entry_list(list).map_err(|_| WRONG_TYPE)?;
    let mut holidays = Vec::new();
    let mut covered = Vec::new();
    for holiday in &old.0 {
        let own = entries_of(holiday);
        if own.iter().all(|entry| given.contains(entry)) {
            holidays.push(*holiday);
            covered.extend(own);
        }
    }
    for entry in given.iter().filter(|entry| !covered.contains(entry)) {
        let (first, last) = match entry {
            BACnetCalendarEntry::Date(date) => (holiday_date(*date)?, holiday_date(*date)?),
            BACnetCalendarEntry::DateRange(range) => {
                let [first, last] = [range.start_date, range.end_date].map(dates::civil_date);
                (
                    HolidayDate::once(first.ok_or(OUT_OF_RANGE)?),
                    HolidayDate::once(last.ok_or(OUT_OF_RANGE)?),
                )
            }
            BACnetCalendarEntry::WeekNDay(_) => return Err(OUT_OF_RANGE),
        };
        if !holidays.iter().any(|known| *known == Holiday::new(first, last, known.weekday)) {
            holidays.push(Holiday::new(first, last, SUNDAY));
        }
    }
    if holidays.len() > SiteSetting::MAX_HOLIDAYS {
        return Err(NO_SPACE);
    }
    holidays.sort();
    Ok(Holidays(holidays))
}

/// For the fuzzer: takes the bytes as each kind of value that can be written here.
pub fn decode_any(bytes: &[u8]) {
    let mut calendar = CalendarSettings::default();
    if let Ok(holidays) = changed_holidays(bytes, &Holidays::default()) {
        of_holidays(&Details { holidays, ..Details::default() });
    }
    if let Ok((times, _)) = decode_daily_schedule(bytes, 0) {
        replace_week(&mut calendar, &[spans_in(&times).unwrap_or_default()]);
    }
    let events = decode_exception_schedule(bytes).unwrap_or_default();
    for (from, to) in dated_periods_in(&events).unwrap_or_default() {
        dated_exceptions(from, to);
    }
}

/// With what runs on from the day before. Monday is 0.
fn spans_of_weekday(calendar: &CalendarSettings, day: u8) -> Spans {
    let mut spans = Vec::new();
    for period in &calendar.week {
        let runs_on = period.to <= period.from;
        if period.days & (1 << day) != 0 {
            spans.push(period.from..if runs_on { DAY } else { period.to });
        }
        if runs_on && day != WeeklyPeriod::HOLIDAY && period.days & (1 << ((day + 6) % 7)) != 0 {
            spans.push(0..period.to);
        }
    }
    joined(spans)
}

/// Sorts them, and makes one of those that touch.
fn joined<T: Ord + Copy>(mut spans: Vec<Range<T>>) -> Vec<Range<T>> {
    spans.retain(|span| !span.is_empty());
    spans.sort_by_key(|span| span.start);
    let mut apart: Vec<Range<T>> = Vec::new();
    for span in spans {
        match apart.last_mut() {
            Some(last) if span.start <= last.end => last.end = last.end.max(span.end),
            _ => apart.push(span),
        }
    }
    apart
}

fn time_values(spans: &[Range<u32>]) -> Vec<BACnetTimeValue> {
    let mut times = Vec::new();
    for span in spans {
        times.push(BACnetTimeValue { time: dates::time_of_day(span.start), value: Enumerated(1) });
        if span.end < DAY {
            times
                .push(BACnetTimeValue { time: dates::time_of_day(span.end), value: Enumerated(0) });
        }
    }
    times
}

/// Any number but 0 is on. A null gives way to the default, which is off.
fn spans_in(times: &[BACnetTimeValue]) -> Result<Spans, ErrorReply> {
    let mut switches = Vec::new();
    for entry in times {
        let is_on =
            entry.value != Null && present_value::to_number(&entry.value).ok_or(WRONG_TYPE)? != 0.0;
        switches.push((dates::seconds_of(entry.time).ok_or(OUT_OF_RANGE)?, is_on));
    }
    switches.sort();
    let mut spans = Vec::new();
    for (place, &(start, is_on)) in switches.iter().enumerate() {
        if is_on {
            spans.push(start..switches.get(place + 1).map_or(DAY, |(end, _)| *end));
        }
    }
    Ok(joined(spans))
}

/// The periods for holidays stay. Days with the same times share a period.
fn replace_week(calendar: &mut CalendarSettings, week: &[Spans]) {
    for period in &mut calendar.week {
        period.days &= HOLIDAY_BIT;
    }
    calendar.week.retain(|period| period.days != 0);
    for (day, spans) in week.iter().enumerate() {
        for span in spans {
            let same = calendar.week.iter_mut().find(|period| (period.from..period.to) == *span);
            match same {
                Some(period) => period.days |= 1 << day,
                None => calendar.week.push(WeeklyPeriod {
                    days: 1 << day,
                    from: span.start,
                    to: span.end,
                }),
            }
        }
    }
}

fn exceptions(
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

/// For a period in local seconds: its first day, its whole days and its last day. A null ends it, since the week may
/// have the calendar on after that.
fn dated_exceptions(from: i64, to: i64) -> Vec<BACnetSpecialEvent> {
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

/// One for all holidays, and one above it for each that counts as another day than Sunday.
fn holiday_exceptions(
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

/// In local seconds.
fn dated_periods_in(events: &[BACnetSpecialEvent]) -> Result<Vec<(i64, i64)>, ErrorReply> {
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
        let times = &event.list_of_time_values;
        if times.iter().any(|entry| present_value::to_number(&entry.value) == Some(0.0)) {
            return Err(OUT_OF_RANGE);
        }
        for span in spans_in(times)? {
            if span == (0..DAY) {
                periods.push(first..last + i64::from(DAY));
                continue;
            }
            for midnight in (first..=last).step_by(DAY as usize) {
                periods.push(midnight + i64::from(span.start)..midnight + i64::from(span.end));
                // A period that is cut at its midnights has up to three parts.
                if periods.len() > 3 * CalendarSettings::MAX_PERIODS {
                    return Err(NO_SPACE);
                }
            }
        }
    }
    Ok(joined(periods).into_iter().map(|period| (period.start, period.end)).collect())
}

/// BACnet has no range that comes every year, so such a one is given day by day.
fn entries_of(holiday: &Holiday) -> Vec<BACnetCalendarEntry> {
    let (Some(first), Some(last)) =
        (holiday.first().date(), holiday.last.unwrap_or(holiday.first()).date())
    else {
        return Vec::new();
    };
    if holiday.year.is_some() && first == last {
        return vec![BACnetCalendarEntry::Date(dates::date(first))];
    }
    if holiday.year.is_some() {
        let range = BACnetDateRange { start_date: dates::date(first), end_date: dates::date(last) };
        return vec![BACnetCalendarEntry::DateRange(range)];
    }
    let mut entries = Vec::new();
    let mut day = first;
    loop {
        entries.push(BACnetCalendarEntry::Date(Date {
            year: ANY,
            day_of_week: ANY,
            ..dates::date(day)
        }));
        if day == last {
            return entries;
        }
        // It stays within one year, so that a range over the new year comes round to its last day.
        day = if day == day.last_of_year() {
            day.first_of_year()
        } else {
            day.tomorrow().unwrap_or(last)
        };
    }
}

/// One day, of one year or of every year.
fn holiday_date(date: Date) -> Result<HolidayDate, ErrorReply> {
    let year = (date.year != ANY).then(|| FIRST_YEAR + i16::from(date.year));
    let holiday = HolidayDate { year, month: date.month as i8, day: date.day as i8 };
    if holiday.date().is_none() || (year.is_none() && date.day_of_week != ANY) {
        return Err(OUT_OF_RANGE);
    }
    Ok(holiday)
}
