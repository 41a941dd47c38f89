//! Compiles all of a project's scripts and diagrams together, since each may use what another defines.

pub mod sources;

mod porting;

use plantroom_base::diagnostic::Diagnostics;
use plantroom_base::project::{File, LanguageName, Project};
use plantroom_fieldbus::Framing;
use plantroom_frontend::index::Index;
use plantroom_frontend::ir::Builder;
use plantroom_frontend::{Compiled, Findings, Lowering, Output, ProgramSource};
use plantroom_model::app::Device;
use plantroom_model::manifest::Manifest;
use plantroom_model::manifest::devices::{DeviceEntry, ScriptEntry};
use sources::Sources;

use crate::diagram::translate::Translations;
use crate::dialect::Dialect;
use crate::script::library::Library;
use crate::script::lower::device;
use crate::{diagram, ultra, wmpro};

/// Starts to compile a project. All three front ends start here.
pub fn begin<'a>(project: &'a Project, manifest: &Manifest) -> Box<dyn Lowering + 'a> {
    let translations = Translations::with(project, |file| {
        stated_language(file, project, manifest) == Some(Dialect::Diagram.name())
    });
    let texts = Texts { project, translations };
    Box::new(FamilyLowering::new(texts, |texts| Sources::new(texts.project, &texts.translations)))
}

/// The text that the syntax trees point into.
struct Texts<'a> {
    project: &'a Project,
    translations: Translations,
}

self_cell::self_cell! {
    /// Owns the diagrams' scripts together with the trees that borrow them.
    struct FamilyLowering<'a> {
        owner: Texts<'a>,
        #[not_covariant]
        dependent: Sources,
    }
}

impl Lowering for FamilyLowering<'_> {
    fn driver(
        &mut self,
        entry: &DeviceEntry,
        script: &ScriptEntry,
        device: &mut Device,
        builder: &mut Builder,
    ) -> Option<Framing> {
        self.with_dependent_mut(|_, sources| {
            device::compile_device(&mut sources.library, builder, entry, script, device)
        })
    }

    fn program(&mut self, source: &ProgramSource, builder: &mut Builder) -> Option<Compiled> {
        self.with_dependent_mut(|texts, sources| {
            let library = &mut sources.library;
            // The same files again, but borrowed for as long as the library keeps their trees.
            let files: Vec<_> =
                source.files.iter().filter_map(|file| texts.project.file(file.id)).collect();
            let first = *files.first()?;
            if source.language != Dialect::Wmpro.name() {
                return ultra::application::compile(library, builder, first, source.path());
            }
            let scripts = sources.wmpro.open(&files, source.path(), library, builder);
            Some(wmpro::program::compile(library, builder, source, &scripts))
        })
    }

    fn add_findings(&self, findings: &mut Findings) {
        self.with_dependent(|texts, sources| {
            let library = &sources.library;
            let files = texts.project.iter().map(|file| file.id);
            findings.used_files.extend(files.filter(|&file| library.has_used(file)));
            findings.subapplications.extend(library.instances.iter().cloned());
            findings.unread.extend(library.unresolved.iter().cloned());
        });
    }

    fn check_idle_code(&mut self, builder: &mut Builder) {
        self.with_dependent_mut(|_, sources| {
            device::check_unused_device_types(&mut sources.library, builder)
        });
    }

    fn finish(&mut self, output: &mut Output) {
        self.with_dependent_mut(|Texts { project, translations }, sources| {
            for diagnostic in &mut output.diagnostics {
                translations.relocate(diagnostic);
            }
            for span in output.app.source_map.iter_mut().flatten() {
                *span = translations.origin(*span);
            }
            if let (Some(notes), Some(index)) = (&mut output.porting, &output.index) {
                porting::complete_notes(notes, project, sources, index);
            }
            if let Some(index) = output.index.take() {
                let mut index = index_unused_files(project, &mut sources.library, index);
                diagram::index::add_diagrams(project, translations, &mut index);
                output.index = Some(index);
            }
        });
    }
}

/// The language that the project file or the command line gives a file.
fn stated_language(file: File, project: &Project, manifest: &Manifest) -> Option<LanguageName> {
    let program = manifest
        .programs
        .iter()
        .find(|program| program.source.as_ref().is_some_and(|source| source.value == file.path));
    program.and_then(|program| program.language).or(project.language)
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
            ultra::application::compile(library, &mut scratch, file, "");
            index = scratch.index.unwrap_or_default();
        }
    }
    index
}
