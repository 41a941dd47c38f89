//! A calendar as a Schedule object. Its weekly periods are the Weekly_Schedule, and `exceptions` has the rest.

use bacnet_encoding::constructed::{
    decode_daily_schedule, decode_exception_schedule, decode_weekly_schedule,
    encode_daily_schedule, encode_date_range, encode_special_event,
};
use bacnet_services::common::BACnetPropertyValue;
use bacnet_types::constructed::{BACnetDateRange, BACnetSpecialEvent};
use bacnet_types::enums::{ObjectType, PropertyIdentifier as Id};
use bacnet_types::primitives::PropertyValue::{Boolean, Enumerated, List, Unsigned};
use bacnet_types::primitives::{ObjectIdentifier, StatusFlags};
use plantroom_core::app::{CalendarSettings, Holidays, WeeklyPeriod};

use super::catalog::ONLY_INSTANCE;
use super::dates::ANY_DATE;
use super::day_spans::{Spans, spans_in, spans_of_weekday, time_values};
use super::exceptions::{SiteHolidays, exceptions, idle_event, replace_exceptions};
use super::holidays::{changed_holidays, of_holidays};
use super::objects::flags_value;
use super::properties::{PropertyList, constructed, text};
use super::refusal::{ErrorReply, NO_SPACE, READ_ONLY, WRONG_TYPE};
use crate::links::{Details, ServedValue, Values};
use crate::protocols::bacnet::present_value;

const HOLIDAY_BIT: u8 = 1 << WeeklyPeriod::HOLIDAY;

pub fn of_schedule(served: &ServedValue, place: usize, values: &Values) -> PropertyList {
    let none = CalendarSettings::default();
    let calendar = values.details.calendars.get(&place).unwrap_or(&none);
    let week = (0..7).map(|day| time_values(&spans_of_weekday(calendar, day)));
    let exceptions = site_holidays(&values.details)
        .map_or(Vec::new(), |holidays| exceptions(calendar, holidays));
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
        (Id::EXCEPTION_SCHEDULE, index) => {
            let holidays = site_holidays(details).ok_or(READ_ONLY)?;
            let events = changed_array(exceptions(&calendar, holidays), index, &write.value)?;
            replace_exceptions(&mut calendar, &events, holidays)?;
        }
        _ => return Err(READ_ONLY),
    }
    if calendar.is_too_long() {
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
        replace_week(&mut calendar, &[spans_in(&times).unwrap_or_default()]);
    }
    let events = decode_exception_schedule(bytes).unwrap_or_default();
    if let Some(holidays) = site_holidays(&Details::default())
        && replace_exceptions(&mut calendar, &events, holidays).is_ok()
    {
        exceptions(&calendar, holidays);
    }
}

fn site_holidays(details: &Details) -> Option<SiteHolidays<'_>> {
    let object = ObjectIdentifier::new(ObjectType::CALENDAR, ONLY_INSTANCE).ok()?;
    Some(SiteHolidays { days: &details.holidays, object })
}

/// The exceptions after a write of all of them, of their number, or of one that exists.
fn changed_array(
    mut events: Vec<BACnetSpecialEvent>,
    index: Option<u32>,
    value: &[u8],
) -> Result<Vec<BACnetSpecialEvent>, ErrorReply> {
    let given = || decode_exception_schedule(value).map_err(|_| WRONG_TYPE);
    match index {
        None => return given(),
        Some(0) => match present_value::decode(value) {
            Some(Unsigned(length))
                if length <= (events.len() + CalendarSettings::MAX_PERIODS) as u64 =>
            {
                events.resize(length as usize, idle_event());
            }
            Some(Unsigned(_)) => return Err(NO_SPACE),
            _ => return Err(WRONG_TYPE),
        },
        Some(index) => events[index as usize - 1] = given()?.pop().ok_or(WRONG_TYPE)?,
    }
    Ok(events)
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
