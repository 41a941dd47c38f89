//! What a front end notes about names as it compiles.

use std::collections::BTreeMap;

use super::Candidate;
use crate::diagram::Translations;
use crate::manifest::Manifest;
use crate::project::{Project, Span, Spanned};
use crate::vm::Slot;

/// Stands in for the word that is being completed. A front end that meets it offers what would fit.
pub const CURSOR: &str = "PlantroomCursor";

#[derive(Default)]
pub struct Index {
    /// Code that is compiled for several instances has a mention for each.
    pub(super) mentions: Vec<Mention>,
    /// Each instance's full name, and the name of what it runs.
    pub(super) instances: Vec<(String, Span)>,
    /// What each full name stands for.
    full_names: BTreeMap<String, Meaning>,
    pub(super) offered: Option<Vec<Candidate>>,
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
pub(super) struct Mention {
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

    /// Moves what was noted in the scripts of diagrams to the diagrams, and adds the project file.
    pub fn finish(&mut self, project: &Project, manifest: &Manifest, translations: &Translations) {
        let texts: Vec<_> = project.iter().map(|file| file.text).collect();
        // A name in a script is the same name in the diagram only where it is spelt there too.
        let locate = |span: Span| {
            let origin = translations.origin(span);
            if origin == span {
                return Some(span);
            }
            let script = &translations.get(origin.file)?.script;
            let (before, name) = (script.get(..span.start as usize)?, script.get(span.range())?);
            let part = parts(&texts, origin).nth(usize::from(before.ends_with('.')))?;
            (texts[origin.file.index()][part.range()] == *name).then_some(part)
        };
        self.mentions.retain_mut(|mention| {
            mention.declaration = mention.declaration.and_then(locate);
            locate(mention.span).map(|span| mention.span = span).is_some()
        });
        self.full_names
            .values_mut()
            .for_each(|meaning| meaning.declaration = meaning.declaration.and_then(locate));
        self.instances
            .iter_mut()
            .for_each(|(_, span)| *span = locate(*span).unwrap_or(translations.origin(*span)));

        for diagram in project
            .iter()
            .filter_map(|file| translations.get(file.id))
            .map(|translation| &translation.diagram)
        {
            let first_part = |span| parts(&texts, span).next();
            let blocks: BTreeMap<_, _> = diagram
                .blocks
                .iter()
                .map(|block| (&*block.name.value, first_part(block.name.span)))
                .collect();
            for name in diagram.blocks.iter().map(|block| block.name.clone()).chain(diagram.uses())
            {
                let declaration =
                    name.value.split('.').next().and_then(|block| *blocks.get(block)?);
                if let Some(span) = first_part(name.span).filter(|_| declaration.is_some()) {
                    self.mention(span, Meaning { what: "a block", declaration, slot: None });
                }
            }
        }
        self.add_project_file(&texts, manifest);
    }

    fn add_project_file(&mut self, texts: &[&str], manifest: &Manifest) {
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
fn parts<'t>(texts: &[&'t str], span: Span) -> impl Iterator<Item = Span> + use<'t> {
    let text =
        texts.get(span.file.index()).and_then(|text| text.get(span.range())).unwrap_or_default();
    let mut start = span.start as usize + text.len() - text.trim_start_matches(['"', '\'']).len();
    text.trim_matches(['"', '\'']).split('.').map(move |part| {
        let range = start..start + part.len();
        start = range.end + 1;
        Span::new(span.file, range)
    })
}
