//! Completes the notes for the porting report, once it is known which files are in use and what they declare.

use std::collections::BTreeSet;

use plantroom_base::project::{Project, Span};
use plantroom_frontend::index::Index;
use plantroom_frontend::porting::{Notes, Subject};

use super::sources::Sources;
use crate::dialect::Dialect;
use crate::script::lower::precedence;
use crate::script::readings;

pub fn complete_notes(notes: &mut Notes, project: &Project, sources: &Sources, index: &Index) {
    let library = &sources.library;
    for file in project.iter() {
        if library.has_used(file.id) && !library.is_drawn(file.id) {
            let is_wmpro = sources.wmpro.holds(file.id);
            notes.enter(if is_wmpro { Dialect::Wmpro } else { Dialect::Ultra }.name());
            readings::note_tokens(file, notes);
        }
    }
    let own_names = own_names(project, sources, index);
    notes.retain(|subject, span| match subject {
        // A diagram comes from no vendor's controller.
        _ if library.is_drawn(span.file) => false,
        // WMPro's manual gives its order.
        Subject::Topic(precedence::TOPIC) => !sources.wmpro.holds(span.file),
        Subject::Topic(_) => true,
        Subject::Word(_) | Subject::WordInAnyCase(_) => !own_names.contains(&span),
    });
}

/// Where the scripts use a name that they declare, which may be spelt like a keyword.
fn own_names(project: &Project, sources: &Sources, index: &Index) -> BTreeSet<Span> {
    let texts: Vec<_> = project.iter().map(|file| file.text).collect();
    let text_at = |span: Span| texts.get(span.file.index())?.get(span.range());
    let mut spans = BTreeSet::new();
    for mention in &index.mentions {
        // What the language provides, like an iterator's `Status`, counts as declared at some other word.
        if let Some(declaration) = mention.declaration
            && sources.library.has_used(mention.span.file)
            && text_at(declaration) == text_at(mention.span)
        {
            spans.insert(mention.span);
        }
    }
    spans
}
