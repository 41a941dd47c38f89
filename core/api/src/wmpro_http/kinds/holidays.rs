//! The weekday catalogue, which is the project's holidays of a single date. The others are not shown, and stay.

use jiff::civil::Date;
use plantroom_model::app::{Holiday, HolidayDate, Holidays, SiteSetting, SiteSettingId};

use crate::wmpro_http::cells::Cells;
use crate::wmpro_http::error::WriteError;
use crate::wmpro_http::numbers::system;
use crate::wmpro_http::parameters::Parameters;
use crate::wmpro_http::view::View;

const FORM: &str = "a date and a day from 1 to 7, like `2026-12-25 7`";

impl View<'_> {
    pub(super) fn holiday_values(&self) -> Cells {
        self.holidays().iter().filter_map(entry).collect()
    }

    fn holidays(&self) -> Vec<Holiday> {
        match self.target.runtime.site_setting(SiteSettingId::Holidays) {
            SiteSetting::Holidays(holidays) => holidays.0,
            _ => Vec::new(),
        }
    }
}

pub fn tidy(parameters: &mut Parameters) -> Result<(), WriteError> {
    if parameters.is_written(system::HOLIDAYS) {
        let entries = listed(parameters)?.iter().filter_map(entry).collect();
        parameters.put(system::HOLIDAYS, entries);
    }
    Ok(())
}

pub fn setting(parameters: &Parameters) -> Result<SiteSetting, WriteError> {
    let mut holidays = parameters.view.holidays();
    holidays.retain(|holiday| entry(holiday).is_none());
    holidays.extend(listed(parameters)?);
    holidays.sort();
    Ok(SiteSetting::Holidays(Holidays(holidays)))
}

/// Like `2026-12-25 7`.
fn entry(holiday: &Holiday) -> Option<String> {
    if holiday.last.is_some() {
        return None;
    }
    Some(format!(
        "{:04}-{:02}-{:02} {}",
        holiday.year?,
        holiday.month,
        holiday.day,
        holiday.weekday + 1
    ))
}

/// The manual's punctuation is lost, so anything may stand between the four numbers. Day 0 is an empty place.
fn listed(parameters: &Parameters) -> Result<Vec<Holiday>, WriteError> {
    let mut holidays = Vec::new();
    for cell in parameters.array(system::HOLIDAYS) {
        let groups = cell
            .split(|character: char| !character.is_ascii_digit())
            .filter(|group| !group.is_empty());
        let numbers: Vec<i16> = groups
            .map(str::parse)
            .collect::<Result<_, _>>()
            .map_err(|_| WriteError::MustBe(FORM))?;
        let (year, month, day, weekday) = match numbers[..] {
            [] if cell.is_empty() => continue,
            [0] | [_, _, _, 0] => continue,
            [year, month @ 1..=12, day @ 1..=31, weekday @ 1..=7] => {
                (year, month as i8, day as i8, weekday as u8)
            }
            _ => return Err(WriteError::MustBe(FORM)),
        };
        let date =
            HolidayDate::once(Date::new(year, month, day).map_err(|_| WriteError::MustBe(FORM))?);
        holidays.retain(|earlier: &Holiday| earlier.first() != date);
        holidays.push(Holiday::new(date, date, weekday - 1));
    }
    holidays.sort();
    Ok(holidays)
}
