//! What could not be written, and the two ways of listing it: by line for a tool, and by cause for a person.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::address::Address;
use super::error::WriteError;

/// A line that was not applied, or not to all the objects of its list.
#[derive(Clone, Debug)]
pub struct Skipped {
    /// From 1.
    pub line: usize,
    /// None for a line that cannot be read.
    pub address: Option<Address>,
    /// The numbers of the objects that were left out. With none, that is all that the line names.
    pub objects: Vec<u16>,
    pub reason: WriteError,
}

/// All that was left out for one reason.
#[derive(Clone, Debug, PartialEq)]
pub struct LeftOut {
    /// Like `4, 9-12`.
    pub lines: String,
    /// Like `p505 x1-8, p506 x1-8`.
    pub parameters: String,
    pub reason: String,
    /// Whether the plant loses nothing by it, as with a reading or an object that is not in use.
    pub is_harmless: bool,
}

impl Skipped {
    pub(super) fn unread(line: usize, reason: WriteError) -> Self {
        Self { line, address: None, objects: Vec::new(), reason }
    }

    pub(super) fn whole(line: usize, address: Address, reason: WriteError) -> Self {
        Self { line, address: Some(address), objects: Vec::new(), reason }
    }

    pub(super) fn why_unserved(number: u16) -> WriteError {
        match number {
            0..500 | 1500..1600 => WriteError::OfHardware,
            1600..1700 | 1800..1900 => WriteError::OfPage,
            _ => WriteError::NotServed,
        }
    }

    /// In the order of the lines, with one entry for those objects of a line that have the same reason.
    pub(super) fn merged(skipped: Vec<Self>) -> Vec<Self> {
        let mut merged = BTreeMap::<_, Self>::new();
        for entry in skipped {
            let key = (entry.line, entry.reason.to_string());
            match merged.get_mut(&key) {
                Some(earlier) => earlier.objects.extend(entry.objects),
                None => drop(merged.insert(key, entry)),
            }
        }
        merged.into_values().collect()
    }
}

/// It never shows the line's value, which may be a password.
impl fmt::Display for Skipped {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "line {}", self.line)?;
        if let Some(address) = self.address {
            write!(formatter, ", {address}")?;
            if address.object == 0 && !self.objects.is_empty() {
                write!(
                    formatter,
                    " for x{}",
                    ranges(self.objects.iter().map(|&object| object.into()))
                )?;
            }
        }
        write!(formatter, ": {}", self.reason)
    }
}

impl LeftOut {
    /// What matters comes first.
    pub(super) fn by_reason(skipped: &[Skipped]) -> Vec<Self> {
        let mut groups = BTreeMap::<String, Vec<&Skipped>>::new();
        for entry in skipped {
            groups.entry(entry.reason.to_string()).or_default().push(entry);
        }
        let mut groups: Vec<_> = groups.into_iter().collect();
        groups.sort_by_key(|(_, entries)| (is_harmless(&entries[0].reason), entries[0].line));
        groups.into_iter().map(|(reason, entries)| Self::of(reason, &entries)).collect()
    }

    fn of(reason: String, entries: &[&Skipped]) -> Self {
        let is_harmless = entries.iter().all(|entry| is_harmless(&entry.reason));
        let mut objects = BTreeMap::<usize, Vec<usize>>::new();
        for entry in entries {
            let Some(address) = entry.address else { continue };
            let named =
                entry.objects.iter().chain([&address.object]).filter(|&&object| object != 0);
            objects
                .entry(address.number.into())
                .or_default()
                .extend(named.map(|&object| usize::from(object)));
        }
        let mut parameters = Vec::new();
        for (number, objects) in objects {
            if objects.is_empty() || is_harmless {
                parameters.push(format!("p{number}"));
            } else {
                parameters.push(format!("p{number} x{}", ranges(objects.into_iter())));
            }
        }
        let lines = ranges(entries.iter().map(|entry| entry.line));
        Self { lines, parameters: parameters.join(", "), reason, is_harmless }
    }
}

fn is_harmless(reason: &WriteError) -> bool {
    matches!(reason, WriteError::NotInUse | WriteError::Reading)
}

/// Like `4, 9-12`.
fn ranges(numbers: impl Iterator<Item = usize>) -> String {
    let sorted: Vec<_> = numbers.collect::<BTreeSet<_>>().into_iter().collect();
    let mut texts = Vec::new();
    for run in sorted.chunk_by(|earlier, later| earlier + 1 == *later) {
        match run {
            [first, .., last] => texts.push(format!("{first}-{last}")),
            _ => texts.extend(run.iter().map(usize::to_string)),
        }
    }
    texts.join(", ")
}
