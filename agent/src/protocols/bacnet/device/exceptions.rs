//! A Schedule's exceptions: the calendar's own, and after them its dated periods, its yearly periods and the holidays.
//!
//! Those last three have the lowest priority, since the calendar's own exceptions go before them.

use bacnet_types::constructed::{
    BACnetCalendarEntry as Entry, BACnetDateRange, BACnetSpecialEvent, BACnetTimeValue,
    BACnetWeekNDay, SpecialEventPeriod as Period,
};
use bacnet_types::primitives::PropertyValue::{Enumerated, Null};
use bacnet_types::primitives::{Date, ObjectIdentifier};
use plantroom_core::app::{
    CalendarException, CalendarSettings, DatePart, ExceptionDays, ExceptionSwitch, HolidayDate,
    Holidays, WeeklyPeriod, YearlyPeriod,
};
use plantroom_core::time::{local_seconds, local_time};

use super::dates::{self, ANY, ANY_DATE, FIRST_YEAR};
use super::day_spans::{DAY, spans_of_weekday, switches_in, time_values};
use super::holidays::{SUNDAY, entries_of};
use super::refusal::{ErrorReply, OUT_OF_RANGE};

const LOWEST: u64 = CalendarException::LOWEST_PRIORITY as u64;

/// What BACnet's numbers beyond the ordinary stand for: in a month, in a day, and in a week of the month.
const MONTHS: [(u8, DatePart); 3] =
    [(ANY, DatePart::Any), (13, DatePart::Odd), (14, DatePart::Even)];
const DAYS: [(u8, DatePart); 4] =
    [(ANY, DatePart::Any), (32, DatePart::Last), (33, DatePart::Odd), (34, DatePart::Even)];
const LAST_WEEK: u8 = 6;

/// The site's holidays, and the Calendar object that lists them.
#[derive(Clone, Copy)]
pub struct SiteHolidays<'a> {
    pub days: &'a Holidays,
    pub object: ObjectIdentifier,
}

pub fn exceptions(calendar: &CalendarSettings, holidays: SiteHolidays) -> Vec<BACnetSpecialEvent> {
    let mut events: Vec<_> =
        calendar.exceptions.iter().map(|own| event_of(own, holidays)).collect();
    events.extend(calendar.dates.iter().flat_map(|&(from, to)| dated_events(from, to)));
    events.extend(calendar.yearly.iter().flat_map(yearly_events));
    events.extend(holiday_events(calendar, holidays));
    events
}

/// Makes the calendar do what the `events` say. A period whose events all come back stays a period.
pub fn replace_exceptions(
    calendar: &mut CalendarSettings,
    events: &[BACnetSpecialEvent],
    holidays: SiteHolidays,
) -> Result<(), ErrorReply> {
    let of_holidays = holiday_events(calendar, holidays);
    let mut accounted_for = Vec::new();
    let mut stays = |own: Vec<BACnetSpecialEvent>| {
        let is_whole = own.iter().all(|event| events.contains(event));
        if is_whole {
            accounted_for.extend(own);
        }
        is_whole
    };
    calendar.dates.retain(|&(from, to)| stays(dated_events(from, to)));
    calendar.yearly.retain(|period| stays(yearly_events(period)));
    calendar.keeps_holidays &= stays(of_holidays);
    calendar.exceptions.clear();
    for event in events.iter().filter(|event| !accounted_for.contains(event)) {
        calendar.exceptions.push(exception_of(event, holidays).ok_or(OUT_OF_RANGE)?);
    }
    Ok(())
}

/// What an array is filled up with.
pub fn idle_event() -> BACnetSpecialEvent {
    lowest(Period::CalendarEntry(Entry::Date(ANY_DATE)), Vec::new())
}

fn event_of(exception: &CalendarException, holidays: SiteHolidays) -> BACnetSpecialEvent {
    let time_value = |switch: &ExceptionSwitch| BACnetTimeValue {
        time: dates::time_of_day(switch.at),
        value: switch.is_on.map_or(Null, |is_on| Enumerated(is_on.into())),
    };
    BACnetSpecialEvent {
        period: period_of(exception.days, holidays),
        list_of_time_values: exception.switches.iter().map(time_value).collect(),
        event_priority: exception.priority.into(),
    }
}

fn exception_of(event: &BACnetSpecialEvent, holidays: SiteHolidays) -> Option<CalendarException> {
    let exception = CalendarException {
        days: days_of(&event.period, holidays)?,
        priority: event.event_priority.try_into().ok()?,
        switches: switches_in(&event.list_of_time_values).ok()?,
    };
    exception.is_sound().then_some(exception)
}

fn period_of(days: ExceptionDays, holidays: SiteHolidays) -> Period {
    let entry = match days {
        ExceptionDays::Holidays => return Period::CalendarReference(holidays.object),
        ExceptionDays::Range { first, last } => {
            let [start_date, end_date] = [first, last]
                .map(|end| end.and_then(HolidayDate::date).map_or(ANY_DATE, dates::date));
            Entry::DateRange(BACnetDateRange { start_date, end_date })
        }
        ExceptionDays::Pattern { year, month, day, weekday } => {
            let month = number_of(month, &MONTHS);
            let day_of_week = weekday.map_or(ANY, |weekday| weekday + 1);
            let in_week = |week_of_month| {
                Entry::WeekNDay(BACnetWeekNDay { month, week_of_month, day_of_week })
            };
            match day {
                DatePart::Week(week) => in_week(week as u8),
                DatePart::LastWeek => in_week(LAST_WEEK),
                _ => {
                    let year = year.map_or(ANY, |year| (year - FIRST_YEAR).clamp(0, 254) as u8);
                    let date = Date { year, month, day: number_of(day, &DAYS), day_of_week };
                    // One certain day is sent with its weekday.
                    let certain = if weekday.is_none() { dates::civil_date(date) } else { None };
                    Entry::Date(certain.map_or(date, dates::date))
                }
            }
        }
    };
    Period::CalendarEntry(entry)
}

fn days_of(period: &Period, holidays: SiteHolidays) -> Option<ExceptionDays> {
    let weekday_of = |number: u8| (number != ANY).then(|| number.wrapping_sub(1));
    let end_of = |date: Date| match dates::civil_date(date) {
        Some(date) => Some(Some(HolidayDate::once(date))),
        None => date.is_unspecified().then_some(None),
    };
    Some(match period {
        Period::CalendarReference(object) if *object == holidays.object => ExceptionDays::Holidays,
        Period::CalendarReference(_) => return None,
        Period::CalendarEntry(Entry::DateRange(range)) => {
            ExceptionDays::Range { first: end_of(range.start_date)?, last: end_of(range.end_date)? }
        }
        Period::CalendarEntry(Entry::Date(date)) => ExceptionDays::Pattern {
            year: (date.year != ANY).then(|| FIRST_YEAR + i16::from(date.year)),
            month: part_of(date.month, &MONTHS),
            day: part_of(date.day, &DAYS),
            weekday: match dates::civil_date(*date) {
                Some(_) => None,
                None => weekday_of(date.day_of_week),
            },
        },
        Period::CalendarEntry(Entry::WeekNDay(week)) => ExceptionDays::Pattern {
            year: None,
            month: part_of(week.month, &MONTHS),
            day: match week.week_of_month {
                ANY => DatePart::Any,
                LAST_WEEK => DatePart::LastWeek,
                number => DatePart::Week(number as i8),
            },
            weekday: weekday_of(week.day_of_week),
        },
    })
}

fn number_of(part: DatePart, special: &[(u8, DatePart)]) -> u8 {
    match part {
        DatePart::Number(number) => number as u8,
        _ => special.iter().find(|(_, known)| *known == part).map_or(ANY, |(number, _)| *number),
    }
}

fn part_of(number: u8, special: &[(u8, DatePart)]) -> DatePart {
    special
        .iter()
        .find(|(known, _)| *known == number)
        .map_or(DatePart::Number(number as i8), |(_, part)| *part)
}

/// For a period in local seconds: its first day, its whole days and its last day. A null ends it, since the week may
/// have the calendar on after that.
fn dated_events(from: i64, to: i64) -> Vec<BACnetSpecialEvent> {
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
            0 | 1 => Entry::Date(start_date),
            _ => Entry::DateRange(BACnetDateRange { start_date, end_date }),
        };
        let on = (start - midnight) as u32..(end - midnight).min(day) as u32;
        let mut times = time_values(std::slice::from_ref(&on));
        if let Some(off) = times.get_mut(1) {
            off.value = Null;
        }
        events.push(lowest(Period::CalendarEntry(entry), times));
        start = end;
    }
    events
}

/// Those of the same period in a leap year, with the year taken out.
fn yearly_events(period: &YearlyPeriod) -> Vec<BACnetSpecialEvent> {
    let Some(date) =
        (HolidayDate { year: None, month: period.date.month, day: period.date.day }).date()
    else {
        return Vec::new();
    };
    let midnight = local_seconds(date.at(0, 0, 0, 0));
    let to = if period.to > period.from { period.to } else { period.to + DAY };
    let mut events = dated_events(midnight + i64::from(period.from), midnight + i64::from(to));
    for event in &mut events {
        if let Period::CalendarEntry(Entry::Date(date)) = &mut event.period {
            *date = Date { year: ANY, day_of_week: ANY, ..*date };
        }
    }
    events
}

/// One for each holiday that counts as another day than Sunday, and then one for all holidays.
fn holiday_events(calendar: &CalendarSettings, holidays: SiteHolidays) -> Vec<BACnetSpecialEvent> {
    if !calendar.keeps_holidays {
        return Vec::new();
    }
    let event = |period, day| {
        let spans = spans_of_weekday(calendar, day);
        let mut times = time_values(&spans);
        // Until its first time, an exception would leave the day to the week.
        if spans.first().is_none_or(|span| span.start > 0) {
            times.insert(0, BACnetTimeValue { time: dates::time_of_day(0), value: Enumerated(0) });
        }
        lowest(period, times)
    };
    let all = Period::CalendarReference(holidays.object);
    if calendar.has_holiday_periods() {
        return vec![event(all, WeeklyPeriod::HOLIDAY)];
    }
    let mut events = Vec::new();
    for holiday in holidays.days.0.iter().filter(|holiday| holiday.weekday != SUNDAY) {
        for entry in entries_of(holiday) {
            events.push(event(Period::CalendarEntry(entry), holiday.weekday % 7));
        }
    }
    events.push(event(all, SUNDAY));
    events
}

fn lowest(period: Period, list_of_time_values: Vec<BACnetTimeValue>) -> BACnetSpecialEvent {
    BACnetSpecialEvent { period, list_of_time_values, event_priority: LOWEST }
}
