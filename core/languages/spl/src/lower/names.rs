//! The names of a program's actions, or of one action's labels. Case does not count in them.

use std::collections::BTreeMap;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{Span, Spanned};
use plantroom_frontend::index::{CURSOR, Candidate, Meaning};
use plantroom_frontend::ir::Builder;

pub struct Names<'p, T> {
    /// What each of them is, like `an action`.
    what: &'static str,
    by_capitals: BTreeMap<String, Declared<'p, T>>,
}

#[derive(Clone, Copy)]
pub struct Declared<'p, T> {
    /// As it was written in its declaration.
    pub name: &'p Spanned<String>,
    pub meaning: T,
}

impl<'p, T: Copy> Names<'p, T> {
    pub fn new(what: &'static str) -> Self {
        Self { what, by_capitals: BTreeMap::new() }
    }

    pub fn count(&self) -> usize {
        self.by_capitals.len()
    }

    /// Reports a name that is declared twice. The later declaration holds.
    pub fn declare(&mut self, name: &'p Spanned<String>, meaning: T, builder: &mut Builder) {
        self.mention(name.span, name.span, builder);
        let earlier =
            self.by_capitals.insert(name.value.to_uppercase(), Declared { name, meaning });
        // An empty name stands in for one that the parser has already reported.
        if let Some(earlier) = earlier
            && !name.value.is_empty()
        {
            builder.report(declared_twice(name).related(earlier.name.span, "first declared here"));
        }
    }

    pub fn get(&self, name: &str) -> Option<Declared<'p, T>> {
        self.by_capitals.get(&name.to_uppercase()).copied()
    }

    /// Finds a name that is used, or reports that there is none.
    pub fn resolve(
        &self,
        name: &Spanned<String>,
        builder: &mut Builder,
    ) -> Option<Declared<'p, T>> {
        if let Some(declared) = self.get(&name.value) {
            self.mention(name.span, declared.name.span, builder);
            return Some(declared);
        }
        let known = self.by_capitals.values().map(|declared| declared.name.value.as_str());
        if name.value == CURSOR
            && let Some(index) = &mut builder.index
        {
            index.offer(known.clone().map(|known| Candidate::new(known, self.what)));
        }
        let message = format!("`{}` is not {}", name.value, self.what);
        builder.report(
            Diagnostic::new(Code::UnknownName, name.span, message).suggest(&name.value, known),
        );
        None
    }

    fn mention(&self, span: Span, declaration: Span, builder: &mut Builder) {
        if let Some(index) = &mut builder.index {
            index.mention(
                span,
                Meaning { what: self.what, declaration: Some(declaration), slot: None },
            );
        }
    }
}

pub fn declared_twice(name: &Spanned<String>) -> Diagnostic {
    Diagnostic::new(Code::DuplicateName, name.span, format!("`{}` is declared twice", name.value))
}
