//! The lines in which two texts differ. How a line ends is no difference.

use std::fmt;
use std::ops::Range;

use similar::algorithms::{Capture, Replace, myers};
use similar::{DiffOp, DiffTag, group_diff_ops};

use super::change::Change;

/// The unchanged lines that are shown before and after a change.
const CONTEXT: usize = 3;
/// The search takes time with the square of the lines from the first change to the last, in both texts together.
/// Beyond this many, they all count as changed.
const MAX_SEARCHED: usize = 20_000;

/// Changes that are near each other, with a few unchanged lines around them.
#[derive(Clone, Debug, PartialEq)]
pub struct Hunk {
    /// The lines that it covers in each text, counted from 0.
    pub old: Range<usize>,
    pub new: Range<usize>,
    pub lines: Vec<Line>,
}

/// A line of the old text, of the new one or of both.
#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    /// They count from 1.
    pub old_number: Option<usize>,
    pub new_number: Option<usize>,
    pub text: String,
}

/// Each line of `new` that differs, counted from 1. Lines that are gone mark the line that now stands in their place,
/// or else the last.
pub fn marked_lines(old: &str, new: &str) -> Vec<(usize, Change)> {
    let old_lines: Vec<_> = old.lines().collect();
    let new_lines: Vec<_> = new.lines().collect();
    let mut marks = Vec::new();
    for operation in operations(&old_lines, &new_lines) {
        let lines = operation.new_range();
        match operation.tag() {
            DiffTag::Equal => {}
            DiffTag::Insert => marks.extend(lines.map(|line| (line + 1, Change::Added))),
            DiffTag::Replace => marks.extend(lines.map(|line| (line + 1, Change::Changed))),
            DiffTag::Delete => {
                let line = (lines.start + 1).min(new_lines.len().max(1));
                marks.push((line, Change::Removed));
            }
        }
    }
    marks
}

impl Hunk {
    /// All that differs between the texts.
    pub fn all_between(old: &str, new: &str) -> Vec<Self> {
        let old_lines: Vec<_> = old.lines().collect();
        let new_lines: Vec<_> = new.lines().collect();
        let groups = group_diff_ops(operations(&old_lines, &new_lines), CONTEXT);
        groups.iter().filter_map(|group| Self::of(group, &old_lines, &new_lines)).collect()
    }

    fn of(group: &[DiffOp], old_lines: &[&str], new_lines: &[&str]) -> Option<Self> {
        let line = |old: Option<usize>, new: Option<usize>, text: &str| Line {
            old_number: old.map(|index| index + 1),
            new_number: new.map(|index| index + 1),
            text: text.to_owned(),
        };
        let mut lines = Vec::new();
        for operation in group {
            let (tag, old, new) = operation.as_tag_tuple();
            if tag == DiffTag::Equal {
                lines.extend(
                    old.zip(new).map(|(old, new)| line(Some(old), Some(new), old_lines[old])),
                );
            } else {
                lines.extend(old.map(|old| line(Some(old), None, old_lines[old])));
                lines.extend(new.map(|new| line(None, Some(new), new_lines[new])));
            }
        }
        let first = group.first()?;
        let last = group.last()?;
        Some(Self {
            old: first.old_range().start..last.old_range().end,
            new: first.new_range().start..last.new_range().end,
            lines,
        })
    }
}

impl Line {
    /// None for a line that both texts have.
    pub fn change(&self) -> Option<Change> {
        Change::between(self.old_number.map(drop), self.new_number.map(drop))
    }

    /// What stands before it in a unified diff.
    pub fn sign(&self) -> char {
        match self.change() {
            None => ' ',
            Some(Change::Removed) => '-',
            Some(_) => '+',
        }
    }
}

/// As in a unified diff, with a line break after each line.
impl fmt::Display for Hunk {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        // An empty stretch is named by the line before it.
        let stretch = |lines: &Range<usize>| {
            format!("{},{}", lines.start + usize::from(!lines.is_empty()), lines.len())
        };
        writeln!(formatter, "@@ -{} +{} @@", stretch(&self.old), stretch(&self.new))?;
        for line in &self.lines {
            writeln!(formatter, "{}{}", line.sign(), line.text)?;
        }
        Ok(())
    }
}

/// What makes `new` of `old`, from the first line to the last.
fn operations(old: &[&str], new: &[&str]) -> Vec<DiffOp> {
    let is_same = |(old, new): &(&&str, &&str)| old == new;
    let head = old.iter().zip(new).take_while(is_same).count();
    let tail = old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(is_same).count();
    let old_len = old.len() - head - tail;
    let new_len = new.len() - head - tail;
    if old_len > 0 && new_len > 0 && old_len + new_len > MAX_SEARCHED {
        return vec![
            DiffOp::Equal { old_index: 0, new_index: 0, len: head },
            DiffOp::Replace { old_index: head, old_len, new_index: head, new_len },
            DiffOp::Equal { old_index: head + old_len, new_index: head + new_len, len: tail },
        ];
    }
    let mut found = Replace::new(Capture::new());
    let Ok(()) = myers::diff(&mut found, old, 0..old.len(), new, 0..new.len());
    found.into_inner().into_ops()
}
