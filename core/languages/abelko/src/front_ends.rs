//! The three languages, as the compiler sees them.

use std::ops::Range;

use plantroom_base::project::{File, LanguageName, Project};
use plantroom_frontend::{FrontEnd, Lowering, Style};
use plantroom_model::manifest::Manifest;

use crate::dialect::Dialect;
use crate::lowering::SharedLowering;
use crate::{diagram, ultra};

/// UltraScript.
pub struct Ultra;

impl Ultra {
    pub const NAME: LanguageName = Dialect::Ultra.name();
}

impl FrontEnd for Ultra {
    fn name(&self) -> LanguageName {
        Self::NAME
    }

    fn owns_path(&self, path: &str) -> bool {
        Dialect::of_path(path) == Some(Dialect::Ultra)
    }

    fn begin<'a>(&self, project: &'a Project, manifest: &Manifest) -> Box<dyn Lowering + 'a> {
        begin(project, manifest)
    }

    fn comment_mark(&self) -> &'static str {
        "%"
    }

    fn path_hint(&self) -> Option<&'static str> {
        Some(".upg")
    }

    fn has_drivers(&self) -> bool {
        true
    }

    fn starts_program(&self, _project: &Project, _file: File) -> bool {
        // A file may hold only parts of other applications; `top_applications` finds the programs.
        false
    }

    fn library(&self) -> Vec<File<'static>> {
        diagram::library::files().map(|(_, file)| file).collect()
    }

    fn recognises(&self, text: &str) -> bool {
        ultra::dialect_of(text) == Some(Dialect::Ultra)
    }

    fn keywords(&self) -> Vec<&'static str> {
        ultra::keywords(Dialect::Ultra).collect()
    }

    fn shorthands(&self) -> &'static [(&'static str, &'static str)] {
        ultra::SHORTHANDS
    }

    fn help(&self, word: &str) -> Option<&'static str> {
        ultra::help(word)
    }

    fn comment_on(&self, text: &str, offset: usize) -> String {
        ultra::comment_on(text, offset)
    }

    fn highlight(&self, line: &str) -> Vec<(Range<usize>, Style)> {
        ultra::highlight(Dialect::Ultra, line)
    }
}

/// Function-block diagrams.
pub struct Diagrams;

impl Diagrams {
    pub const NAME: LanguageName = Dialect::Diagram.name();
}

impl FrontEnd for Diagrams {
    fn name(&self) -> LanguageName {
        Self::NAME
    }

    fn owns_path(&self, path: &str) -> bool {
        Dialect::of_path(path) == Some(Dialect::Diagram)
    }

    fn begin<'a>(&self, project: &'a Project, manifest: &Manifest) -> Box<dyn Lowering + 'a> {
        begin(project, manifest)
    }

    fn comment_mark(&self) -> &'static str {
        "#"
    }

    fn path_hint(&self) -> Option<&'static str> {
        Some(".fbd")
    }

    fn family(&self) -> LanguageName {
        Ultra::NAME
    }

    fn starts_program(&self, _project: &Project, _file: File) -> bool {
        // A file may hold only parts of other applications; `top_applications` finds the programs.
        false
    }

    fn comment_on(&self, _text: &str, _offset: usize) -> String {
        String::new()
    }
}

/// WMPro's scripts.
pub struct Wmpro;

impl Wmpro {
    pub const NAME: LanguageName = Dialect::Wmpro.name();
}

impl FrontEnd for Wmpro {
    fn name(&self) -> LanguageName {
        Self::NAME
    }

    fn owns_path(&self, path: &str) -> bool {
        Dialect::of_path(path) == Some(Dialect::Wmpro)
    }

    fn begin<'a>(&self, project: &'a Project, manifest: &Manifest) -> Box<dyn Lowering + 'a> {
        begin(project, manifest)
    }

    fn comment_mark(&self) -> &'static str {
        "%"
    }

    fn path_hint(&self) -> Option<&'static str> {
        Some(".gps")
    }

    fn family(&self) -> LanguageName {
        Ultra::NAME
    }

    fn takes_folders(&self) -> bool {
        true
    }

    fn recognises(&self, text: &str) -> bool {
        ultra::dialect_of(text) == Some(Dialect::Wmpro)
    }

    fn keywords(&self) -> Vec<&'static str> {
        ultra::keywords(Dialect::Wmpro).collect()
    }

    fn shorthands(&self) -> &'static [(&'static str, &'static str)] {
        &ultra::SHORTHANDS[2..5]
    }

    fn help(&self, word: &str) -> Option<&'static str> {
        ultra::help(word)
    }

    fn comment_on(&self, text: &str, offset: usize) -> String {
        ultra::comment_on(text, offset)
    }

    fn highlight(&self, line: &str) -> Vec<(Range<usize>, Style)> {
        ultra::highlight(Dialect::Wmpro, line)
    }
}

fn begin<'a>(project: &'a Project, manifest: &Manifest) -> Box<dyn Lowering + 'a> {
    let is_called_a_diagram = |file: File| {
        let mut programs = manifest.programs.iter();
        let program = programs.find(|program| {
            program.source.as_ref().is_some_and(|source| source.value == file.path)
        });
        program.and_then(|program| program.language).or(project.language) == Some(Diagrams::NAME)
    };
    Box::new(SharedLowering::of(project, diagram::Translations::with(project, is_called_a_diagram)))
}
