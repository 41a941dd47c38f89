//! Reads a schedule: its days, and then what happens at which time.

use plantroom_base::diagnostic::Code;

use super::Parser;
use super::fault::{Parsed, fault};
use crate::lexer::{EN_DASH, TokenKind};
use crate::syntax::{DAY_LETTERS, Days, Schedule, Target};
use crate::vendor_error::VendorError;

/// A schedule's date holds in every year, so 29 February is allowed.
const LEAP_YEAR: i16 = 2000;

impl Parser<'_, '_> {
    /// What follows `SCHEDULE`.
    pub(super) fn schedule(&mut self, target: Target) -> Parsed<Schedule> {
        let days = match self.expect(&["WEEK", "DAY"], VendorError(54))? {
            "WEEK" => self.weekdays()?,
            _ => self.date()?,
        };
        let mut schedule =
            Schedule { target, days, on: None, off: None, value: None, is_held: false };
        match self.expect(&["ON", "OFF", "VALUE"], VendorError(54))? {
            "ON" => {
                schedule.on = Some(self.time_of_day()?);
                if self.eat("OFF") {
                    schedule.off = Some(self.time_of_day()?);
                    schedule.is_held = self.eat("PERIOD");
                }
            }
            "OFF" => schedule.off = Some(self.time_of_day()?),
            _ => {
                let value = self.number("the value", VendorError(54))?.value;
                schedule.value = Some((value, self.time_of_day()?));
            }
        }
        Ok(schedule)
    }

    fn weekdays(&mut self) -> Parsed<Days> {
        let letters = self.braced("the days, like `{MTWTF---}`", VendorError(52))?;
        let Some(mask) = day_mask(&letters) else {
            let message = "write the days as in `{MTWTFSSH}`, with `-` for each that is left out";
            return fault(Code::WrongValue, self.previous(), message, VendorError(52));
        };
        Ok(Days::Week(mask))
    }

    fn date(&mut self) -> Parsed<Days> {
        let day = self.whole_number(1..=31, "the day", VendorError(53))?;
        self.expect(&["MONTH"], VendorError(54))?;
        let month = self.whole_number(1..=12, "the month", VendorError(53))?;
        if jiff::civil::Date::new(LEAP_YEAR, month.value as i8, day.value as i8).is_err() {
            let span = day.span.to(month.span);
            return fault(Code::OutOfRange, span, "there is no such date", VendorError(53));
        }
        Ok(Days::Date(month.value * 100 + day.value))
    }

    /// In minutes after midnight.
    fn time_of_day(&mut self) -> Parsed<u16> {
        let text = self.braced("a time like `{7:30}`", VendorError(57))?;
        if let Some((hour, minute)) = text.split_once(':')
            && let Ok(hour @ 0..24) = hour.parse::<u16>()
            && let Ok(minute @ 0..60) = minute.parse::<u16>()
        {
            return Ok(hour * 60 + minute);
        }
        let message = "a time is from `{0:00}` to `{23:59}`";
        fault(Code::WrongValue, self.previous(), message, VendorError(59))
    }

    /// What stands between two braces.
    fn braced(&mut self, what: &str, error: VendorError) -> Parsed<String> {
        if let Some(token) = self.peek()
            && token.kind == TokenKind::Braced
            && let Some(inner) = token.text[1..].strip_suffix('}')
        {
            self.position += 1;
            return Ok(inner.trim().replace(EN_DASH, "-"));
        }
        Err(self.expected(what, error))
    }
}

/// None unless each place has its own day's letter or a `-`.
fn day_mask(letters: &str) -> Option<u8> {
    if letters.len() != DAY_LETTERS.len() {
        return None;
    }
    let mut mask = 0;
    for (bit, (given, letter)) in letters.chars().zip(DAY_LETTERS.chars()).enumerate() {
        if given.eq_ignore_ascii_case(&letter) {
            mask |= 1 << bit;
        } else if given != '-' {
            return None;
        }
    }
    Some(mask)
}
