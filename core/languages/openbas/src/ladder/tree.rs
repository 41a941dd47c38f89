//! A rung's condition as parts in series and in parallel, and the changes of its shape.
//!
//! Its parts are numbered from 0, from left to right and from the top branch down.

use std::ops::RangeInclusive;

/// The condition of a rung, before it has places.
#[derive(Clone, Debug, PartialEq)]
pub enum Network<T> {
    Part(T),
    /// With none, a plain wire.
    Series(Vec<Self>),
    Parallel(Vec<Self>),
}

impl<T> Network<T> {
    pub const WIRE: Self = Self::Series(Vec::new());

    pub fn part_count(&self) -> usize {
        match self {
            Self::Part(_) => 1,
            Self::Series(members) | Self::Parallel(members) => {
                members.iter().map(Self::part_count).sum()
            }
        }
    }

    /// `change` gets the parts in the order of their numbers.
    pub fn map<U>(self, change: &mut dyn FnMut(T) -> U) -> Network<U> {
        let mut map_all =
            |members: Vec<Self>| members.into_iter().map(|member| member.map(change)).collect();
        match self {
            Self::Series(members) => Network::Series(map_all(members)),
            Self::Parallel(members) => Network::Parallel(map_all(members)),
            Self::Part(part) => Network::Part(change(part)),
        }
    }

    /// With no group of one, and no group directly within one of its own kind. An empty branch goes, so that deleting
    /// a branch's last contact does not bridge the others.
    pub fn tidied(self) -> Self {
        let is_series = matches!(self, Self::Series(_));
        let (Self::Series(members) | Self::Parallel(members)) = self else { return self };
        let mut tidy = Vec::new();
        for member in members {
            match member.tidied() {
                Self::Series(inner) if is_series || inner.is_empty() => tidy.extend(inner),
                Self::Parallel(inner) if !is_series => tidy.extend(inner),
                other => tidy.push(other),
            }
        }
        match tidy.len() {
            0 | 1 => tidy.pop().unwrap_or(Self::WIRE),
            _ if is_series => Self::Series(tidy),
            _ => Self::Parallel(tidy),
        }
    }

    /// The numbers of the parts in the smallest stretch that has one way in and one way out, and holds `parts`.
    pub fn stretch_around(&self, parts: RangeInclusive<usize>) -> RangeInclusive<usize> {
        let (Self::Series(members) | Self::Parallel(members)) = self else { return 0..=0 };
        let (first, first_start) = member_holding(members, *parts.start());
        let (last, last_start) = member_holding(members, *parts.end());
        let Some(last_member) = members.get(last) else { return parts };
        if first < last {
            return first_start..=last_start + last_member.part_count() - 1;
        }
        let inner =
            last_member.stretch_around(parts.start() - last_start..=parts.end() - last_start);
        inner.start() + last_start..=inner.end() + last_start
    }

    /// Puts what `change` makes of the stretch around `parts` in the place of that stretch.
    pub fn replace(self, parts: RangeInclusive<usize>, change: impl FnOnce(Self) -> Self) -> Self {
        let (mut members, group): (_, fn(Vec<Self>) -> Self) = match self {
            Self::Part(_) => return change(self),
            Self::Series(members) => (members, Self::Series),
            Self::Parallel(members) => (members, Self::Parallel),
        };
        let (first, start) = member_holding(&members, *parts.start());
        let (last, _) = member_holding(&members, *parts.end());
        if last == members.len() {
            return group(members);
        }
        let changed = if first == last {
            members.remove(first).replace(parts.start() - start..=parts.end() - start, change)
        } else {
            change(group(members.drain(first..=last).collect()))
        };
        members.insert(first, changed);
        group(members)
    }
}

/// The place of the member that holds a part, and the number of that member's first part.
fn member_holding<T>(members: &[Network<T>], part: usize) -> (usize, usize) {
    let mut start = 0;
    for (place, member) in members.iter().enumerate() {
        let end = start + member.part_count();
        if part < end {
            return (place, start);
        }
        start = end;
    }
    (members.len(), start)
}
