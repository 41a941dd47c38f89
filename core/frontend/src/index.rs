//! What a front end notes about names as it compiles.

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

#[derive(Default)]
pub struct Index {
    /// Code that is compiled for several instances has a mention for each.
    pub mentions: Vec<Mention>,
    /// Each instance's full name, and the name of what it runs.
    pub instances: Vec<(String, Span)>,
    /// What each full name stands for.
    full_names: BTreeMap<String, Meaning>,
    pub offered: Option<Vec<Candidate>>,
    current: usize,
    /// Code that nothing runs has names, but no instances and no values.
    pub is_idle: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Meaning {
    /// Like `an input`.
    pub what: &'static str,
    /// None for what the language itself defines.
    pub declaration: Option<Span>,
    /// Where its live value is.
    pub slot: Option<Slot>,
}

#[derive(Clone, Copy, Debug)]
pub struct Mention {
    pub span: Span,
    pub what: &'static str,
    pub declaration: Option<Span>,
    pub slot: Option<Slot>,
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
        self.current =
            self.instances.iter().rposition(|(known, _)| known == name).unwrap_or(self.current);
    }

    pub fn mention(&mut self, span: Span, Meaning { what, declaration, slot }: Meaning) {
        self.mentions.push(Mention {
            span,
            what,
            declaration,
            slot: slot.filter(|_| !self.is_idle),
            instance: self.current,
        });
    }

    /// Lets the project file refer to it.
    pub fn publish(&mut self, full_name: String, meaning: Meaning) {
        if !self.is_idle {
            self.full_names.entry(full_name).or_insert(meaning);
        }
    }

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
        let texts = &texts[..];
        self.is_idle = false;
        for (full_name, span, what) in manifest.declarations() {
            let declaration = parts(texts, span).next();
            let known = self.full_names.entry(full_name).or_insert(Meaning {
                what,
                declaration,
                slot: None,
            });
            let meaning = Meaning { declaration, ..*known };
            *known = meaning;
            declaration.into_iter().for_each(|span| self.mention(span, meaning));
        }
        for Spanned { value, span } in manifest.names() {
            // The file may give only the last parts, as it does of a device's parameter.
            let ends: Vec<_> =
                value.match_indices('.').map(|(dot, _)| dot).chain([value.len()]).collect();
            for (part, &end) in
                parts(texts, span).collect::<Vec<_>>().into_iter().rev().zip(ends.iter().rev())
            {
                self.full_names
                    .get(&value[..end])
                    .copied()
                    .into_iter()
                    .for_each(|meaning| self.mention(part, meaning));
            }
            if let Some((owner, _)) = value.split_once(CURSOR) {
                let within = self
                    .full_names
                    .iter()
                    .filter_map(|(name, meaning)| Some((name.strip_prefix(owner)?, meaning.what)));
                let candidates: Vec<_> = within
                    .filter(|(name, _)| !name.contains('.'))
                    .map(|(name, what)| Candidate::new(name, what))
                    .collect();
                self.offer(candidates);
            }
        }
    }
}

/// The words of a dotted name in TOML, without its quotes.
pub fn parts<'t>(texts: &[&'t str], span: Span) -> impl Iterator<Item = Span> + use<'t> {
    let text =
        texts.get(span.file.index()).and_then(|text| text.get(span.range())).unwrap_or_default();
    let mut start = span.start as usize + text.len() - text.trim_start_matches(['"', '\'']).len();
    text.trim_matches(['"', '\'']).split('.').map(move |part| {
        let range = start..start + part.len();
        start = range.end + 1;
        Span::new(span.file, range)
    })
}
