//! Compiles all of a project's scripts and diagrams together, since each may use what another defines.

use std::collections::BTreeMap;

use plantroom_base::diagnostic::Diagnostics;
use plantroom_base::project::{Project, Span};
use plantroom_base::time::Micros;
use plantroom_fieldbus::Framing;
use plantroom_frontend::index::{Index, Meaning, parts};
use plantroom_frontend::ir::Builder;
use plantroom_frontend::{Compiled, Findings, Lowering, Output, ProgramSource};
use plantroom_model::app::Device;
use plantroom_model::manifest::Manifest;
use plantroom_model::manifest::devices::{DeviceEntry, ScriptEntry};

use crate::diagram::Translations;
use crate::dialect::Dialect;
use crate::ultra::{self, DeviceType, Library};

/// The text that the library's syntax trees point into.
struct Texts<'a> {
    project: &'a Project,
    translations: Translations,
}

self_cell::self_cell! {
    struct ParsedTexts<'a> {
        owner: Texts<'a>,
        #[not_covariant]
        dependent: Library,
    }
}

pub struct SharedLowering<'a>(ParsedTexts<'a>);

/// The name and the file of each application that no other one uses.
pub fn top_applications(project: &Project) -> Vec<(String, String)> {
    let translations = Translations::of(project);
    let applications = Library::new(project, &translations).top_applications();
    applications.into_iter().map(|(name, path)| (name.to_owned(), path.to_owned())).collect()
}

/// Each `DEVICETYPE` that the project offers.
pub fn device_types(project: &Project) -> Vec<DeviceType> {
    Library::new(project, &Translations::default()).device_type_outlines()
}

impl<'a> SharedLowering<'a> {
    pub fn of(project: &'a Project, translations: Translations) -> Self {
        let texts = Texts { project, translations };
        Self(ParsedTexts::new(texts, |texts| Library::new(texts.project, &texts.translations)))
    }
}

impl Lowering for SharedLowering<'_> {
    fn driver(
        &mut self,
        entry: &DeviceEntry,
        script: &ScriptEntry,
        device: &mut Device,
        builder: &mut Builder,
    ) -> Option<Framing> {
        self.0.with_dependent_mut(|_, library| {
            ultra::compile_device(library, builder, entry, script, device)
        })
    }

    fn program(&mut self, source: &ProgramSource, builder: &mut Builder) -> Option<Compiled> {
        self.0.with_dependent_mut(|texts, library| {
            // The same files again, but borrowed for as long as the library keeps their trees.
            let files: Vec<_> =
                source.files.iter().filter_map(|file| texts.project.file(file.id)).collect();
            if source.language == Dialect::Wmpro.name() {
                return ultra::compile_wmpro(
                    library,
                    builder,
                    &files,
                    source.path(),
                    source.settings,
                );
            }
            let (name, main) = ultra::compile(library, builder, *files.first()?, source.name)?;
            Some(Compiled { name, main, period: Micros::SECOND, has_alarms_last: false })
        })
    }

    fn add_findings(&self, findings: &mut Findings) {
        self.0.with_dependent(|texts, library| {
            let files = texts.project.iter().map(|file| file.id);
            findings.used_files.extend(files.filter(|&file| library.has_used(file)));
            findings.subapplications.extend(library.instances().map(str::to_owned));
            findings.unread.extend(library.unresolved().map(str::to_owned));
        });
    }

    fn check_idle_code(&mut self, builder: &mut Builder) {
        self.0.with_dependent_mut(|_, library| ultra::check_unused_device_types(library, builder));
    }

    fn finish(&mut self, output: &mut Output) {
        self.0.with_dependent_mut(|Texts { project, translations }, library| {
            let found = std::mem::take(&mut output.diagnostics);
            output.diagnostics =
                found.into_iter().map(|found| translations.relocate(found)).collect();
            for span in output.app.source_map.iter_mut().flatten() {
                *span = translations.origin(*span);
            }
            if let Some(index) = output.index.take() {
                let mut index = index_unused_files(project, library, index);
                index_diagrams(project, translations, &mut index);
                output.index = Some(index);
            }
        });
    }
}

/// A renaming must reach the files that nothing runs yet, too.
fn index_unused_files<'a>(
    project: &'a Project,
    library: &mut Library<'a>,
    mut index: Index,
) -> Index {
    let manifest = Manifest::default();
    index.is_idle = true;
    for file in project.iter() {
        let has_applications =
            matches!(Dialect::of_path(file.path), Some(Dialect::Ultra | Dialect::Diagram));
        if has_applications && !library.has_used(file.id) {
            let mut scratch = Builder::new(&manifest, Diagnostics::default());
            scratch.index = Some(index);
            ultra::compile(library, &mut scratch, file, None);
            index = scratch.index.unwrap_or_default();
        }
    }
    index
}

/// Moves what was noted in the scripts of diagrams to the diagrams, and adds their blocks.
fn index_diagrams(project: &Project, translations: &Translations, index: &mut Index) {
    let texts: Vec<_> = project.iter().map(|file| file.text).collect();
    // A name in a script is the same name in the diagram only where it is spelt there too.
    let locate = |span: Span| {
        let origin = translations.origin(span);
        if origin == span {
            return Some(span);
        }
        let script = &translations.get(origin.file)?.script;
        let follows_a_dot = script.get(..span.start as usize)?.ends_with('.');
        let part = parts(&texts, origin).nth(usize::from(follows_a_dot))?;
        let is_spelt_there =
            texts[origin.file.index()][part.range()] == *script.get(span.range())?;
        is_spelt_there.then_some(part)
    };
    index.relocate(locate, |span| translations.origin(span));

    let first_part = |span| parts(&texts, span).next();
    for translation in project.iter().filter_map(|file| translations.get(file.id)) {
        let diagram = &translation.diagram;
        let names = || diagram.blocks.iter().map(|block| &block.name);
        let blocks: BTreeMap<_, _> =
            names().map(|name| (name.value.as_str(), first_part(name.span))).collect();
        for name in names().cloned().chain(diagram.uses()) {
            let declaration = name.value.split('.').next().and_then(|block| *blocks.get(block)?);
            if declaration.is_some()
                && let Some(span) = first_part(name.span)
            {
                index.mention(span, Meaning { what: "a block", declaration, slot: None });
            }
        }
    }
}
