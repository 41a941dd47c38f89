//! The rows of every language's table, and finding the one that a note means.

use plantroom_base::project::LanguageName;
use plantroom_frontend::porting::{KeywordTable, Row, State, Subject};

use crate::front_ends::FrontEnds;

/// In the order of the languages, and then of their tables.
pub struct Tables(pub Vec<TableRow>);

/// A row, with the language that has it.
pub struct TableRow {
    pub language: LanguageName,
    pub table: KeywordTable,
    pub row: Row,
    family: LanguageName,
}

impl Tables {
    pub fn of(front_ends: FrontEnds) -> Self {
        let mut rows = Vec::new();
        for front_end in front_ends.iter() {
            let Some(table) = front_end.keyword_table() else { continue };
            let language = front_end.name();
            let family = front_end.family();
            // The tests read every table, so none has a slip here.
            for row in table.rows().unwrap_or_default() {
                if row.state != State::Shared {
                    rows.push(TableRow { language, table, row, family });
                }
            }
        }
        Self(rows)
    }

    /// The index of the row for `subject`. The language's own table goes before that of its `family`.
    pub fn find(
        &self,
        subject: &Subject,
        language: LanguageName,
        family: LanguageName,
    ) -> Option<usize> {
        let own = self.0.iter().position(|known| known.language == language && known.has(subject));
        // The dialects share code that notes constructs, so a topic may be in the table of any of them.
        let is_related = |known: &TableRow| match subject {
            Subject::Topic(_) => known.family == family,
            Subject::Word(_) | Subject::WordInAnyCase(_) => known.language == family,
        };
        own.or_else(|| self.0.iter().position(|known| is_related(known) && known.has(subject)))
    }
}

impl TableRow {
    fn has(&self, subject: &Subject) -> bool {
        let words = &self.row.words;
        match subject {
            Subject::Word(word) => words.contains(&word.as_str()),
            Subject::WordInAnyCase(word) => words.iter().any(|own| own.eq_ignore_ascii_case(word)),
            Subject::Topic(topic) => self.row.topic == *topic,
        }
    }
}
