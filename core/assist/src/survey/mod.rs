//! What an editor needs to know of a project: what each name means, what may be typed, and renaming.
//!
//! A front end supplies it all by filling in an [`Index`] as it compiles.

mod complete;
mod rename;

use std::collections::{BTreeMap, BTreeSet};

pub use complete::{complete, shorthand};
use plantroom_abelko::diagram::{Palette, library};
use plantroom_base::project::{File, FileId, Span};
use plantroom_compiler::{FrontEnds, Language, Project, by_language_name};
use plantroom_frontend::index::{Index, Mention};
use plantroom_model::app::App;
use plantroom_vm::Slot;

/// A project and all that is known of its names, whether or not it has errors.
#[derive(Default)]
pub struct Survey {
    pub project: Project,
    pub palette: Palette,
    /// As far as it compiled. It is not verified.
    pub app: App,
    index: Index,
    errors: usize,
    values: BTreeMap<Slot, String>,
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
    pub fn of(project: Project) -> Self {
        let (app, errors, mut index) = compile(&project);
        index.mentions.sort_by_key(|mention| mention.span);
        let points = plantroom_model::app::Points::of(&app);
        let values = points.all().iter().map(|point| (point.slot, point.name.clone())).collect();
        Self { palette: Palette::of(&project), project, app, index, errors, values }
    }

    /// One of the project's files, or of the library's.
    pub fn file(&self, id: FileId) -> Option<File<'_>> {
        self.project
            .file(id)
            .or_else(|| library::files().map(|(_, file)| file).find(|file| file.id == id))
    }

    pub fn find(&self, path: &str) -> Option<File<'_>> {
        self.project
            .find(path)
            .or_else(|| library::files().map(|(_, file)| file).find(|file| file.path == path))
    }

    /// The full names of the programs, sub-applications and devices that run a file.
    pub fn instances_of(&self, path: &str) -> Vec<String> {
        let file = self.find(path).map(|file| file.id);
        let instances = self
            .index
            .instances
            .iter()
            .filter(|(name, span)| Some(span.file) == file && !name.is_empty());
        instances.map(|(name, _)| name.clone()).collect()
    }

    /// The application that an instance runs.
    pub fn definition_of(&self, instance: &str) -> Option<Span> {
        self.index.instances.iter().find(|(name, _)| name == instance).map(|&(_, span)| span)
    }

    /// The full names of the instances of the library's blocks.
    pub fn standard_blocks(&self) -> BTreeSet<String> {
        self.index
            .instances
            .iter()
            .filter(|(_, span)| library::holds(span.file))
            .map(|(name, _)| name.clone())
            .collect()
    }

    /// Every name that the project's own files declare, with what it is.
    pub fn declarations(&self) -> impl Iterator<Item = (Span, &'static str)> {
        let mut own: Vec<_> = self
            .index
            .mentions
            .iter()
            .filter(|mention| {
                mention.declaration == Some(mention.span) && !library::holds(mention.span.file)
            })
            .collect();
        own.dedup_by_key(|mention| mention.span);
        own.into_iter().map(|mention| (mention.span, mention.what))
    }

    pub fn text(&self, span: Span) -> &str {
        self.file(span.file).and_then(|file| file.text.get(span.range())).unwrap_or_default()
    }

    /// The word at a byte of a file. Its value is that of `instance`, where it is one that runs the file.
    pub fn explain(&self, path: &str, offset: usize, instance: &str) -> Option<Explanation> {
        let file = self.find(path)?;
        let span = Span::new(file.id, word_at(file.text, offset));
        let standard = || Language::detect(path, file.text)?.help(self.text(span));
        let Some(mention) = self.pick(self.mentions_at(span), instance) else {
            return standard().map(|help| Explanation {
                span,
                what: "",
                help: help.to_owned(),
                value: None,
                declaration: None,
            });
        };
        let help = match mention.declaration {
            Some(declaration) => self.file(declaration.file).and_then(|file| {
                Some(
                    Language::detect(file.path, file.text)?
                        .comment_on(file.text, declaration.start as usize),
                )
            }),
            None => standard().map(str::to_owned),
        };
        Some(Explanation {
            span,
            what: mention.what,
            help: help.unwrap_or_default(),
            value: self.value_of(mention),
            declaration: mention.declaration,
        })
    }

    /// Each name within some bytes of a file that has a live value, with that value's full name.
    pub fn values_in(
        &self,
        path: &str,
        bytes: std::ops::Range<usize>,
        instance: &str,
    ) -> Vec<(Span, String)> {
        let Some(file) = self.find(path) else { return Vec::new() };
        let after = |offset| {
            self.index
                .mentions
                .partition_point(|mention| mention.span < Span::new(file.id, offset..offset))
        };
        let within =
            self.index.mentions.get(after(bytes.start)..after(bytes.end)).unwrap_or_default();
        let value = |alike: &[Mention]| {
            self.pick(alike, instance)
                .and_then(|mention| Some((mention.span, self.value_of(mention)?)))
        };
        within.chunk_by(|a, b| a.span == b.span).filter_map(value).collect()
    }

    /// What to call a value beside the text. A task file declares one by the bare number of its line.
    pub fn label(&self, span: Span, value: &str) -> String {
        let text = Some(self.text(span)).filter(|text| text.parse::<u32>().is_err());
        text.or(value.rsplit('.').next()).unwrap_or_default().to_owned()
    }

    fn mentions_at(&self, span: Span) -> &[Mention] {
        let mentions = &self.index.mentions;
        &mentions[mentions.partition_point(|mention| mention.span < span)
            ..mentions.partition_point(|mention| mention.span <= span)]
    }

    fn pick<'m>(&self, alike: &'m [Mention], instance: &str) -> Option<&'m Mention> {
        let is_asked_for = |mention: &&Mention| {
            self.index.instances.get(mention.instance).is_some_and(|(name, _)| name == instance)
        };
        alike.iter().find(is_asked_for).or(alike.first())
    }

    fn value_of(&self, mention: &Mention) -> Option<String> {
        self.values.get(&mention.slot?).cloned()
    }
}

impl PartialEq for Survey {
    fn eq(&self, other: &Self) -> bool {
        self.project == other.project
    }
}

/// The bytes of the name that touches `offset`; none where there is none.
pub fn word_at(text: &str, offset: usize) -> std::ops::Range<usize> {
    let is_part = |c: char| c.is_alphanumeric() || c == '_';
    let Some((before, after)) = text.split_at_checked(offset) else { return 0..0 };
    before.trim_end_matches(is_part).len()..text.len() - after.trim_start_matches(is_part).len()
}

/// The app as far as it compiles, the number of errors, and what is known of the names.
fn compile(project: &Project) -> (App, usize, Index) {
    let output = plantroom_compiler::survey(&by_language_name(project), FrontEnds::STANDARD);
    let errors = output.diagnostics.iter().filter(|found| found.is_error()).count();
    (output.app, errors, output.index.unwrap_or_default())
}
