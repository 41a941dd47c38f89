//! What may be typed at a place.

use plantroom_compiler::{Language, Project};
use plantroom_frontend::index::{CURSOR, Candidate};

use super::word_at;

/// Everything that could stand in place of the word at a byte of a file, the project's own names first.
pub fn complete(project: &Project, path: &str, offset: usize) -> Vec<Candidate> {
    let Some(text) = project.files.get(path) else { return Vec::new() };
    let (word, language) = (word_at(text, offset), Language::detect(path, text));
    let (before, after) = (&text[..word.start], &text[word.end..]);
    let mut marked = project.clone();
    marked.files.insert(path.to_owned(), [before, CURSOR, after].concat());
    let mut candidates = super::compile(&marked).2.offered.unwrap_or_default();
    candidates.retain(|candidate| candidate.text != CURSOR);
    if !before.ends_with('.') {
        let keywords = language.into_iter().flat_map(Language::keywords);
        candidates.extend(keywords.map(|keyword| Candidate::new(keyword, "a keyword")));
    }
    let mut seen = std::collections::BTreeSet::new();
    candidates.retain(|candidate| seen.insert(candidate.text.clone()));
    candidates
}

/// The outline that `word` is short for, with its later lines indented, and the byte where typing goes on.
pub fn shorthand(language: Language, word: &str, indent: &str) -> Option<(String, usize)> {
    let (_, outline) =
        language.shorthands().iter().find(|(short, _)| short.eq_ignore_ascii_case(word))?;
    let outline = outline.replace('\n', &format!("\n{indent}"));
    Some((outline.replace('|', ""), outline.find('|')?))
}
