//! Finds the word that a cursor touches, by a rule that suits every language, and the table that it stands in.

use std::ops::Range;

/// The bytes of the name that touches `offset`; none where there is none.
pub fn word_at(text: &str, offset: usize) -> Range<usize> {
    let Some((before, after)) = text.split_at_checked(offset) else { return 0..0 };
    let start = before.trim_end_matches(is_part_of_name).len();
    let end = text.len() - after.trim_start_matches(is_part_of_name).len();
    start..end
}

/// In a TOML file, the first part of the last heading that starts at or before `offset`. It is empty above them all.
pub fn table_at(text: &str, offset: usize) -> &str {
    let mut table = "";
    let mut line_start = 0;
    for line in text.split_inclusive('\n') {
        if line_start > offset {
            break;
        }
        if let Some(heading) = line.strip_prefix('[') {
            let heading = heading.trim_start_matches(['[', ' ']);
            table = &heading[word_at(heading, 0)];
        }
        line_start += line.len();
    }
    table
}

pub(crate) fn is_part_of_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}
