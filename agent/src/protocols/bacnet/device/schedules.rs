//! A calendar as a Schedule object. Its weekly periods are the Weekly_Schedule, and `exceptions` has the rest.

use bacnet_encoding::constructed::{
    decode_daily_schedule, decode_exception_schedule, decode_weekly_schedule,
    encode_daily_schedule, encode_date_range, encode_special_event,
};
use bacnet_services::common::BACnetPropertyValue;
use bacnet_types::constructed::BACnetDateRange;
use bacnet_types::enums::PropertyIdentifier as Id;
use bacnet_types::primitives::PropertyValue::{Boolean, Enumerated, List, Unsigned};
use bacnet_types::primitives::StatusFlags;
use plantroom_core::app::{CalendarSettings, Holidays, WeeklyPeriod};

use super::catalog::Catalog;
use super::dates::ANY_DATE;
use super::day_spans::{Spans, Switch, spans_in, spans_of_weekday, time_values};
use super::exceptions::{dated_exceptions, dated_periods_for, exceptions, holiday_exceptions};
use super::holidays::{changed_holidays, of_holidays};
use super::objects::flags_value;
use super::properties::{PropertyList, constructed, empty_list, text};
use super::refusal::{ErrorReply, NO_SPACE, READ_ONLY, WRONG_TYPE};
use crate::links::{Details, ServedValue, Values};

const HOLIDAY_BIT: u8 = 1 << WeeklyPeriod::HOLIDAY;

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
            let week: Result<Vec<_>, _> =
                days.iter().map(|day| spans_in(day, Switch::On)).collect();
            replace_week(&mut calendar, &week?);
        }
        (Id::WEEKLY_SCHEDULE, Some(day @ 1..=7)) => {
            let (times, _) = decode_daily_schedule(&write.value, 0).map_err(|_| WRONG_TYPE)?;
            let mut week: Vec<_> = (0..7).map(|day| spans_of_weekday(&calendar, day)).collect();
            week[day as usize - 1] = spans_in(&times, Switch::On)?;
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
            calendar.dates = dated_periods_for(&events, &calendar, &details.holidays)?;
        }
        _ => return Err(READ_ONLY),
    }
    if calendar.week.len().max(calendar.dates.len()) > CalendarSettings::MAX_PERIODS {
        return Err(NO_SPACE);
    }
    Ok(calendar)
}

/// For the fuzzer: takes the bytes as each kind of value that can be written here.
pub fn decode_any(bytes: &[u8]) {
    let mut calendar = CalendarSettings::default();
    if let Ok(holidays) = changed_holidays(bytes, &Holidays::default()) {
        of_holidays(&Details { holidays, ..Details::default() });
    }
    if let Ok((times, _)) = decode_daily_schedule(bytes, 0) {
        replace_week(&mut calendar, &[spans_in(&times, Switch::On).unwrap_or_default()]);
    }
    let events = decode_exception_schedule(bytes).unwrap_or_default();
    for (from, to) in
        dated_periods_for(&events, &calendar, &Holidays::default()).unwrap_or_default()
    {
        dated_exceptions(from, to);
    }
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
