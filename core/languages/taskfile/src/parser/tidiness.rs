//! Warnings for what Plantroom can read, and a real controller cannot. Each comes with its fix.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;

use crate::lexer;

/// A line of words has one space between them, and no comment.
pub fn check_words(line: &str, span: Span) -> Option<Diagnostic> {
    let words =
        lexer::words(line).map(|(_, word)| word).take_while(|word| !lexer::is_comment(word));
    let tidy = words.collect::<Vec<_>>().join(" ");
    let Some((_, comment)) = line.split_once('#') else { return check_spaces(line, &tidy, span) };
    let warning = refused("a comment at the end of a line", span);
    Some(warning.help("give it a line of its own").fix(span, format!("#{comment}\n{tidy}")))
}

/// A text may hold any spaces and any `#`, but has no blanks around it.
pub fn check_text(line: &str, span: Span) -> Option<Diagnostic> {
    check_spaces(line, line.trim(), span)
}

/// `whole` is a line with its end, if it has one.
pub fn check_line_end(whole: &str, span: Span) -> Option<Diagnostic> {
    if whole.ends_with('\n') {
        return None;
    }
    let warning = refused("a file that ends in the middle of a line", span);
    Some(warning.help("end it with an empty line").fix(span.after(), "\n"))
}

fn check_spaces(line: &str, tidy: &str, span: Span) -> Option<Diagnostic> {
    if line == tidy {
        return None;
    }
    let warning = refused("the extra spaces on this line", span);
    Some(warning.help("put one space between words").fix(span, tidy))
}

fn refused(what: &str, span: Span) -> Diagnostic {
    Diagnostic::new(Code::RefusedByDevice, span, format!("an EM-486 would refuse {what}"))
}
