//! What a script's author says of a name or a statement, for the editor, the ladder and a channel's description.

/// It starts a comment that runs to the end of its line.
pub const MARK: &str = "//";

/// The comment on the rest of the line that `text` starts in.
pub fn at_end_of_line(text: &str) -> Option<String> {
    let (_, comment) = text.lines().next()?.split_once(MARK)?;
    Some(comment.trim().to_owned())
}

/// The comments on the lines just above the one that holds `offset`.
pub fn above(text: &str, offset: usize) -> String {
    plantroom_frontend::comments_above(text, offset, &[MARK])
}
