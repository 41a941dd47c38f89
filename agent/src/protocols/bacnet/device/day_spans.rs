//! The times of one day, as a calendar has them and as BACnet lists them.

use std::ops::Range;

use bacnet_types::constructed::BACnetTimeValue;
use bacnet_types::primitives::PropertyValue::{Enumerated, Null};
use plantroom_core::app::{CalendarSettings, ExceptionSwitch, WeeklyPeriod};

use super::dates;
use super::refusal::{ErrorReply, OUT_OF_RANGE, WRONG_TYPE};
use crate::protocols::bacnet::present_value;

pub const DAY: u32 = 86_400;

/// Seconds of one day, in order and apart from each other.
pub type Spans = Vec<Range<u32>>;

/// With what runs on from the day before. Monday is 0.
pub fn spans_of_weekday(calendar: &CalendarSettings, day: u8) -> Spans {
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
fn joined(mut spans: Spans) -> Spans {
    spans.retain(|span| !span.is_empty());
    spans.sort_by_key(|span| span.start);
    let mut apart: Spans = Vec::new();
    for span in spans {
        match apart.last_mut() {
            Some(last) if span.start <= last.end => last.end = last.end.max(span.end),
            _ => apart.push(span),
        }
    }
    apart
}

pub fn time_values(spans: &[Range<u32>]) -> Vec<BACnetTimeValue> {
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

/// In the order of the day. Any number but 0 is on, and a null is neither.
pub fn switches_in(times: &[BACnetTimeValue]) -> Result<Vec<ExceptionSwitch>, ErrorReply> {
    let mut switches = Vec::new();
    for entry in times {
        let is_on = match entry.value {
            Null => None,
            _ => Some(present_value::to_number(&entry.value).ok_or(WRONG_TYPE)? != 0.0),
        };
        switches.push(ExceptionSwitch {
            at: dates::seconds_of(entry.time).ok_or(OUT_OF_RANGE)?,
            is_on,
        });
    }
    switches.sort_by_key(|switch| switch.at);
    Ok(switches)
}

/// When a day of the week is on. A null gives way to the default, which is off.
pub fn spans_in(times: &[BACnetTimeValue]) -> Result<Spans, ErrorReply> {
    let switches = switches_in(times)?;
    let mut spans = Vec::new();
    for (place, switch) in switches.iter().enumerate() {
        if switch.is_on == Some(true) {
            spans.push(switch.at..switches.get(place + 1).map_or(DAY, |next| next.at));
        }
    }
    Ok(joined(spans))
}
