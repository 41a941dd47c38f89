//! From a project's files to a verified image.

mod devices;
mod links;
mod programs;
mod wires;

use std::collections::BTreeSet;

pub(crate) use devices::{add_device, add_listed_device, check_modbus_master};
pub(crate) use programs::{Compiled, program_bus};

use crate::app::{App, MAX_STEPS_PER_SECOND, Owner, Point, Points, ProgramId, Resource, Summary};
use crate::assist::Index;
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::diagram::Translations;
use crate::history::MAX_RECORDED;
use crate::image::{Image, ImageError};
use crate::ir::Builder;
use crate::language::Language;
use crate::manifest::{Entries, Manifest};
use crate::project::{File, FileId, MANIFEST, Project, Span, Spanned};
use crate::ultra;
use crate::vm::Flaw;

#[derive(Clone, Debug)]
pub struct Compilation {
    /// What a gateway runs. Present unless there is an error.
    pub image: Option<Image>,
    /// The same with the project's plant models.
    pub simulated: Option<Image>,
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Copy, PartialEq)]
enum Models {
    Included,
    LeftOut,
}

/// Reports every problem that it can find. The same project always gives the same image.
pub fn compile(project: &Project) -> Compilation {
    if let Err(limit) = project.check_size() {
        return Compilation {
            image: None,
            simulated: None,
            diagnostics: vec![Diagnostic::new(Code::TooLarge, start_of(project), limit)],
        };
    }
    let finish = |models| {
        let (app, mut diagnostics, _) = build(project, None, models);
        let image = (!diagnostics.has_errors()).then(|| Image::new(project, app));
        (
            image.and_then(|image| {
                image.map_err(|error| diagnostics.push(limit_error(&error, start_of(project)))).ok()
            }),
            diagnostics,
        )
    };
    let (simulated, mut diagnostics) = finish(Models::Included);
    let mut image = simulated.clone();
    if simulated
        .as_ref()
        .is_some_and(|image| image.app().programs.iter().any(|program| program.is_model))
    {
        let found;
        (image, found) = finish(Models::LeftOut);
        found
            .into_sorted()
            .into_iter()
            .filter(Diagnostic::is_error)
            .for_each(|error| diagnostics.push(error));
    }
    simulated
        .iter()
        .flat_map(|image| crate::scenario::check(project, image.app()))
        .for_each(|wrong| diagnostics.push(wrong));
    Compilation {
        simulated: simulated.filter(|_| image.is_some()),
        image,
        diagnostics: diagnostics.into_sorted(),
    }
}

/// The app as far as it compiles, the number of errors, and what is known of the names.
pub(crate) fn survey(project: &Project) -> (App, usize, Index) {
    let (app, diagnostics, index) = build(project, Some(Index::default()), Models::Included);
    (
        app,
        diagnostics.into_sorted().iter().filter(|found| found.is_error()).count(),
        index.unwrap_or_default(),
    )
}

fn build(
    project: &Project,
    index: Option<Index>,
    models: Models,
) -> (App, Diagnostics, Option<Index>) {
    let mut diagnostics = Diagnostics::default();
    let manifest_file = project.find(MANIFEST);
    let manifest = match manifest_file {
        Some(file) => Manifest::read(file, &mut diagnostics),
        None => Manifest::empty(),
    };
    let translations = Translations::with(project, |file| {
        let program = manifest.programs.iter().find(|program| {
            program.source.as_ref().is_some_and(|source| source.value == file.path)
        });
        program.and_then(|program| program.language).or(project.language) == Some(Language::Diagram)
    });
    let mut builder = Builder::new(&manifest, diagnostics);
    builder.index = index;
    let (mut library, start) = (ultra::Library::new(project, &translations), start_of(project));
    match manifest_file {
        Some(_) => compile_folder(project, &mut library, &mut builder, start, models),
        None => compile_lone_file(project, &mut library, &mut builder),
    }
    ultra::check_unused_device_types(&mut library, &mut builder);
    builder.charge(0, start);

    let Builder { mut app, diagnostics: found, index, .. } = builder;
    let mut diagnostics = Diagnostics::default();
    found
        .into_sorted()
        .into_iter()
        .for_each(|found| diagnostics.push(translations.relocate(found)));
    app.source_map.iter_mut().flatten().for_each(|span| *span = translations.origin(*span));
    let index = index.map(|index| {
        let mut index = index_unused_files(project, &mut library, index);
        index.finish(project, &manifest, &translations);
        index
    });
    (app, diagnostics, index)
}

/// A renaming must reach the files that nothing runs yet, too.
fn index_unused_files<'a>(
    project: &'a Project,
    library: &mut ultra::Library<'a>,
    mut index: Index,
) -> Index {
    let manifest = Manifest::default();
    index.is_idle = true;
    for file in project.iter().filter(|file| {
        matches!(Language::of_path(file.path), Some(Language::Ultra | Language::Diagram))
    }) {
        if !library.has_used(file.id) {
            let mut scratch = Builder::new(&manifest, Diagnostics::default());
            scratch.index = Some(index);
            ultra::compile(library, &mut scratch, file, None);
            index = scratch.index.unwrap_or_default();
        }
    }
    index
}

fn start_of(project: &Project) -> Span {
    Span::new(project.find(MANIFEST).map_or(FileId(0), |file| file.id), 0..0)
}

/// Finds the file that the project file names, or says that it is missing.
pub(crate) fn source_file<'a>(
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

fn compile_lone_file<'a>(
    project: &'a Project,
    library: &mut ultra::Library<'a>,
    builder: &mut Builder,
) {
    let Some(file) = project
        .iter()
        .next()
        .filter(|&file| project.files.len() == crate::openbas::files_with(project, file).len())
    else {
        let message = "a project of several files needs a plantroom.toml";
        return builder.report(Diagnostic::new(Code::NoProgram, Span::default(), message));
    };
    let source = programs::Source {
        files: vec![file],
        folder: None,
        language: project.language,
        name: None,
        settings: &Default::default(),
    };
    if let Some(name) = source.compile(project, library, builder) {
        builder.app.name.clone_from(&name);
        builder.app.optional_prefix = Some(name);
        let points = Points::of(&builder.app);
        wires::connect(builder, &points, &|_| false);
        devices::link(builder, &points, &|_| false);
        links::serve(builder, &points, &|_| false);
    }
}

fn compile_folder<'a>(
    project: &'a Project,
    library: &mut ultra::Library<'a>,
    builder: &mut Builder,
    start: Span,
    models: Models,
) {
    let manifest = builder.manifest;
    if manifest.is_readable && manifest.programs.is_empty() && manifest.buses.is_empty() {
        let help = "add `[programs.Main]` with `source = \"main.upg\"`";
        builder.report(
            Diagnostic::new(Code::NoProgram, start, "the project has no program").help(help),
        );
    }
    // What belongs to a program that could not be read is unknown, not wrong.
    let mut unread = BTreeSet::from_iter(manifest.unread_devices.iter().cloned());
    // Devices come first, so that programs can make groups of them.
    for entry in &manifest.devices {
        if devices::add_device(entry, library, builder).is_none() {
            unread.insert(entry.name.value.clone());
        }
    }
    for entry in &manifest.programs {
        let name = &entry.name.value;
        builder.owner = Owner::Program(ProgramId::at(builder.app.programs.len()));
        if (entry.settings.is_model && models == Models::LeftOut)
            || programs::Source::of(entry, project, builder)
                .and_then(|source| source.compile(project, library, builder))
                .is_none()
        {
            unread.insert(name.clone());
        }
    }
    if builder.has_given_up() {
        return;
    }
    unread.extend(library.unresolved().map(str::to_owned));
    let is_unread =
        |name: &str| name.match_indices('.').any(|(dot, _)| unread.contains(&name[..dot]));
    let points = Points::of(&builder.app);
    devices::link(builder, &points, &is_unread);
    wires::connect(builder, &points, &is_unread);
    links::serve(builder, &points, &is_unread);
    links::add_messages(builder, &points, &is_unread);
    add_summaries(builder, &points, &is_unread, start);
    report_unclaimed_settings(builder, library, &is_unread);
    if manifest.is_readable && unread.is_empty() {
        report_unused_files(project, library, builder);
    }
}

/// Finds a value that the project file names, or says that there is none.
fn find_point<'p>(
    name: &Spanned<String>,
    points: &'p Points,
    is_unread: &dyn Fn(&str) -> bool,
    builder: &mut Builder,
) -> Option<&'p Point> {
    let point = points.find(&name.value);
    if point.is_none() && !is_unread(&name.value) && !builder.has_given_up() {
        let unknown = Diagnostic::new(
            Code::UnknownResource,
            name.span,
            format!("no program or device declares `{}`", name.value),
        );
        builder.report(unknown.suggest_quoted(&name.value, points.names()));
    }
    point
}

/// What a summary plots is recorded, so that its chart has a past.
fn add_summaries(
    builder: &mut Builder,
    points: &Points,
    is_unread: &dyn Fn(&str) -> bool,
    start: Span,
) {
    for entry in &builder.manifest.summaries {
        let mut find = |names: &[Spanned<String>]| {
            names
                .iter()
                .filter_map(|name| find_point(name, points, is_unread, builder))
                .collect::<Vec<_>>()
        };
        let (values, plot) = (find(&entry.values), find(&entry.plot));
        for point in &plot {
            if let Resource::Channel(id) = point.resource {
                builder.app.channels[id.index()].settings.history = true;
            }
        }
        let names =
            |points: Vec<&Point>| points.into_iter().map(|point| point.name.clone()).collect();
        builder.app.summaries.push(Summary {
            title: entry.title.clone(),
            values: names(values),
            plot: names(plot),
            shows_alarms: entry.shows_alarms,
        });
    }
    if builder.app.channels.iter().filter(|channel| channel.is_recorded()).count() > MAX_RECORDED {
        let many = Diagnostic::new(
            Code::TooLarge,
            start,
            format!("a project may record at most {MAX_RECORDED} channels"),
        );
        builder.report(many.help("take `history` or `trend` off some"));
    }
}

/// Settings for a name that nothing declares are a slip that would leave the plant on defaults.
fn report_unclaimed_settings(
    builder: &mut Builder,
    library: &ultra::Library,
    is_unread: &dyn Fn(&str) -> bool,
) {
    fn spans<T>(entries: &Entries<T>) -> Vec<(&str, Span)> {
        entries.iter().map(|(name, entry)| (name.as_str(), entry.span)).collect()
    }
    let (app, manifest) = (&builder.app, builder.manifest);
    let kinds: [(&str, _, BTreeSet<&str>); 7] = [
        ("channel", spans(&manifest.channels), app.channels.iter().map(|r| &*r.name).collect()),
        (
            "parameter",
            spans(&manifest.parameters),
            app.parameters.iter().map(|r| &*r.name).collect(),
        ),
        ("alarm", spans(&manifest.alarms), app.alarms.iter().map(|r| &*r.name).collect()),
        ("curve", spans(&manifest.curves), app.curves.iter().map(|r| &*r.name).collect()),
        ("calendar", spans(&manifest.calendars), app.calendars.iter().map(|r| &*r.name).collect()),
        ("subapplication", spans(&manifest.subapplications), library.instances().collect()),
        (
            "datapoint",
            spans(&manifest.datapoints),
            builder.data_points.iter().map(String::as_str).collect(),
        ),
    ];
    for (kind, configured, declared) in &kinds {
        for &(name, span) in configured {
            if declared.contains(name) || is_unread(name) || builder.diagnostics.is_full() {
                continue;
            }
            let message = format!("no program declares the {kind} `{name}`");
            let unknown = Diagnostic::new(Code::UnknownResource, span, message);
            builder.diagnostics.push(
                match kinds.iter().find(|(_, _, names)| names.contains(name)) {
                    Some((other, ..)) => unknown.help(format!("it belongs under `[{other}s]`")),
                    None => unknown
                        .help("a name here starts with its program's, like `Heat.Outdoor`")
                        .suggest_quoted(name, declared.iter().copied()),
                },
            );
        }
    }
}

fn report_unused_files(project: &Project, library: &ultra::Library, builder: &mut Builder) {
    let is_unused = |file: &File| {
        Language::of_path(file.path).is_some_and(|language| language != Language::Scenario)
            && !library.has_used(file.id)
            && !builder.used_files.contains(&file.id)
    };
    for file in project.iter().filter(is_unused).collect::<Vec<_>>() {
        let message = format!("`{}` is not used, so it is not checked and does not run", file.path);
        let help = format!(
            "name it in plantroom.toml as a program's or a device's `source = \"{}\"`",
            file.path
        );
        builder.report(
            Diagnostic::new(Code::UnusedFile, Span::new(file.id, 0..0), message).help(help),
        );
    }
}

fn limit_error(error: &ImageError, span: Span) -> Diagnostic {
    match error {
        ImageError::Unsound(Flaw::TooSlow(steps)) => {
            let message = format!("one second of this project can take {steps} steps");
            let help = format!(
                "the limit is {MAX_STEPS_PER_SECOND}; look for routines that are called many times over"
            );
            Diagnostic::new(Code::TickTooLong, span, message).help(help)
        }
        ImageError::Unsound(flaw @ Flaw::CallsTooDeep) => {
            Diagnostic::new(Code::TooDeep, span, flaw.to_string())
        }
        other => Diagnostic::new(Code::TooLarge, span, other.to_string()),
    }
}
