//! The lines of a `backup.par`, like `RWE p902x1y0z0=21`. The letters before an address say who may change it.

use std::collections::BTreeMap;

use super::address::Address;
use super::error::{ParameterError, WriteError};
use super::item::Kind;
use super::skipped::Skipped;

/// Several times what a WMPro's whole bank takes.
const MAX_LINES: usize = 100_000;

/// One write, of a request or of a file.
#[derive(Clone, Copy)]
pub struct Line<'t> {
    /// From 1.
    pub number: usize,
    pub address: Address,
    pub text: &'t str,
}

#[derive(Default)]
pub struct Lines<'t> {
    pub sound: Vec<Line<'t>>,
    pub skipped: Vec<Skipped>,
    /// Whether a WMPro wrote them. A gateway marks every line `RW`.
    pub are_from_wmpro: bool,
}

impl Line<'_> {
    fn object_count(&self) -> usize {
        if self.address.object != 0 {
            return 1;
        }
        let listed = self.text.trim_end_matches(';').split(';').count();
        listed.min(Kind::of(self.address.number).count().max(1).into())
    }
}

impl<'t> Lines<'t> {
    pub fn parse(text: &'t str) -> Result<Self, ParameterError> {
        let mut lines = Self::default();
        for (number, line) in (1..).zip(text.lines()) {
            if number > MAX_LINES {
                return Err(ParameterError::TooManyLines { most: MAX_LINES });
            }
            let line = line.trim_start_matches('\u{feff}').trim();
            let is_remark = line.starts_with(['#', '%', ';']) || line.starts_with("//");
            if !line.is_empty() && !is_remark {
                lines.add(number, line);
            }
        }
        Ok(lines)
    }

    /// How many of the sound lines are left with an effect.
    pub fn count_applied(&self, skipped: &[Skipped]) -> usize {
        let mut lost = BTreeMap::<usize, usize>::new();
        for entry in skipped {
            let count = lost.entry(entry.line).or_default();
            *count = count.saturating_add(if entry.objects.is_empty() {
                usize::MAX
            } else {
                entry.objects.len()
            });
        }
        let is_applied =
            |line: &&Line| lost.get(&line.number).is_none_or(|&lost| lost < line.object_count());
        self.sound.iter().filter(is_applied).count()
    }

    fn add(&mut self, number: usize, line: &'t str) {
        let Some((before, text)) = line.split_once('=') else {
            return self.skipped.push(Skipped::unread(number, WriteError::Malformed));
        };
        let words: Vec<_> = before.split_whitespace().collect();
        let (last, marks) = words.split_last().unwrap_or((&"", &[]));
        let last = last.to_lowercase();
        let Some(address) = Address::parse(&last) else {
            return self.skipped.push(with_y(number, &last));
        };
        self.are_from_wmpro |= !matches!(marks, [] | ["RW"]);
        self.sound.push(Line { number, address, text: text.trim() });
    }
}

/// An address whose `y` is not 0 is sound on a WMPro, but none that is served has one.
fn with_y(line: usize, text: &str) -> Skipped {
    if let Some((start, rest)) = text.split_once('y')
        && let Some((y, z)) = rest.split_once('z')
        && y.parse::<u16>().is_ok()
        && let Some(address) = Address::parse(&format!("{start}y0z{z}"))
    {
        return Skipped::whole(line, address, Skipped::why_unserved(address.number));
    }
    Skipped::unread(line, WriteError::Malformed)
}
