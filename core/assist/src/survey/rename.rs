//! Renaming across the project.
//!
//! No language's rules of scope are repeated here. The name is replaced, the project is compiled again, and the result
//! is taken only if the code is the same.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_base::project::{File, MANIFEST, Span};
use plantroom_compiler::{Language, Project};
use plantroom_model::app::{App, Points};

use super::Survey;
use super::indexed::Indexed;
use super::rename_error::RenameError;
use crate::edit::{Edit, SyntaxError};
use crate::references::{Fate, follow};

impl Survey {
    /// The project with the name at a byte of a file renamed, wherever it stands. It refuses to change the code.
    pub fn renamed(&self, path: &str, offset: usize, new: &str) -> Result<Project, RenameError> {
        if let Some(part) = self.part_at(path, offset) {
            return self.with_part_renamed(&part, new);
        }
        let found = self.explain(path, offset, "").ok_or(RenameError::NoName)?;
        let old = self.text(found.span);
        let declaration = match found.declaration {
            Some(span) if self.is_own_declaration(span, old) => span,
            _ => return Err(RenameError::NotOwnName(old.to_owned())),
        };
        plantroom_abelko::check_name(new).map_err(RenameError::NewName)?;
        Edit::of_project(&self.project)?;

        let spans = self.places_of_name(declaration, old);
        let mut project = self.project.clone();
        for file in self.project.iter() {
            project.files.insert(file.path.to_owned(), replace(file, &spans, new));
        }
        let draft = Indexed::compile(&project);
        // The project file was sound, so it can only have got the same key twice.
        follow_renamed_values(&mut project, &self.app, &draft.app)
            .map_err(|SyntaxError| RenameError::ChangesProject(new.to_owned()))?;
        let after = Indexed::compile(&project);
        if after.error_count > self.error_count || after.app.code != self.app.code {
            return Err(RenameError::ChangesProject(new.to_owned()));
        }
        Ok(project)
    }

    fn is_own_declaration(&self, span: Span, name: &str) -> bool {
        !Self::library_files().contains(&span.file) && self.text(span).eq_ignore_ascii_case(name)
    }

    /// Every place that has to change along with `declaration`.
    ///
    /// `SUBAPPLICATIONS Lag;` is one word for two things, which are then renamed together. So the links between uses
    /// and declarations are followed both ways, until no more places turn up.
    fn places_of_name(&self, declaration: Span, name: &str) -> BTreeSet<Span> {
        let mut links = Vec::new();
        for mention in &self.index.mentions {
            if let Some(declared_at) = mention.declaration
                && self.text(mention.span).eq_ignore_ascii_case(name)
            {
                links.push([mention.span, declared_at]);
            }
        }
        let mut places = BTreeSet::from([declaration]);
        loop {
            let count_before = places.len();
            for link in &links {
                if link.iter().any(|span| places.contains(span)) {
                    places.extend(link);
                }
            }
            if places.len() == count_before {
                return places;
            }
        }
    }
}

/// The index has no names of scenarios, and only the first heading of a table in the project file. The two apps have
/// the same values in the same order, which tells what each is called now.
fn follow_renamed_values(
    project: &mut Project,
    before: &App,
    after: &App,
) -> Result<(), SyntaxError> {
    let old_points = Points::of(before);
    let new_points = Points::of(after);
    let mut new_names: BTreeMap<_, _> = old_points.names().zip(new_points.names()).collect();
    for ((old_alias, _), (new_alias, _)) in before.aliases.iter().zip(&after.aliases) {
        new_names.entry(old_alias).or_insert(new_alias);
    }
    let judge = |name: &str| match new_names.get(name) {
        Some(&new) if new_points.find(name).is_none() => Fate::Renamed(new.to_owned()),
        _ => Fate::Kept,
    };
    follow(project, &old_points, &judge)
}

/// The text of `file`, with `new` at those of `spans` that are in it.
fn replace(file: File, spans: &BTreeSet<Span>, new: &str) -> String {
    let is_toml = file.path == MANIFEST || Language::of_path(file.path) == Some(Language::Diagram);
    let mut text = file.text.to_owned();
    // From the end, so that the spans still to come keep their places.
    for span in spans.iter().rev().filter(|span| span.file == file.id) {
        let line_so_far = file.text[..span.start as usize].rsplit('\n').next().unwrap_or_default();
        let is_bare_key = is_toml && line_so_far.matches(['"', '\'']).count().is_multiple_of(2);
        // TOML takes only ASCII in a key with no quotes.
        if is_bare_key && !new.is_ascii() {
            text.replace_range(span.range(), &format!("\"{new}\""));
        } else {
            text.replace_range(span.range(), new);
        }
    }
    text
}
