//! Changes to whole lines of a program's files. Every byte outside them stays as it is.

use std::ops::Range;

use plantroom_base::project::{File, FileId, Project, Span};

use crate::comments;

/// A statement is continued on another line, and a comment is broken, before it passes this column.
const LINE_WIDTH: usize = 110;
/// No more are shown with a rung, so no more belong to it.
const MOST_COMMENT_LINES: usize = 20;

/// Changes that have not been made yet. Their places are all in the files as they were.
pub struct Lines<'f> {
    files: &'f [File<'f>],
    patches: Vec<(Span, String)>,
}

impl<'f> Lines<'f> {
    pub fn new(files: &'f [File<'f>]) -> Self {
        Self { files, patches: Vec::new() }
    }

    pub fn text(&self, span: Span) -> &'f str {
        self.file_text(span.file).get(span.range()).unwrap_or_default()
    }

    /// The whole lines that `span` touches, with the last one's line end.
    pub fn around(&self, span: Span) -> Span {
        let text = self.file_text(span.file);
        let Range { start, end } = span.range();
        let end = text[end..].find('\n').map_or(text.len(), |length| end + length + 1);
        Span::new(span.file, line_start(text, start)..end)
    }

    /// The lines of comment just above `lines`. Where there are none, it is empty and stands at their start.
    pub fn comment_above(&self, lines: Span) -> Span {
        let text = self.file_text(lines.file);
        let mut start = lines.start as usize;
        let lines_upward = text[..start].split_inclusive('\n').rev().take(MOST_COMMENT_LINES);
        for line in lines_upward.take_while(|line| line.trim_start().starts_with(comments::MARK)) {
            start -= line.len();
        }
        Span { start: start as u32, end: lines.start, ..lines }
    }

    /// Puts `lines`, which have no line ends, in the place of `old`, indented as the line there is.
    pub fn replace(&mut self, old: Span, lines: &[String]) {
        let text = self.joined(old, lines);
        self.patches.push((old, text));
    }

    /// The same for a statement. Whatever follows `old` on its last line stays.
    pub fn replace_code(&mut self, old: Span, lines: &[String]) {
        let whole = self.around(old);
        let mut text = self.joined(whole, lines).trim_end().to_owned();
        text += self.text(Span { start: old.end, ..whole });
        self.patches.push((whole, text));
    }

    /// Changes a part of a statement, and nothing else on its lines.
    pub fn replace_words(&mut self, old: Span, words: &str) {
        let whole = self.around(old);
        let before = self.text(Span { end: old.start, ..whole });
        let after = self.text(Span { start: old.end, ..whole });
        self.patches.push((whole, format!("{before}{words}{after}")));
    }

    /// `to` is empty, and at the start of a line.
    pub fn move_to(&mut self, lines: Span, to: Span) {
        self.patches.push((lines, String::new()));
        self.copy_to(lines, to);
    }

    pub fn copy_to(&mut self, lines: Span, to: Span) {
        self.patches.push((to, self.text(lines).to_owned()));
    }

    /// Of two insertions at one place, the earlier one comes first.
    pub fn apply_to<L>(mut self, project: &mut Project<L>) {
        self.patches.sort_by_key(|&(span, _)| span);
        for file in self.files {
            let mut text = String::new();
            let mut copied = 0;
            for (span, new) in self.patches.iter().filter(|(span, _)| span.file == file.id) {
                let kept = file.text.get(copied..span.start as usize).unwrap_or_default();
                push_lines(&mut text, kept, line_end(file.text));
                push_lines(&mut text, new, line_end(file.text));
                copied = span.end as usize;
            }
            push_lines(&mut text, &file.text[copied..], line_end(file.text));
            project.files.insert(file.path.to_owned(), text);
        }
    }

    fn joined(&self, place: Span, lines: &[String]) -> String {
        let file_text = self.file_text(place.file);
        let from_place = &file_text[place.start as usize..];
        let indent_length = from_place.len() - from_place.trim_start_matches([' ', '\t']).len();
        let mut text = String::new();
        for line in lines {
            text += &from_place[..indent_length];
            text += line;
            text += line_end(file_text);
        }
        text
    }

    fn file_text(&self, id: FileId) -> &'f str {
        self.files.iter().find(|file| file.id == id).map_or("", |file| file.text)
    }
}

/// The empty place at the start of `span`.
pub fn start_of(span: Span) -> Span {
    Span { end: span.start, ..span }
}

/// One statement from pieces that are each kept on one line.
pub fn statement_lines(pieces: &[String]) -> Vec<String> {
    let mut lines = filled(pieces.iter().map(String::as_str), "", "  ");
    let last = lines.len().saturating_sub(1);
    for line in &mut lines[..last] {
        line.push_str(" \\");
    }
    lines
}

pub fn comment_lines(text: &str) -> Vec<String> {
    let mark = format!("{} ", comments::MARK);
    filled(text.split_whitespace(), &mark, &mark)
}

fn filled<'p>(pieces: impl Iterator<Item = &'p str>, first: &str, further: &str) -> Vec<String> {
    let mut lines = Vec::<String>::new();
    for piece in pieces {
        match lines.last_mut() {
            Some(line) if line.len() + piece.len() < LINE_WIDTH => *line += &format!(" {piece}"),
            Some(_) => lines.push(format!("{further}{piece}")),
            None => lines.push(format!("{first}{piece}")),
        }
    }
    lines
}

/// A file's last line may have no line end. It needs one as soon as another line follows it.
fn push_lines(text: &mut String, lines: &str, line_end: &str) {
    if !text.is_empty() && !text.ends_with('\n') && !lines.is_empty() {
        text.push_str(line_end);
    }
    text.push_str(lines);
}

/// New lines end as the file's first line does.
fn line_end(text: &str) -> &'static str {
    let ends_with_return = text.split_once('\n').is_some_and(|(line, _)| line.ends_with('\r'));
    if ends_with_return { "\r\n" } else { "\n" }
}

fn line_start(text: &str, offset: usize) -> usize {
    text[..offset].rfind('\n').map_or(0, |newline| newline + 1)
}
