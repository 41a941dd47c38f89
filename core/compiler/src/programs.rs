//! Finds each program's files and language, and hands them to that front end.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{File, LanguageName, Project, Span};
use plantroom_base::suggest;
use plantroom_base::time::Micros;
use plantroom_frontend::devices::add_device;
use plantroom_frontend::ir::Builder;
use plantroom_frontend::{Compiled, FrontEnd, Lowering, ProgramSource, source_file};
use plantroom_model::app::{BadInputPlan, DeviceId, Program};
use plantroom_model::manifest::devices::DeviceEntry;
use plantroom_model::manifest::{Manifest, ProgramEntry, ProgramSettings};

use crate::front_ends::FrontEnds;

/// Long enough for a reboot or a change of the gateway's fuse, and short enough that the building has not moved far.
const RESUME_WITHIN: Micros = Micros::seconds(30 * 60);

/// Every front end, at work on one project.
pub struct Lowerings<'a> {
    project: &'a Project,
    front_ends: FrontEnds<'a>,
    /// One for each [family](FrontEnd::family), in the order of `front_ends`.
    by_family: Vec<(LanguageName, Box<dyn Lowering + 'a>)>,
}

impl<'a> Lowerings<'a> {
    pub fn begin(project: &'a Project, manifest: &Manifest, front_ends: FrontEnds<'a>) -> Self {
        let mut by_family = Vec::new();
        for front_end in front_ends.iter() {
            let has_begun = by_family.iter().any(|(family, _)| *family == front_end.family());
            if !has_begun {
                by_family.push((front_end.family(), front_end.begin(project, manifest)));
            }
        }
        Self { project, front_ends, by_family }
    }

    pub fn each(&mut self) -> impl Iterator<Item = &mut Box<dyn Lowering + 'a>> {
        self.by_family.iter_mut().map(|(_, lowering)| lowering)
    }

    /// Returns none where the device could not be made, which has then been reported.
    pub fn add_device(&mut self, entry: &DeviceEntry, builder: &mut Builder) -> Option<DeviceId> {
        add_device(entry, builder, |script, device, builder| {
            let Some(front_end) = self.front_ends.iter().find(|front_end| front_end.has_drivers())
            else {
                let message = "no language here describes devices";
                builder.report(Diagnostic::new(Code::UnknownLanguage, script.source.span, message));
                return None;
            };
            if let Some(notes) = &mut builder.porting {
                // A driver may be in any dialect of the family.
                let dialect = self.front_ends.of_path(&script.source.value);
                notes.enter(dialect.unwrap_or(front_end).name());
            }
            self.lowering_of(front_end)?.driver(entry, script, device, builder)
        })
    }

    /// Adds one of the project file's programs to the app, and returns its name.
    pub fn add_program(&mut self, entry: &ProgramEntry, builder: &mut Builder) -> Option<String> {
        let project = self.project;
        let path = entry.source.as_ref()?;
        let mut files: Vec<_> =
            project.iter().filter(|file| is_within(file.path, &path.value)).collect();
        let folder = if files.is_empty() {
            files.push(source_file(project, path, builder)?);
            None
        } else {
            Some(path.value.as_str())
        };
        let front_end = self.front_end_for(&files, entry.language, builder)?;
        let source = ProgramSource {
            project,
            language: front_end.name(),
            file: files[0],
            files,
            folder,
            name: Some(&entry.name.value),
            settings: &entry.settings,
        };
        self.add(front_end, &source, builder)
    }

    /// Adds the program of a project that has no project file, and returns its name.
    pub fn add_lone_file(&mut self, file: File, builder: &mut Builder) -> Option<String> {
        let front_end = self.front_end_for(&[file], self.project.language, builder)?;
        let source = ProgramSource {
            project: self.project,
            language: front_end.name(),
            file,
            files: vec![file],
            folder: None,
            name: None,
            settings: &ProgramSettings::default(),
        };
        self.add(front_end, &source, builder)
    }

    /// The same where all of the project's files are one program's, as in a folder from the vendor's controller.
    pub fn add_bare_folder(
        &mut self,
        front_end: &dyn FrontEnd,
        builder: &mut Builder,
    ) -> Option<String> {
        let files: Vec<_> = self.project.iter().collect();
        let file = *files.first()?;
        let (top, _) = file.path.split_once('/').unwrap_or_default();
        let is_usual = front_end.folder_name().is_some_and(|name| name.eq_ignore_ascii_case(top));
        let holds_all = files.iter().all(|file| is_within(file.path, top));
        let source = ProgramSource {
            project: self.project,
            language: front_end.name(),
            file,
            files,
            folder: Some(if is_usual && holds_all { top } else { "" }),
            name: None,
            settings: &ProgramSettings::default(),
        };
        self.add(front_end, &source, builder)
    }

    /// Runs the front end, and enters what it has made among the app's programs.
    fn add(
        &mut self,
        front_end: &dyn FrontEnd,
        source: &ProgramSource,
        builder: &mut Builder,
    ) -> Option<String> {
        if source.folder.is_some() && !front_end.takes_folders() {
            builder.report(self.folder_not_taken(source));
            return None;
        }
        if let Some(notes) = &mut builder.porting {
            notes.enter(front_end.name());
        }
        let Compiled { name, main, period, has_alarms_last } =
            self.lowering_of(front_end)?.program(source, builder)?;
        builder.used_files.insert(source.file.id);
        let name = source.name.map_or(name, str::to_owned);
        let resumes = source.settings.resume.unwrap_or(front_end.resumes());
        let within = builder.manifest.resume_within.unwrap_or(RESUME_WITHIN);
        let program = Program {
            name: name.clone(),
            period,
            // The wires give it its final rank, and fill in its `inputs`.
            rank: builder.app.programs.len() as u32,
            inputs: builder.function(),
            main,
            has_alarms_last,
            is_model: source.settings.is_model,
            resume_within: resumes.then_some(within),
            // Its plan follows once it is known which of its inputs can be bad.
            on_bad_input: BadInputPlan::Run,
            watched: Vec::new(),
        };
        builder.app.programs.push(program);
        Some(name)
    }

    /// The front end of the language that the user has named, or else of the first file that shows one.
    fn front_end_for(
        &self,
        files: &[File],
        named: Option<LanguageName>,
        builder: &mut Builder,
    ) -> Option<&'static dyn FrontEnd> {
        let found = match named {
            Some(name) => self.front_ends.named(name),
            None => files.iter().find_map(|file| self.front_ends.detect(file.path, file.text)),
        };
        if found.is_none() {
            builder.report(self.unknown_language(*files.first()?));
        }
        found
    }

    /// Its help is put together from what each language says of its files.
    fn unknown_language(&self, file: File) -> Diagnostic {
        let paths = suggest::list(self.front_ends.iter().filter_map(FrontEnd::path_hint));
        let mut help = format!("name it {paths}, or give its `language`");
        for hint in self.front_ends.iter().filter_map(FrontEnd::content_hint) {
            help.push_str("; ");
            help.push_str(hint);
        }
        let message = format!("`{}` is in no language that this Plantroom knows", file.path);
        Diagnostic::new(Code::UnknownLanguage, Span::new(file.id, 0..0), message).help(help)
    }

    /// Its help lists the languages that do take folders.
    fn folder_not_taken(&self, source: &ProgramSource) -> Diagnostic {
        let mut front_ends: Vec<_> = self.front_ends.iter().collect();
        // Those whose files have no telling name come first, since a folder is their usual form.
        front_ends.sort_by_key(|front_end| front_end.path_hint().is_some());
        let hints: Vec<_> = front_ends.into_iter().filter_map(FrontEnd::folder_hint).collect();
        let languages = match hints.split_last() {
            Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
            _ => hints.concat(),
        };
        let message = format!("the source of `{}` is a folder", source.path());
        let help = format!("only {languages} make one program of a folder; name a file");
        Diagnostic::new(Code::MissingFile, Span::new(source.file.id, 0..0), message).help(help)
    }

    fn lowering_of(&mut self, front_end: &dyn FrontEnd) -> Option<&mut Box<dyn Lowering + 'a>> {
        let (_, lowering) =
            self.by_family.iter_mut().find(|(family, _)| *family == front_end.family())?;
        Some(lowering)
    }
}

fn is_within(path: &str, folder: &str) -> bool {
    path.strip_prefix(folder).is_some_and(|rest| rest.starts_with('/'))
}
