//! Finds each program's files and language, and hands them to that front end.

use crate::app::{Bus, BusId, Program};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::Builder;
use crate::language::Language;
use crate::manifest::{ProgramEntry, ProgramSettings};
use crate::project::{File, Project, Span};
use crate::time::Micros;
use crate::vm::FunctionId;
use crate::{openbas, spl, taskfile, ultra};

/// What a program's own devices are on, unless it names a bus.
const DEFAULT_BUS: &str = "rs485";

/// What a front end makes of a program.
pub struct Compiled {
    /// What it is called where no project file names it.
    pub name: String,
    pub main: FunctionId,
    pub period: Micros,
    pub has_alarms_last: bool,
}

/// A program's files.
pub struct Source<'s, 'a> {
    pub files: Vec<File<'a>>,
    pub folder: Option<&'s str>,
    pub language: Option<Language>,
    /// None for a lone file.
    pub name: Option<&'s str>,
    pub settings: &'s ProgramSettings,
}

impl<'s, 'a> Source<'s, 'a> {
    pub fn of(
        entry: &'s ProgramEntry,
        project: &'a Project,
        builder: &mut Builder,
    ) -> Option<Self> {
        let path = entry.source.as_ref()?;
        let within: Vec<_> = project
            .iter()
            .filter(|file| {
                file.path.strip_prefix(&path.value).is_some_and(|rest| rest.starts_with('/'))
            })
            .collect();
        let folder = (!within.is_empty()).then_some(path.value.as_str());
        let files = if within.is_empty() {
            vec![super::source_file(project, path, builder)?]
        } else {
            within
        };
        Some(Self {
            files,
            folder,
            language: entry.language,
            name: Some(&entry.name.value),
            settings: &entry.settings,
        })
    }

    /// Adds the program to the app, and returns its name.
    pub fn compile(
        self,
        project: &'a Project,
        library: &mut ultra::Library<'a>,
        builder: &mut Builder,
    ) -> Option<String> {
        let (language, path, file) =
            (self.language(builder)?, self.name.unwrap_or_default(), *self.files.first()?);
        let compiled = match language {
            Language::Taskfile => {
                builder.used_files.extend(self.files.iter().map(|file| file.id));
                taskfile::compile(builder, &self.files, self.folder, path, self.settings)
            }
            Language::Wmpro => {
                ultra::compile_wmpro(library, builder, &self.files, path, self.settings)
            }
            Language::Openbas => {
                let first = self
                    .files
                    .iter()
                    .find(|file| openbas::place_of(file.path).is_some())
                    .unwrap_or(&file);
                openbas::compile(builder, &openbas::files_with(project, *first), path)
            }
            Language::Scenario => {
                let wrong = Diagnostic::new(
                    Code::UnknownLanguage,
                    Span::new(file.id, 0..0),
                    "a scenario is no program",
                );
                builder.report(
                    wrong.help("put it in a project's folder, and run `plantroom test` on that"),
                );
                None
            }
            _ if self.folder.is_some() => {
                let wrong = Diagnostic::new(
                    Code::MissingFile,
                    Span::new(file.id, 0..0),
                    format!("the source of `{path}` is a folder"),
                );
                builder.report(wrong.help(
                    "only task files, WMPro and OpenBAS scripts make one program of a folder; name a file",
                ));
                None
            }
            Language::Spl => spl::compile(project, builder, file, path),
            Language::Ultra | Language::Diagram => {
                ultra::compile(library, builder, file, self.name).map(|(name, main)| Compiled {
                    name,
                    main,
                    period: Micros::SECOND,
                    has_alarms_last: false,
                })
            }
        };
        let Compiled { name, main, period, has_alarms_last } = compiled?;
        let (name, rank, inputs) = (
            self.name.map_or(name, str::to_owned),
            builder.app.programs.len() as u32,
            builder.function(),
        );
        builder.app.programs.push(Program {
            name: name.clone(),
            period,
            rank,
            inputs,
            main,
            has_alarms_last,
            is_model: self.settings.is_model,
        });
        Some(name)
    }

    fn language(&self, builder: &mut Builder) -> Option<Language> {
        let (language, file) = (
            self.language.or_else(|| {
                self.files.iter().find_map(|file| Language::detect(file.path, file.text))
            }),
            self.files.first()?,
        );
        if language.is_none() {
            let message = format!("`{}` is in no language that this Plantroom knows", file.path);
            let help = "name it `.upg`, `.fbd`, `.gps`, `.spl` or `script_1.txt`, or give its `language`; a task file starts with a section like `!META`";
            builder.report(
                Diagnostic::new(Code::UnknownLanguage, Span::new(file.id, 0..0), message)
                    .help(help),
            );
        }
        language
    }
}

/// The bus of the devices that a program itself declares.
pub fn program_bus(settings: &ProgramSettings, builder: &mut Builder) -> BusId {
    let named = settings.bus.as_ref().and_then(|name| super::devices::find_bus(name, builder));
    let buses = &mut builder.app.buses;
    let found = named.or(buses.iter().position(|bus| bus.name == DEFAULT_BUS).map(BusId::at));
    found.unwrap_or_else(|| {
        BusId::push(buses, Bus { name: DEFAULT_BUS.to_owned(), ..Bus::default() })
    })
}
