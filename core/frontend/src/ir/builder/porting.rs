//! Notes for [the porting report](crate::porting). In an ordinary compilation each method returns at once.

use plantroom_base::project::Span;

use super::Builder;
use crate::porting::{Site, Subject};

impl Builder<'_> {
    /// Notes a keyword, spelt as its table has it. The table decides whether it is reported.
    pub fn note_word(&mut self, word: &str, span: Span) {
        if let Some(notes) = &mut self.porting {
            notes.add(Subject::Word(word.to_owned()), span.into());
        }
    }

    /// Notes a construct that rests on the table's row `topic`.
    pub fn note_topic(&mut self, topic: &'static str, span: Span) {
        if let Some(notes) = &mut self.porting {
            notes.add(Subject::Topic(topic), span.into());
        }
    }

    /// Like [`Self::note_topic`], where the project must wire the value `full_name`.
    pub fn note_wire(&mut self, topic: &'static str, span: Span, full_name: impl AsRef<str>) {
        if let Some(notes) = &mut self.porting {
            let value = Some(full_name.as_ref().to_owned());
            notes.add(Subject::Topic(topic), Site { span, value });
        }
    }
}
