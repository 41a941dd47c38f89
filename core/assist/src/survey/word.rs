//! Finds the word that a cursor touches, by a rule that suits every language.

use std::ops::Range;

/// The bytes of the name that touches `offset`; none where there is none.
pub fn word_at(text: &str, offset: usize) -> Range<usize> {
    let Some((before, after)) = text.split_at_checked(offset) else { return 0..0 };
    let start = before.trim_end_matches(is_part_of_name).len();
    let end = text.len() - after.trim_start_matches(is_part_of_name).len();
    start..end
}

pub(crate) fn is_part_of_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}
