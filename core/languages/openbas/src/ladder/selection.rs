//! What is selected on a ladder, and where the arrow keys take that.

use std::ops::RangeInclusive;

use super::rung::{Item, Part, Rung};

/// A rung, one of its parts, or a stretch of its condition.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Selection {
    pub rung: usize,
    pub item: Item,
    /// For a stretch, the test at its other end.
    pub anchor: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Arrow {
    Left,
    Right,
    Up,
    Down,
}

/// A column and a row. The rung as a whole has the column before the first.
type Cell = (i64, i64);

impl Selection {
    pub fn of(rung: usize, item: Item) -> Self {
        Self { rung, item, anchor: None }
    }

    /// The stretch from here to `other`, where both are tests of one rung, and otherwise just `other`.
    pub fn extended_to(self, other: Self) -> Self {
        match (self.item, other.item) {
            (Item::Test(here), Item::Test(_)) if self.rung == other.rung => {
                Self { anchor: Some(self.anchor.unwrap_or(here)), ..other }
            }
            _ => other,
        }
    }

    /// The numbers of the selected tests. A stretch takes in the whole of each branching that it enters or leaves.
    pub fn tests(self, rung: &Rung) -> Option<RangeInclusive<usize>> {
        let Item::Test(cursor) = self.item else { return None };
        let Some(logic) = &rung.logic else { return Some(cursor..=cursor) };
        let anchor = self.anchor.unwrap_or(cursor);
        Some(logic.condition.stretch_around(cursor.min(anchor)..=cursor.max(anchor)))
    }

    /// Whether it takes in a part of `rung`, which is its own.
    pub fn includes(self, rung: &Rung, item: Item) -> bool {
        match (self.tests(rung), item) {
            (Some(tests), Item::Test(number)) => tests.contains(&number),
            _ => self.item == item,
        }
    }

    /// The nearest thing to it that the rungs still have. None where there are no rungs.
    pub fn within(self, rungs: &[Rung]) -> Option<Self> {
        let number = self.rung.min(rungs.len().checked_sub(1)?);
        let has = |item| rungs[number].part(item).is_some();
        let is_there = has(self.item) && self.anchor.is_none_or(|anchor| has(Item::Test(anchor)));
        Some(if number == self.rung && is_there { self } else { Self::of(number, Item::Rung) })
    }

    /// The nearest part that way. Up and down lead on into the next rung.
    pub fn moved(self, arrow: Arrow, rungs: &[Rung]) -> Self {
        let Some(rung) = rungs.get(self.rung) else { return self };
        let (column, row) = rung.part(self.item).map_or((-1, 0), cell_of);
        let is_across = matches!(arrow, Arrow::Left | Arrow::Right);
        let next = nearest(rung, |(other_column, other_row)| {
            let across = other_column - column;
            let down = other_row - row;
            match arrow {
                Arrow::Left if across < 0 => Some((down.abs(), -across)),
                Arrow::Right if across > 0 => Some((down.abs(), across)),
                Arrow::Up if down < 0 => Some((across.abs(), -down)),
                Arrow::Down if down > 0 => Some((across.abs(), down)),
                _ => None,
            }
        });
        match next {
            Some(item) if is_across || self.item != Item::Rung => Self::of(self.rung, item),
            None if arrow == Arrow::Left => Self::of(self.rung, Item::Rung),
            None if arrow == Arrow::Right => self,
            _ => self.in_next_rung(arrow, column, rungs),
        }
    }

    fn in_next_rung(self, arrow: Arrow, column: i64, rungs: &[Rung]) -> Self {
        let is_up = arrow == Arrow::Up;
        let number = if is_up { self.rung.saturating_sub(1) } else { self.rung + 1 };
        if number == self.rung {
            return self;
        }
        let Some(rung) = rungs.get(number) else { return self };
        if self.item == Item::Rung {
            return Self::of(number, Item::Rung);
        }
        let item = nearest(rung, |(other_column, row)| {
            Some(((other_column - column).abs(), if is_up { -row } else { row }))
        });
        Self::of(number, item.unwrap_or(Item::Rung))
    }
}

/// `distance` is none for a cell that is out of the question.
fn nearest(rung: &Rung, distance: impl Fn(Cell) -> Option<(i64, i64)>) -> Option<Item> {
    let candidates =
        rung.parts.iter().filter_map(|part| Some((distance(cell_of(part))?, part.item?)));
    candidates.min_by_key(|&(distance, _)| distance).map(|(_, item)| item)
}

/// The outputs of all rungs line up, beyond every other column.
fn cell_of(part: &Part) -> Cell {
    (part.column.unwrap_or(u32::MAX).into(), part.row.into())
}
