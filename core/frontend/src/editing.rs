//! What front ends share in serving the editor.

/// The colour of a piece of text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Keyword,
    Builtin,
    Number,
    Text,
    Comment,
    Operator,
}

/// The lines just above the one that holds `offset`, as far as they start with one of `marks`.
pub fn comments_above(text: &str, offset: usize, marks: &[&str]) -> String {
    let lines = text.get(..offset).unwrap_or_default().rsplit('\n').skip(1).map(str::trim);
    let mut above: Vec<_> = lines
        .map_while(|line| {
            Some(
                line.trim_start_matches(marks.iter().find(|mark| line.starts_with(**mark))?).trim(),
            )
        })
        .take(20)
        .collect();
    above.reverse();
    above.join(" ")
}
