//! What a porting report holds.

/// All that someone who moves a plant must verify or wire.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Report {
    /// The project's errors. With any, the report covers only what could be read.
    pub errors: usize,
    /// In the order of their kinds, and then of their tables.
    pub topics: Vec<Topic>,
    /// What a front end noted and its table lacks, which is a slip of ours that the tests look for.
    pub unknown_topics: Vec<&'static str>,
}

/// One reading or one piece of hardware, with every line that rests on it.
#[derive(Clone, Debug, PartialEq)]
pub struct Topic {
    pub kind: Kind,
    /// What people call the language whose table has it.
    pub language: &'static str,
    /// That language's page under `docs/`.
    pub page: &'static str,
    /// Tells it from the language's other topics.
    pub id: &'static str,
    pub title: &'static str,
    /// What happens here, or why it cannot. Code stands between backticks.
    pub note: String,
    /// What to verify, to wire or to do instead.
    pub advice: String,
    /// In the order of the files. A [`Kind::General`] topic needs none.
    pub lines: Vec<Line>,
}

/// What a topic asks of the user. The most pressing comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Impossible,
    Wire,
    Reading,
    /// A reading that every program in the language rests on.
    General,
}

/// One line of the user's files.
#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    pub path: String,
    /// From 1, as is the column.
    pub line: u32,
    pub column: u32,
    pub text: String,
    pub values: Vec<ValueToWire>,
}

/// A value that stands for the vendor's hardware.
#[derive(Clone, Debug, PartialEq)]
pub struct ValueToWire {
    /// Its full name.
    pub name: String,
    /// What the project feeds it from.
    pub from: Option<String>,
    /// What the project feeds from it.
    pub to: Vec<String>,
}

impl ValueToWire {
    pub fn is_wired(&self) -> bool {
        self.from.is_some() || !self.to.is_empty()
    }
}
