//! What passes between the compiler and a front end while one project is compiled.

use std::collections::BTreeSet;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{File, FileId, LanguageName, Project, Spanned};
use plantroom_base::time::Micros;
use plantroom_fieldbus::Framing;
use plantroom_model::app::{App, Device};
use plantroom_model::manifest::ProgramSettings;
use plantroom_model::manifest::devices::{DeviceEntry, ScriptEntry};
use plantroom_vm::FunctionId;

use crate::index::Index;
use crate::ir::Builder;
use crate::porting::Notes;

/// A front end at work on one project. The compiler calls the methods in the order in which they stand here.
///
/// Where one returns none, the reason has been reported to the builder.
pub trait Lowering {
    /// Gives a device its script's values and telegrams, and returns the kind of bus that it needs.
    /// Only a language that [has drivers](crate::FrontEnd::has_drivers) is asked.
    fn driver(
        &mut self,
        _entry: &DeviceEntry,
        _script: &ScriptEntry,
        _device: &mut Device,
        _builder: &mut Builder,
    ) -> Option<Framing> {
        None
    }

    /// Declares a program's resources and writes its code.
    fn program(&mut self, source: &ProgramSource, builder: &mut Builder) -> Option<Compiled>;

    /// Adds what it has learnt of the project as a whole.
    fn add_findings(&self, _findings: &mut Findings) {}

    /// Checks the code that is in a used file, but that nothing runs.
    fn check_idle_code(&mut self, _builder: &mut Builder) {}

    /// Has the last word, for a front end that must turn places in generated text into places in the user's files.
    fn finish(&mut self, _output: &mut Output) {}
}

/// A program's files, and what the project file says of it.
pub struct ProgramSource<'a> {
    pub project: &'a Project,
    pub language: LanguageName,
    /// The first of `files`.
    pub file: File<'a>,
    pub files: Vec<File<'a>>,
    /// The folder that holds them, where the project file names that. It is empty where it is the whole project.
    pub folder: Option<&'a str>,
    /// None for a lone file.
    pub name: Option<&'a str>,
    pub settings: &'a ProgramSettings,
}

/// What a front end makes of a program.
pub struct Compiled {
    /// What it is called where no project file names it.
    pub name: String,
    /// What runs once in each period.
    pub main: FunctionId,
    pub period: Micros,
    /// Whether its alarms are judged after `main`, and not before it.
    pub has_alarms_last: bool,
}

/// What the compiler needs in order to tell a slip in the project file from the echo of another error.
#[derive(Default)]
pub struct Findings {
    /// In addition to the builder's.
    pub used_files: BTreeSet<FileId>,
    /// The full names of the sub-applications that were declared.
    pub subapplications: BTreeSet<String>,
    /// The full names of whatever could not be read. What belongs to one of them is unknown, not wrong.
    pub unread: BTreeSet<String>,
}

/// What compiling a project gives, whether or not it has errors.
pub struct Output {
    /// As far as it compiled. It is not verified.
    pub app: App,
    pub diagnostics: Vec<Diagnostic>,
    /// Where an editor has asked for one.
    pub index: Option<Index>,
    /// Where a porting report has asked for them. There is then an index too.
    pub porting: Option<Notes>,
}

impl ProgramSource<'_> {
    /// What the full names of the program's values start with; empty for a lone file.
    pub fn path(&self) -> &str {
        self.name.unwrap_or_default()
    }
}

/// Finds the file that the project file names, or says that it is missing.
pub fn source_file<'a>(
    project: &'a Project,
    path: &Spanned<String>,
    builder: &mut Builder,
) -> Option<File<'a>> {
    let file = project.find(&path.value);
    if file.is_none() {
        let message = format!("the project has no file `{}`", path.value);
        let missing = Diagnostic::new(Code::MissingFile, path.span, message)
            .help("a path starts from the folder of plantroom.toml");
        builder.report(missing.suggest_quoted(&path.value, project.iter().map(|file| file.path)));
    }
    file
}
