//! Dates and times as BACnet has them, which is on the local clock.

use bacnet_encoding::primitives::{encode_app_date, encode_app_time, encode_timestamp_choice};
use bacnet_types::primitives::{BACnetTimeStamp, Date, PropertyValue, Time};
use jiff::civil;
use jiff::tz::TimeZone;
use plantroom_core::time::WallTime;

use super::properties::constructed;

/// In any field: every one, or not known.
pub const ANY: u8 = 255;
pub const ANY_DATE: Date = Date { year: ANY, month: ANY, day: ANY, day_of_week: ANY };
const ANY_TIME: Time = Time { hour: ANY, minute: ANY, second: ANY, hundredths: ANY };
pub const FIRST_YEAR: i16 = 1900;

/// A year beyond BACnet's becomes the nearest that it has.
pub fn date(date: civil::Date) -> Date {
    Date {
        year: (date.year() - FIRST_YEAR).clamp(0, 254) as u8,
        month: date.month() as u8,
        day: date.day() as u8,
        day_of_week: date.weekday().to_monday_one_offset() as u8,
    }
}

/// For the seconds after midnight.
pub fn time_of_day(seconds: u32) -> Time {
    let [hour, minute, second] =
        [seconds / 3600, seconds / 60 % 60, seconds % 60].map(|part| part as u8);
    Time { hour, minute, second, hundredths: 0 }
}

/// With no moment, all is unspecified.
pub fn date_and_time(moment: Option<WallTime>, zone: &TimeZone) -> (Date, Time) {
    let Some(moment) = moment else { return (ANY_DATE, ANY_TIME) };
    let local = moment.local(zone);
    let time = Time {
        hour: local.hour() as u8,
        minute: local.minute() as u8,
        second: local.second() as u8,
        hundredths: (local.millisecond() / 10) as u8,
    };
    (date(local.date()), time)
}

pub fn date_time_value(moment: Option<WallTime>, zone: &TimeZone) -> PropertyValue {
    let (date, time) = date_and_time(moment, zone);
    constructed(|bytes| {
        encode_app_date(bytes, &date);
        encode_app_time(bytes, &time);
    })
}

pub fn stamp(moment: Option<WallTime>, zone: &TimeZone) -> BACnetTimeStamp {
    let (date, time) = date_and_time(moment, zone);
    BACnetTimeStamp::DateTime { date, time }
}

pub fn stamp_value(stamp: &BACnetTimeStamp) -> PropertyValue {
    constructed(|bytes| encode_timestamp_choice(bytes, stamp))
}

/// None unless it names one day.
pub fn civil_date(date: Date) -> Option<civil::Date> {
    civil::Date::new(date.actual_year()? as i16, date.month as i8, date.day as i8).ok()
}

/// None unless it names one time. Hundredths are left out.
pub fn seconds_of(time: Time) -> Option<u32> {
    let second = if time.second == ANY { 0 } else { time.second };
    if time.hour > 23 || time.minute > 59 || second > 59 {
        return None;
    }
    Some(u32::from(time.hour) * 3600 + u32::from(time.minute) * 60 + u32::from(second))
}

/// None unless the two name one moment.
pub fn moment_of(date: Date, time: Time, zone: &TimeZone) -> Option<WallTime> {
    let of_day = jiff::SignedDuration::from_secs(seconds_of(time)?.into());
    let local = civil_date(date)?.at(0, 0, 0, 0).checked_add(of_day).ok()?;
    let hundredths = if time.hundredths < 100 { time.hundredths } else { 0 };
    Some(WallTime(WallTime::of(local, zone)?.0 + i64::from(hundredths) * 10))
}
