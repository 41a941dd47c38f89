//! One line to words. Only blanks separate them, so the parser and the editor's colours need no more than this.

/// Each word of a line, with the offset at which it starts.
pub fn words(line: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut next_start = 0;
    let pieces = line.split_inclusive(char::is_whitespace).map(move |piece| {
        let start = next_start;
        next_start += piece.len();
        (start, piece.trim_end())
    });
    pieces.filter(|(_, word)| !word.is_empty())
}

/// Whether a line, or the rest of one, is a comment.
pub fn is_comment(text: &str) -> bool {
    text.trim_start().starts_with('#')
}

/// Whether a line has anything for the parser.
pub fn has_code(line: &str) -> bool {
    !line.trim().is_empty() && !is_comment(line)
}
