//! The site's holidays as a Calendar object.

use bacnet_encoding::constructed::{decode_calendar_entry_list, encode_calendar_entry_list};
use bacnet_types::constructed::{BACnetCalendarEntry, BACnetDateRange};
use bacnet_types::enums::PropertyIdentifier as Id;
use bacnet_types::primitives::Date;
use bacnet_types::primitives::PropertyValue::Boolean;
use plantroom_core::app::{Holiday, HolidayDate, Holidays, SiteSetting};

use super::dates::{self, ANY, FIRST_YEAR};
use super::properties::{PropertyList, constructed};
use super::refusal::{ErrorReply, NO_SPACE, OUT_OF_RANGE, WRONG_TYPE};
use crate::links::Details;
use crate::wall_clock::wall_time;

pub const SUNDAY: u8 = 6;

pub fn of_holidays(details: &Details) -> PropertyList {
    let today = wall_time().local(&details.zone).date();
    let entries: Vec<_> = details.holidays.0.iter().flat_map(entries_of).collect();
    vec![
        (Id::PRESENT_VALUE, Boolean(details.holidays.on(today).is_some())),
        (Id::DATE_LIST, constructed(|bytes| encode_calendar_entry_list(bytes, &entries))),
    ]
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

/// BACnet has no range that comes every year, so such a one is given day by day.
pub fn entries_of(holiday: &Holiday) -> Vec<BACnetCalendarEntry> {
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
