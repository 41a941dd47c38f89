//! Lines to a task. Each wrong line gets one error, and still takes its number.

mod cursor;
mod references;
mod sections;
mod tidiness;

use std::collections::BTreeMap;

use cursor::{Cursor, Parsed};
use plantroom_base::diagnostic::{Code, Diagnostic, Diagnostics};
use plantroom_base::project::{File, Span};
use strum::IntoEnumIterator;

use crate::lexer;
use crate::syntax::{Mention, Section, Task};

/// `unit` is what a `*` in a unit's place stands for.
pub fn parse(file: File<'_>, unit: u8) -> (Task<'_>, Vec<Diagnostic>) {
    let mut parser = Parser {
        task: Task::default(),
        unit,
        line_counts: BTreeMap::new(),
        position: Position::BeforeSections,
        cursor: Cursor::default(),
    };
    let mut diagnostics = Diagnostics::default();
    let mut start = 0;
    for whole in file.text.split_inclusive('\n') {
        let line = whole.trim_end_matches('\n');
        let span = Span::new(file.id, start..start + line.len());
        start += whole.len();
        if let Some(diagnostic) = parser.line(whole, span) {
            diagnostics.push(diagnostic);
        }
    }
    (parser.task, diagnostics.into_sorted())
}

struct Parser<'a> {
    task: Task<'a>,
    /// What `*` stands for.
    unit: u8,
    /// How many lines each section has had so far, the wrong ones included.
    line_counts: BTreeMap<Section, usize>,
    position: Position,
    cursor: Cursor<'a>,
}

/// What the latest heading has said.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    BeforeSections,
    In(Section),
    /// Its lines cannot be judged, so they are passed over.
    InUnknownSection,
}

impl<'a> Parser<'a> {
    /// Reads one line, and returns its error or else its warning. `whole` has the line's end, and `span` does not.
    fn line(&mut self, whole: &'a str, span: Span) -> Option<Diagnostic> {
        let line = whole.trim_end_matches('\n');
        if !lexer::has_code(line) {
            return None;
        }
        self.cursor = Cursor::new(line, span);
        let parsed = match self.position {
            _ if line.trim_start().starts_with('!') => self.heading(),
            Position::In(section) => self.entry(section, span),
            Position::InUnknownSection => return None,
            Position::BeforeSections => {
                let outside = Diagnostic::new(Code::Unexpected, span, "this line is in no section");
                return Some(outside.help("start one with a line like `!META`"));
            }
        };
        if let Err(error) = parsed.and_then(|()| self.cursor.end()) {
            return Some(*error);
        }
        let untidy = match self.position {
            Position::In(Section::Strs | Section::Phones) => tidiness::check_text(line, span),
            _ => tidiness::check_words(line, span),
        };
        untidy.or_else(|| tidiness::check_line_end(whole, span))
    }

    fn heading(&mut self) -> Parsed<()> {
        self.position = Position::InUnknownSection;
        let name = &self.cursor.word("a section")?[1..];
        // A fix replaces the name, and leaves the `!`.
        self.cursor.last.start += 1;
        let sections = Section::iter().map(|section| (section.name(), section));
        self.position = Position::In(self.cursor.choose(name, sections, "a section")?);
        Ok(())
    }

    /// A line of a section: its number or its `*`, and then its content.
    fn entry(&mut self, section: Section, line: Span) -> Parsed<()> {
        let mark = self.cursor.word("a number")?;
        let span = self.cursor.last;
        let number = self.line_count(section);
        let (wanted, help) = if section.numbering().is_some() {
            self.task.mentions.push(Mention { span, section, number });
            (number.to_string(), "a section's lines are numbered from 0, also after a break")
        } else {
            ("*".to_owned(), "this section's lines have no numbers")
        };
        let parsed = if mark == wanted {
            self.content(section, span.to(line))
        } else {
            let message = format!("this line must start with `{wanted}`");
            Err(Diagnostic::new(Code::Unexpected, span, message)
                .help(help)
                .fix(span, wanted)
                .into())
        };
        // Only now, so that a line cannot refer to itself.
        *self.line_counts.entry(section).or_default() += 1;
        parsed
    }

    fn line_count(&self, section: Section) -> usize {
        self.line_counts.get(&section).copied().unwrap_or_default()
    }
}
