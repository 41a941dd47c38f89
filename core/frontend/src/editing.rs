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

/// The most lines of comment that the editor shows of a name.
const MAX_COMMENT_LINES: usize = 20;

/// The lines just above the one that holds `offset`, as far as they start with one of `marks`.
pub fn comments_above(text: &str, offset: usize, marks: &[&str]) -> String {
    let lines_upward = text.get(..offset).unwrap_or_default().rsplit('\n').skip(1);
    let mut comments = Vec::new();
    for line in lines_upward.map(str::trim).take(MAX_COMMENT_LINES) {
        let Some(mark) = marks.iter().find(|mark| line.starts_with(**mark)) else { break };
        comments.push(line.trim_start_matches(mark).trim());
    }
    comments.reverse();
    comments.join(" ")
}
