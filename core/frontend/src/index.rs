//! What a front end notes about names as it compiles. Hovering, completion, renaming and live values in the editor
//! all work from this, so they know no language.

use std::collections::BTreeMap;

use plantroom_base::project::{Project, Span, Spanned};
use plantroom_model::manifest::Manifest;
use plantroom_vm::Slot;

/// Stands in for the word that is being completed. A front end that meets it offers what would fit.
pub const CURSOR: &str = "PlantroomCursor";

/// A word that may be typed.
#[derive(Clone, Debug, PartialEq)]
pub struct Candidate {
    pub text: String,
    /// Like `an input`.
    pub what: &'static str,
}

impl Candidate {
    pub fn new(text: &str, what: &'static str) -> Self {
        Self { text: text.to_owned(), what }
    }
}

/// Every name in a project's sources. There is one only where an editor has asked for it.
#[derive(Default)]
pub struct Index {
    /// Code that is compiled for several instances has a mention for each.
    pub mentions: Vec<Mention>,
    /// Each instance's full name, and the name of what it runs.
    pub instances: Vec<(String, Span)>,
    /// What each full name stands for.
    full_names: BTreeMap<String, Meaning>,
    /// What would fit at the [`CURSOR`].
    pub offered: Option<Vec<Candidate>>,
    /// The instance that further mentions belong to.
    current: usize,
    /// Code that nothing runs has names, but no instances and no values.
    pub is_idle: bool,
}

/// What a name stands for.
#[derive(Clone, Copy, Debug)]
pub struct Meaning {
    /// Like `an input`.
    pub what: &'static str,
    /// None for what the language itself defines.
    pub declaration: Option<Span>,
    /// Where its live value is.
    pub slot: Option<Slot>,
}

/// One place where a name stands, with its [`Meaning`] there.
#[derive(Clone, Copy, Debug)]
pub struct Mention {
    pub span: Span,
    pub what: &'static str,
    pub declaration: Option<Span>,
    pub slot: Option<Slot>,
    /// Its place in [`Index::instances`].
    pub instance: usize,
}

impl Index {
    /// What follows belongs to the instance `name` of what is defined at `definition`.
    pub fn enter(&mut self, name: &str, definition: Span) {
        if !self.is_idle {
            self.current = self.instances.len();
            self.instances.push((name.to_owned(), definition));
        }
    }

    /// Goes back to an instance whose parts have been compiled.
    pub fn resume(&mut self, name: &str) {
        if let Some(position) = self.instances.iter().rposition(|(known, _)| known == name) {
            self.current = position;
        }
    }

    /// Notes that a name stands at `span`, whether it is declared or used there.
    pub fn mention(&mut self, span: Span, meaning: Meaning) {
        self.mentions.push(Mention {
            span,
            what: meaning.what,
            declaration: meaning.declaration,
            slot: if self.is_idle { None } else { meaning.slot },
            instance: self.current,
        });
    }

    /// Lets the project file refer to it.
    pub fn publish(&mut self, full_name: String, meaning: Meaning) {
        if !self.is_idle {
            self.full_names.entry(full_name).or_insert(meaning);
        }
    }

    /// Only the first offer counts, since code with the cursor in it may be compiled for several instances.
    pub fn offer(&mut self, candidates: impl IntoIterator<Item = Candidate>) {
        self.offered.get_or_insert_with(|| candidates.into_iter().collect());
    }

    /// Moves every name to where `locate` finds it, and drops those that it does not find. An instance is never
    /// dropped: it goes to the `origin` of its name instead.
    pub fn relocate(
        &mut self,
        locate: impl Fn(Span) -> Option<Span>,
        origin: impl Fn(Span) -> Span,
    ) {
        self.mentions.retain_mut(|mention| {
            let Some(span) = locate(mention.span) else { return false };
            mention.span = span;
            mention.declaration = mention.declaration.and_then(&locate);
            true
        });
        for meaning in self.full_names.values_mut() {
            meaning.declaration = meaning.declaration.and_then(&locate);
        }
        for (_, span) in &mut self.instances {
            *span = locate(*span).unwrap_or_else(|| origin(*span));
        }
    }

    /// Notes the names that the project file declares and uses. It comes last, when all others have been published.
    pub fn add_project_file(&mut self, project: &Project, manifest: &Manifest) {
        let texts: Vec<_> = project.iter().map(|file| file.text).collect();
        self.is_idle = false;
        for (full_name, span, what) in manifest.declarations() {
            let declaration = parts(&texts, span).next();
            let unknown = Meaning { what, declaration, slot: None };
            let known = self.full_names.entry(full_name).or_insert(unknown);
            known.declaration = declaration;
            let meaning = *known;
            if let Some(declaration) = declaration {
                self.mention(declaration, meaning);
            }
        }
        self.add_uses(project, &mut manifest.names());
    }

    /// Notes full names that a TOML file uses. All names must have been published.
    pub fn add_uses(
        &mut self,
        project: &Project,
        names: &mut dyn Iterator<Item = Spanned<String>>,
    ) {
        let texts: Vec<_> = project.iter().map(|file| file.text).collect();
        for Spanned { value: full_name, span } in names {
            self.mention_parts(&full_name, parts(&texts, span).collect());
            if let Some((prefix, _)) = full_name.split_once(CURSOR) {
                self.offer(self.names_directly_under(prefix));
            }
        }
    }

    /// In `Heat.Low`, the first part mentions `Heat` and the second `Heat.Low`.
    fn mention_parts(&mut self, full_name: &str, parts: Vec<Span>) {
        // From the end, since the file may give only the last parts, as it does of a device's parameter.
        let mut name = full_name;
        for part in parts.into_iter().rev() {
            if let Some(&meaning) = self.full_names.get(name) {
                self.mention(part, meaning);
            }
            let Some((owner, _)) = name.rsplit_once('.') else { break };
            name = owner;
        }
    }

    fn names_directly_under(&self, prefix: &str) -> Vec<Candidate> {
        let mut candidates = Vec::new();
        for (full_name, meaning) in &self.full_names {
            if let Some(name) = full_name.strip_prefix(prefix)
                && !name.contains('.')
            {
                candidates.push(Candidate::new(name, meaning.what));
            }
        }
        candidates
    }
}

/// The words of a dotted name in TOML, without its quotes. `texts` are the project's files, in the order of their ids.
pub fn parts<'t>(texts: &[&'t str], span: Span) -> impl Iterator<Item = Span> + use<'t> {
    const QUOTES: [char; 2] = ['"', '\''];
    let file_text = texts.get(span.file.index()).copied().unwrap_or_default();
    let quoted = file_text.get(span.range()).unwrap_or_default();
    let opening_quotes = quoted.len() - quoted.trim_start_matches(QUOTES).len();
    let mut start = span.start as usize + opening_quotes;
    quoted.trim_matches(QUOTES).split('.').map(move |part| {
        let range = start..start + part.len();
        start = range.end + 1;
        Span::new(span.file, range)
    })
}
