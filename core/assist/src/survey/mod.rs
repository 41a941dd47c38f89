//! What an editor needs to know of a project: what each name means, what may be typed, and renaming.
//!
//! A front end supplies it all by filling in an [`Index`] as it compiles.

mod complete;
mod indexed;
mod part;
mod rename;
mod rename_error;
mod rename_part;
mod word;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

pub use complete::{complete, shorthand};
use indexed::Indexed;
pub use part::Part;
use plantroom_abelko::diagram::Palette;
use plantroom_base::project::{File, FileId, Span};
use plantroom_compiler::{FrontEnds, Language, Project};
use plantroom_frontend::index::{Index, Mention};
use plantroom_model::app::{App, Points};
use plantroom_vm::Slot;
pub use rename_error::RenameError;
pub(crate) use word::is_part_of_name;
pub use word::{table_at, word_at};

/// A project and all that is known of its names, whether or not it has errors.
#[derive(Default)]
pub struct Survey {
    pub project: Project,
    pub palette: Palette,
    /// As far as it compiled. It is not verified.
    pub app: App,
    /// Its mentions are sorted by span, so that those of a place are found by bisection.
    index: Index,
    error_count: usize,
    /// The full name of the live value in each slot.
    value_names: BTreeMap<Slot, String>,
}

/// What there is to say of a name.
#[derive(Clone, Debug, PartialEq)]
pub struct Explanation {
    pub span: Span,
    /// Like `an input`.
    pub what: &'static str,
    pub help: String,
    /// The full name of its live value.
    pub value: Option<String>,
    pub declaration: Option<Span>,
}

impl Survey {
    /// Compiles the project, as far as it goes.
    pub fn of(project: Project) -> Self {
        let Indexed { app, error_count, mut index } = Indexed::compile(&project);
        index.mentions.sort_by_key(|mention| mention.span);
        let points = Points::of(&app);
        let value_names =
            points.all().iter().map(|point| (point.slot, point.name.clone())).collect();
        Self { palette: Palette::of(&project), project, app, index, error_count, value_names }
    }

    /// One of the project's files, or of the library's.
    pub fn file(&self, id: FileId) -> Option<File<'_>> {
        self.project.file(id).or_else(|| FrontEnds::STANDARD.library().find(|file| file.id == id))
    }

    /// The same, by path.
    pub fn find(&self, path: &str) -> Option<File<'_>> {
        self.project
            .find(path)
            .or_else(|| FrontEnds::STANDARD.library().find(|file| file.path == path))
    }

    /// The full names of the programs, sub-applications and devices that run a file.
    pub fn instances_of(&self, path: &str) -> Vec<String> {
        let Some(file) = self.find(path) else { return Vec::new() };
        self.index
            .instances
            .iter()
            .filter(|(name, span)| span.file == file.id && !name.is_empty())
            .map(|(name, _)| name.clone())
            .collect()
    }

    /// The application that an instance runs.
    pub fn definition_of(&self, instance: &str) -> Option<Span> {
        self.index.instances.iter().find(|(name, _)| name == instance).map(|&(_, span)| span)
    }

    /// The full names of the instances of the library's blocks.
    pub fn standard_blocks(&self) -> BTreeSet<String> {
        let library = Self::library_files();
        self.index
            .instances
            .iter()
            .filter(|(_, span)| library.contains(&span.file))
            .map(|(name, _)| name.clone())
            .collect()
    }

    /// Every name that the project's own files declare, with what it is.
    pub fn declarations(&self) -> impl Iterator<Item = (Span, &'static str)> {
        let library = Self::library_files();
        let mut declarations = Vec::new();
        for mention in &self.index.mentions {
            if mention.declaration == Some(mention.span) && !library.contains(&mention.span.file) {
                declarations.push((mention.span, mention.what));
            }
        }
        // A file is compiled once for each of its instances.
        declarations.dedup_by_key(|(span, _)| *span);
        declarations.into_iter()
    }

    /// What stands at `span`; nothing where there is no such place.
    pub fn text(&self, span: Span) -> &str {
        self.file(span.file).and_then(|file| file.text.get(span.range())).unwrap_or_default()
    }

    /// The word at a byte of a file. Its value is that of `instance`, where it is one that runs the file.
    pub fn explain(&self, path: &str, offset: usize, instance: &str) -> Option<Explanation> {
        let file = self.find(path)?;
        let span = Span::new(file.id, word_at(file.text, offset));
        let Some(mention) = self.mention_for(instance, self.mentions_at(span)) else {
            let help = self.help_of_language(file, span)?;
            return Some(Explanation { span, what: "", help, value: None, declaration: None });
        };
        let help = match mention.declaration {
            Some(declaration) => self.comment_on(declaration),
            None => self.help_of_language(file, span),
        };
        Some(Explanation {
            span,
            what: mention.what,
            help: help.unwrap_or_default(),
            value: self.value_name(mention),
            declaration: mention.declaration,
        })
    }

    /// Each name within some bytes of a file that has a live value, with that value's full name.
    pub fn values_in(
        &self,
        path: &str,
        bytes: Range<usize>,
        instance: &str,
    ) -> Vec<(Span, String)> {
        let Some(file) = self.find(path) else { return Vec::new() };
        let first = self.mentions_before(Span::new(file.id, bytes.start..bytes.start));
        let end = self.mentions_before(Span::new(file.id, bytes.end..bytes.end));
        let within = self.index.mentions.get(first..end).unwrap_or_default();
        let mut values = Vec::new();
        for of_one_place in within.chunk_by(|one, next| one.span == next.span) {
            if let Some(mention) = self.mention_for(instance, of_one_place)
                && let Some(name) = self.value_name(mention)
            {
                values.push((mention.span, name));
            }
        }
        values
    }

    /// What to call a value beside the text. A task file declares one by the bare number of its line.
    pub fn label(&self, span: Span, value: &str) -> String {
        let text = self.text(span);
        if text.parse::<u32>().is_err() {
            return text.to_owned();
        }
        value.rsplit('.').next().unwrap_or_default().to_owned()
    }

    /// The files that come with the languages, which a user can read and cannot change.
    fn library_files() -> Vec<FileId> {
        FrontEnds::STANDARD.library().map(|file| file.id).collect()
    }

    /// What the file's language says of its own word at `span`.
    fn help_of_language(&self, file: File, span: Span) -> Option<String> {
        let language = Language::detect(file.path, file.text)?;
        language.help(self.text(span)).map(str::to_owned)
    }

    /// What the author says of the name that is declared at `declaration`.
    fn comment_on(&self, declaration: Span) -> Option<String> {
        let file = self.file(declaration.file)?;
        let language = Language::detect(file.path, file.text)?;
        Some(language.comment_on(file.text, declaration.start as usize))
    }

    fn mentions_before(&self, span: Span) -> usize {
        self.index.mentions.partition_point(|mention| mention.span < span)
    }

    /// One for each instance that runs the file.
    fn mentions_at(&self, span: Span) -> &[Mention] {
        let end = self.index.mentions.partition_point(|mention| mention.span <= span);
        &self.index.mentions[self.mentions_before(span)..end]
    }

    /// Of the mentions of one place, that of `instance`, or else the first.
    fn mention_for<'m>(&self, instance: &str, mentions: &'m [Mention]) -> Option<&'m Mention> {
        let is_asked_for = |mention: &&Mention| {
            self.index.instances.get(mention.instance).is_some_and(|(name, _)| name == instance)
        };
        mentions.iter().find(is_asked_for).or(mentions.first())
    }

    fn value_name(&self, mention: &Mention) -> Option<String> {
        self.value_names.get(&mention.slot?).cloned()
    }
}

/// All else follows from the project.
impl PartialEq for Survey {
    fn eq(&self, other: &Self) -> bool {
        self.project == other.project
    }
}
