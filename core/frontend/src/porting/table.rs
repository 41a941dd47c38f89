//! A language's table of keywords and readings, which is a text file in its crate.
//!
//! ```text
//! # A comment.
//! works MOV ADD
//!   + SUB MUL
//! reading timers "Timers" CTC
//!   Writing n raises the event n seconds later.
//!   > Time one on the old controller.
//! ```
//!
//! A row starts with its [`State`]. Then come its topic and its title, where it has them, and its words. The indented
//! lines below hold more words after `+`, what the user should do after `>`, and otherwise the note.

/// Every keyword of a language's manual, and every reading of ours. It is read only when a report is made.
#[derive(Clone, Copy, Debug)]
pub struct KeywordTable {
    /// What people call the language, like `SPL ASM`.
    pub title: &'static str,
    /// The page under `docs/` that ends with this table.
    pub page: &'static str,
    pub text: &'static str,
}

/// Words that have one state and one note. A row with no words is about a construct.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub state: State,
    /// What a front end notes it by. It is empty where the row has no title.
    pub topic: &'static str,
    pub title: &'static str,
    pub words: Vec<&'static str>,
    /// What happens here, or why it cannot.
    pub note: String,
    /// What to verify, to wire or to do instead.
    pub advice: String,
}

/// How a row's words fare in Plantroom.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// `works`: as the manual says.
    Works,
    /// `own`: Plantroom's addition, which a program from the vendor's controller does not have.
    Own,
    /// `reading`: the manual leaves it open, and we have decided.
    Reading,
    /// `general`: a reading that every program in the language rests on, and so no line more than another.
    General,
    /// `wire`: the vendor's hardware, for which the project wires something in.
    Wire,
    /// `impossible`: it cannot be had here.
    Impossible,
    /// `shared`: as in the table of the language's [family](crate::FrontEnd::family). It names a row that has
    /// no words by its topic.
    Shared,
}

/// A slip in a table, at the line with this number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TableError {
    #[error("line {0} starts with no state, like `works` or `reading`")]
    UnknownState(usize),
    #[error("line {0} is indented, but no row stands above it")]
    NoRow(usize),
    #[error("the title in line {0} has no closing quote")]
    UnclosedTitle(usize),
}

const STATES: [(&str, State); 7] = [
    ("works", State::Works),
    ("own", State::Own),
    ("reading", State::Reading),
    ("general", State::General),
    ("wire", State::Wire),
    ("impossible", State::Impossible),
    ("shared", State::Shared),
];

impl KeywordTable {
    pub fn rows(self) -> Result<Vec<Row>, TableError> {
        let mut rows = Vec::new();
        for (number, line) in (1..).zip(self.text.lines()) {
            if line.trim().is_empty() || line.starts_with('#') {
                continue;
            }
            if line.starts_with(' ') {
                let row = rows.last_mut().ok_or(TableError::NoRow(number))?;
                continue_row(row, line.trim());
            } else {
                rows.push(start_row(line, number)?);
            }
        }
        Ok(rows)
    }
}

impl State {
    /// Whether the porting report lists the lines that rest on such a row.
    pub fn is_reported(self) -> bool {
        matches!(self, Self::Reading | Self::Wire | Self::Impossible)
    }
}

fn start_row(line: &'static str, number: usize) -> Result<Row, TableError> {
    let (first_word, rest) = line.split_once(' ').unwrap_or((line, ""));
    let Some(&(_, state)) = STATES.iter().find(|(name, _)| *name == first_word) else {
        return Err(TableError::UnknownState(number));
    };
    let (topic, titled) = rest.split_once('"').unwrap_or_default();
    let (title, words) = match titled.split_once('"') {
        Some(title_and_words) => title_and_words,
        None if rest.contains('"') => return Err(TableError::UnclosedTitle(number)),
        None => ("", rest),
    };
    Ok(Row {
        state,
        topic: topic.trim(),
        title,
        words: words.split_whitespace().collect(),
        note: String::new(),
        advice: String::new(),
    })
}

fn continue_row(row: &mut Row, line: &'static str) {
    if let Some(words) = line.strip_prefix("+ ") {
        row.words.extend(words.split_whitespace());
    } else if let Some(advice) = line.strip_prefix("> ") {
        append(&mut row.advice, advice);
    } else {
        append(&mut row.note, line);
    }
}

fn append(text: &mut String, line: &str) {
    if !text.is_empty() {
        text.push(' ');
    }
    text.push_str(line);
}
