//! What may be typed at a place.
//!
//! The word at the cursor is replaced by a marker, and the project is compiled. The front end that meets the marker
//! offers the names that are in reach there, so completion follows the language's own rules of scope.

use std::collections::BTreeSet;

use plantroom_compiler::{Language, Project};
use plantroom_frontend::index::{CURSOR, Candidate};

use super::indexed::Indexed;
use super::word::word_at;

/// Everything that could stand in place of the word at a byte of a file, the project's own names first.
pub fn complete(project: &Project, path: &str, offset: usize) -> Vec<Candidate> {
    let Some(text) = project.files.get(path) else { return Vec::new() };
    let word = word_at(text, offset);
    let before = &text[..word.start];
    let after = &text[word.end..];
    let mut marked = project.clone();
    marked.files.insert(path.to_owned(), [before, CURSOR, after].concat());

    let mut candidates = Indexed::compile(&marked).index.offered.unwrap_or_default();
    candidates.retain(|candidate| candidate.text != CURSOR);
    let is_member = before.ends_with('.');
    if !is_member && let Some(language) = Language::detect(path, text) {
        for keyword in language.keywords() {
            candidates.push(Candidate::new(keyword, "a keyword"));
        }
    }
    let mut seen = BTreeSet::new();
    candidates.retain(|candidate| seen.insert(candidate.text.clone()));
    candidates
}

/// The outline that `word` is short for, with its later lines indented, and the byte where typing goes on.
pub fn shorthand(language: Language, word: &str, indent: &str) -> Option<(String, usize)> {
    let (_, outline) =
        language.shorthands().iter().find(|(short, _)| short.eq_ignore_ascii_case(word))?;
    let outline = outline.replace('\n', &format!("\n{indent}"));
    let cursor = outline.find('|')?;
    Some((outline.replace('|', ""), cursor))
}
