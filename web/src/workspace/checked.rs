//! What the compiler made of a project, with its diagnostics in the editor's terms.

use std::ops::Range;

use plantroom_core::compile::compile;
use plantroom_core::diagnostic::Diagnostic;
use plantroom_core::image::Image;
use plantroom_core::manifest::edit::Edit;
use plantroom_core::project::{MANIFEST, Position, Project};

use super::location::Jump;
use super::offsets::utf16_range;

/// A project as it was last compiled.
#[derive(Clone, Default)]
pub struct CheckedProject {
    pub project: Project,
    /// What a gateway runs. None while the project has errors.
    pub image: Option<Image>,
    /// The same with the plant models, for the simulator.
    pub simulated: Option<Image>,
    pub problems: Vec<Problem>,
}

/// A diagnostic, with its place worked out.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub diagnostic: Diagnostic,
    pub path: String,
    pub position: Position,
    /// In UTF-16 units, as the browser counts.
    pub range: Range<u32>,
    /// The edit that mends it, where the compiler knows one.
    pub fix: Option<Jump>,
}

/// The project file, to read settings from. None where there is none, or it is not TOML.
pub fn open_manifest(project: &Project) -> Option<Edit> {
    Edit::parse(project.find(MANIFEST)?.text).ok()
}

/// The name in the project file, or else that of the first file.
pub fn project_name(project: &Project) -> String {
    if let Some(manifest) = open_manifest(project)
        && let Some(name) = manifest.get(&["name"]).and_then(|item| item.as_str())
        && !name.is_empty()
    {
        return name.to_owned();
    }
    project.iter().next().map_or("Untitled", |file| file.path).to_owned()
}

impl CheckedProject {
    /// Compiles the project.
    pub fn of(project: Project) -> Self {
        let compilation = compile(&project);
        let diagnostics = compilation.diagnostics.into_iter();
        let problems = diagnostics.map(|diagnostic| Problem::of(diagnostic, &project)).collect();
        Self { image: compilation.image, simulated: compilation.simulated, problems, project }
    }

    /// The problems that are not warnings.
    pub fn errors(&self) -> impl Iterator<Item = &Problem> {
        self.problems.iter().filter(|problem| problem.diagnostic.is_error())
    }

    /// The version that a push would give the gateway.
    pub fn fingerprint(&self) -> Option<String> {
        self.image.as_ref().map(Image::fingerprint)
    }
}

impl Problem {
    /// The CSS class of its marks.
    pub fn class(&self) -> &'static str {
        if self.diagnostic.is_error() { "error" } else { "warning" }
    }

    /// The message, with the help on a second line.
    pub fn full_text(&self) -> String {
        let message = &self.diagnostic.message;
        match &self.diagnostic.help {
            Some(help) => format!("{message}\n{help}"),
            None => message.clone(),
        }
    }

    fn of(diagnostic: Diagnostic, project: &Project) -> Self {
        let file = project.file(diagnostic.span.file);
        let path = file.map_or("", |file| file.path);
        let text = file.map_or("", |file| file.text);
        let fix = diagnostic.fix.as_ref().map(|fix| Jump {
            range: utf16_range(text, fix.span),
            replacement: Some(fix.replacement.clone()),
        });
        Self {
            path: path.to_owned(),
            position: Position::of(text, diagnostic.span.start as usize),
            range: utf16_range(text, diagnostic.span),
            fix,
            diagnostic,
        }
    }
}
