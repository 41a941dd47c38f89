//! Where the keywords and constructs of a project stand, as far as the porting report may want them.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_base::project::{LanguageName, Span};

/// There are notes only where a porting report has been asked for.
#[derive(Debug, Default)]
pub struct Notes {
    /// Those that the project's programs and drivers are written in.
    pub languages: BTreeSet<LanguageName>,
    pub sites: BTreeMap<(LanguageName, Subject), BTreeSet<Site>>,
    /// The language whose table further notes refer to.
    current: LanguageName,
}

/// What leads from a note to a row of its language's table.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Subject {
    /// One of a row's words. A word that no row has is passed over.
    Word(String),
    WordInAnyCase(String),
    /// A row's topic.
    Topic(&'static str),
}

/// One place that rests on a subject.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Site {
    pub span: Span,
    /// The full name of the value that the project must wire.
    pub value: Option<String>,
}

impl Notes {
    /// What follows is written in `language`.
    pub fn enter(&mut self, language: LanguageName) {
        self.current = language;
        self.languages.insert(language);
    }

    /// Code that is compiled for several instances may add the same note many times. It counts once.
    pub fn add(&mut self, subject: Subject, site: Site) {
        self.sites.entry((self.current, subject)).or_default().insert(site);
    }

    /// Keeps the notes whose place is wanted.
    pub fn retain(&mut self, is_wanted: impl Fn(&Subject, Span) -> bool) {
        for ((_, subject), sites) in &mut self.sites {
            sites.retain(|site| is_wanted(subject, site.span));
        }
    }
}

impl From<Span> for Site {
    fn from(span: Span) -> Self {
        Self { span, value: None }
    }
}
