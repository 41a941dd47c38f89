//! Finds the lines that only work out a branch of the rung below them, so that they are drawn as a part of it.
//!
//! An `IF` has no brackets. So where a branching does not start at the left rail, the editor gives it a line and a
//! result bit of its own, and marks that line with a comment.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_base::project::Span;

use super::Painter;
use super::conditions::{bit_tested, is_always_true};
use super::outputs::Switching;
use crate::comments;
use crate::ladder::spelling::BRANCH_COMMENT;
use crate::objects::{Class, Object};
use crate::syntax::{Conditional, Program, Statement, StatementKind};

/// Its line sets it and resets it, and one contact reads it. Any further use would be lost when the rung is edited.
const MENTIONS_OF_A_BRANCH: usize = 3;

impl Painter<'_> {
    /// Each such statement, with its bit.
    pub(super) fn branch_lines(&self, program: &Program) -> BTreeMap<Span, Object> {
        let mut mentions = BTreeMap::<Object, usize>::new();
        for mention in &program.mentions {
            *mentions.entry(mention.object).or_default() += 1;
        }
        let mut lines = BTreeMap::new();
        // The bits that have a normally open contact in the rung below.
        let mut contacts = BTreeSet::new();
        let mut below: Option<&Statement> = None;
        for statement in program.statements.iter().rev() {
            let next = below.replace(statement);
            let StatementKind::If(conditional) = &statement.kind else {
                contacts.clear();
                continue;
            };
            if let Some(bit) = bit_switched(conditional)
                && !is_always_true(&conditional.tests[0])
                && contacts.contains(&bit)
                && mentions.get(&bit) == Some(&MENTIONS_OF_A_BRANCH)
                && next.is_some_and(|next| self.is_marked_and_above(statement.span, next.span))
            {
                lines.insert(statement.span, bit);
            } else {
                contacts.clear();
            }
            for test in &conditional.tests {
                if let Some((bit, true)) = bit_tested(test) {
                    contacts.insert(bit.object);
                }
            }
        }
        lines
    }

    /// Whether the statement has the comment, with no line between it and the next.
    fn is_marked_and_above(&self, span: Span, next: Span) -> bool {
        let between = self.text(Span { start: span.end, end: next.start, ..span });
        span.file == next.file
            && between.matches('\n').count() == 1
            && comments::at_end_of_line(between).as_deref() == Some(BRANCH_COMMENT)
    }
}

/// The result bit that follows the condition, where that is all that the statement does.
fn bit_switched(conditional: &Conditional) -> Option<Object> {
    let ([then], [otherwise]) = (&conditional.then[..], &conditional.otherwise[..]) else {
        return None;
    };
    let on = Switching::of(then)?;
    let bit = on.target.object;
    (bit.class == Class::Bit && on.is_on && on.is_undone_by(otherwise)).then_some(bit)
}
