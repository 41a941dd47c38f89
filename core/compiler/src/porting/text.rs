//! The report in words: the phrases that the command line and the IDE share, and the whole of it as plain text.

use std::collections::BTreeSet;

use super::report::{Kind, Line, Report, Topic, ValueToWire};

/// The text is wrapped to fit a printed page.
const WIDTH: usize = 100;
const INDENT: &str = "    ";

impl Report {
    /// One sentence on how much there is to do.
    pub fn summary(&self) -> String {
        let lines = self.topics.iter().flat_map(|topic| &topic.lines);
        let distinct: BTreeSet<_> = lines.map(|line| (&line.path, line.line)).collect();
        let rest = "on a reading of ours or on hardware that Plantroom lacks.";
        let sentence = match distinct.len() {
            0 => format!("No line rests {rest}"),
            1 => format!("1 line rests {rest}"),
            count => format!("{count} lines rest {rest}"),
        };
        let values = self.topics.iter().flat_map(Topic::values);
        let unwired: BTreeSet<_> =
            values.filter(|value| !value.is_wired()).map(|value| &value.name).collect();
        match unwired.len() {
            0 => sentence,
            1 => format!("{sentence} 1 value is not wired."),
            count => format!("{sentence} {count} values are not wired."),
        }
    }

    /// None where all of the project could be read.
    pub fn caveat(&self) -> Option<String> {
        if self.errors == 0 {
            return None;
        }
        let errors = counted(self.errors, "error");
        Some(format!("The project has {errors}, so this report covers only what could be read."))
    }

    /// The topics of each kind that the report has.
    pub fn sections(&self) -> impl Iterator<Item = (Kind, &[Topic])> {
        let sections = self.topics.chunk_by(|one, next| one.kind == next.kind);
        sections.map(|topics| (topics[0].kind, topics))
    }

    /// `name` is the project's. Each path has `folder` before it, which is empty or ends with a slash.
    pub fn text(&self, name: &str, folder: &str) -> String {
        let mut text = format!("Porting report: {name}\n\n");
        text += &wrapped("", &self.summary());
        if let Some(caveat) = self.caveat() {
            text += &wrapped("", &caveat);
        }
        for (kind, topics) in self.sections() {
            let heading = kind.heading();
            text += &format!("\n{heading}\n{}\n", "=".repeat(heading.len()));
            for topic in topics {
                text += &topic_text(topic, folder);
            }
        }
        text
    }
}

impl Kind {
    pub fn heading(self) -> &'static str {
        match self {
            Self::Impossible => "Impossible here",
            Self::Wire => "Hardware to wire",
            Self::Reading => "Readings to verify",
            Self::General => "Readings that every line rests on",
        }
    }

    /// What stands before a topic's advice.
    pub fn advice_label(self) -> &'static str {
        match self {
            Self::Impossible => "What to do:",
            Self::Wire => "To wire:",
            Self::Reading | Self::General => "To verify:",
        }
    }
}

impl Topic {
    /// How many of a topic's lines are shown with their text. The others are given by their places alone.
    pub const LINES_IN_FULL: usize = 5;

    /// Like `UltraScript, 3 lines`.
    pub fn extent(&self) -> String {
        if self.lines.is_empty() {
            return self.language.to_owned();
        }
        format!("{}, {}", self.language, counted(self.lines.len(), "line"))
    }

    /// Each value that its lines need wired, once, in the order in which they first stand.
    pub fn values(&self) -> Vec<&ValueToWire> {
        let mut seen = BTreeSet::new();
        let values = self.lines.iter().flat_map(|line| &line.values);
        values.filter(|value| seen.insert(&value.name)).collect()
    }

    /// Its first lines, and the others.
    pub fn first_and_other_lines(&self) -> (&[Line], &[Line]) {
        self.lines.split_at(self.lines.len().min(Self::LINES_IN_FULL))
    }
}

impl ValueToWire {
    /// Like `wired from Roof.Temp`, or `not wired`.
    pub fn state(&self) -> String {
        let to = self.to.join(", ");
        match &self.from {
            Some(from) if to.is_empty() => format!("wired from {from}"),
            Some(from) => format!("wired from {from} and to {to}"),
            None if to.is_empty() => "not wired".to_owned(),
            None => format!("wired to {to}"),
        }
    }
}

fn topic_text(topic: &Topic, folder: &str) -> String {
    let mut text = format!("\n{} ({})\n", topic.title, topic.extent());
    text += &wrapped(INDENT, &topic.note);
    text += &wrapped(INDENT, &format!("{} {}", topic.kind.advice_label(), topic.advice));
    for value in topic.values() {
        let mark = if value.is_wired() { 'x' } else { ' ' };
        text += &format!("{INDENT}[{mark}] {}: {}\n", value.name, value.state());
    }
    let (first, others) = topic.first_and_other_lines();
    for Line { path, line, column, text: source, .. } in first {
        text += &format!("{INDENT}{folder}{path}:{line}:{column}: {source}\n");
    }
    if !others.is_empty() {
        text += &format!("{INDENT}and {} more:\n", others.len());
        let places: Vec<_> =
            others.iter().map(|other| format!("{folder}{}:{}", other.path, other.line)).collect();
        text += &filled(INDENT, places.iter().map(String::as_str));
    }
    text
}

fn wrapped(indent: &str, paragraph: &str) -> String {
    filled(indent, paragraph.split(' '))
}

/// Lines of as many whole `pieces` as fit.
fn filled<'p>(indent: &str, pieces: impl Iterator<Item = &'p str>) -> String {
    let mut text = String::new();
    let mut line = String::new();
    for piece in pieces {
        let length = indent.len() + line.chars().count() + 1 + piece.chars().count();
        if length > WIDTH && !line.is_empty() {
            text += &format!("{indent}{line}\n");
            line.clear();
        }
        if !line.is_empty() {
            line.push(' ');
        }
        line += piece;
    }
    text + indent + &line + "\n"
}

fn counted(count: usize, thing: &str) -> String {
    if count == 1 { format!("1 {thing}") } else { format!("{count} {thing}s") }
}
