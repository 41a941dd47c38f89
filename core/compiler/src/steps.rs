//! The steps of compiling a project, in their order: read the project file, let devices and programs declare their
//! values, and then join up whatever names those values.

use std::collections::BTreeSet;

use plantroom_base::diagnostic::{Code, Diagnostic, Diagnostics};
use plantroom_base::project::{File, FileId, MANIFEST, Project, Span};
use plantroom_frontend::index::Index;
use plantroom_frontend::ir::Builder;
use plantroom_frontend::porting::Notes;
use plantroom_frontend::{Findings, FrontEnd, Output};
use plantroom_model::app::{Owner, ProgramId};
use plantroom_model::manifest::Manifest;

use crate::front_ends::FrontEnds;
use crate::names::Names;
use crate::programs::Lowerings;
use crate::{
    alarm_trends, carriers, failures, links, messages, pictures, quality, slaves, summaries, twins,
    unclaimed, units, waits, wires,
};

/// Whether the programs that stand for the plant are compiled too. A gateway must not run them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Models {
    Included,
    LeftOut,
}

/// Decides what the output has beside the app.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Running,
    Editing,
    Porting,
}

/// Reports every problem that it can find. The same project always gives the same app.
pub fn compile(project: &Project, front_ends: FrontEnds, models: Models) -> Output {
    build(project, front_ends, models, Purpose::Running)
}

/// Compiles for an editor: the output has an index of the project's names.
pub fn survey(project: &Project, front_ends: FrontEnds) -> Output {
    build(project, front_ends, Models::Included, Purpose::Editing)
}

/// Compiles for the porting report. A model is not moved to the plant, and a wire from one connects nothing there.
pub fn compile_with_porting_notes(project: &Project, front_ends: FrontEnds) -> Output {
    build(project, front_ends, Models::LeftOut, Purpose::Porting)
}

/// Where a problem of the whole project is shown.
pub fn start_of(project: &Project) -> Span {
    Span::new(project.find(MANIFEST).map_or(FileId(0), |file| file.id), 0..0)
}

fn build(project: &Project, front_ends: FrontEnds, models: Models, purpose: Purpose) -> Output {
    let mut diagnostics = Diagnostics::default();
    let manifest_file = project.find(MANIFEST);
    let languages: Vec<_> = front_ends.program_languages().map(|name| (name, name)).collect();
    let manifest = match manifest_file {
        Some(file) => Manifest::read_with(file, &languages, &mut diagnostics),
        None => Manifest::empty(),
    };

    let mut lowerings = Lowerings::begin(project, &manifest, front_ends);
    let mut builder = Builder::new(&manifest, diagnostics);
    if purpose != Purpose::Running {
        builder.index = Some(Index::default());
    }
    if purpose == Purpose::Porting {
        builder.porting = Some(Notes::default());
    }
    if manifest_file.is_some() {
        report_if_empty(project, &mut builder);
        let findings = add_devices_and_programs(&mut lowerings, &mut builder, models);
        if !builder.has_given_up() {
            join(project, front_ends, &findings, &mut builder);
        }
    } else {
        compile_lone_file(project, front_ends, &mut lowerings, &mut builder);
    }
    for lowering in lowerings.each() {
        lowering.check_idle_code(&mut builder);
    }
    // Slots and services add to the size without a check, so the last of them may have passed the limit.
    builder.charge(0, start_of(project));

    let mut output = finish(builder, &mut lowerings);
    if let Some(index) = &mut output.index {
        index.add_project_file(project, &manifest);
        index.add_uses(project, &mut pictures::named_values(project));
    }
    output
}

/// Gives each front end the last word on the output.
fn finish(builder: Builder, lowerings: &mut Lowerings) -> Output {
    let mut output = Output {
        app: builder.app,
        diagnostics: builder.diagnostics.into_sorted(),
        index: builder.index,
        porting: builder.porting,
    };
    for lowering in lowerings.each() {
        lowering.finish(&mut output);
    }
    // Moving them may have changed their order, or made two of them the same.
    output.diagnostics = Diagnostics::from_iter(output.diagnostics).into_sorted();
    output
}

/// Compiles a project that has no project file.
fn compile_lone_file(
    project: &Project,
    front_ends: FrontEnds,
    lowerings: &mut Lowerings,
    builder: &mut Builder,
) {
    let name = if let Some(front_end) = bare_folder(project, front_ends) {
        lowerings.add_bare_folder(front_end, builder)
    } else if let Some(file) = lone_file(project, front_ends) {
        lowerings.add_lone_file(file, builder)
    } else {
        let message = "a project of several files needs a plantroom.toml";
        builder.report(Diagnostic::new(Code::NoProgram, Span::default(), message));
        return;
    };
    let Some(name) = name else { return };
    // A script may have named the app itself.
    if builder.app.name.is_empty() {
        builder.app.name.clone_from(&name);
    }
    builder.app.optional_prefix = Some(name);

    carriers::add_carriers(builder);
    failures::add_alarms(builder);
    // A program can declare wires, slaves and served values by itself.
    let names = Names::new(&builder.app, BTreeSet::new());
    let connections = wires::connect(builder, &names);
    quality::trace(builder, &connections);
    wires::allow_repeats(builder);
    units::follow(builder, &connections);
    waits::add_waits(builder, &names);
    slaves::add_slaves(builder, &names);
    links::serve(builder, &names);
}

/// The language of a project that is a folder from a vendor's controller, and more than one file at its top.
fn bare_folder(project: &Project, front_ends: FrontEnds) -> Option<&'static dyn FrontEnd> {
    if project.files.len() == 1 && project.iter().all(|file| !file.path.contains('/')) {
        return None;
    }
    let front_end = match project.language {
        Some(name) => front_ends.named(name)?,
        None => project.iter().find_map(|file| front_ends.detect(file.path, file.text))?,
    };
    if front_end.folder_name().is_some() { Some(front_end) } else { None }
}

/// The first file with which all the others make one program.
fn lone_file<'a>(project: &'a Project, front_ends: FrontEnds) -> Option<File<'a>> {
    project.iter().find(|&file| {
        let named = project.language.and_then(|name| front_ends.named(name));
        let own_files = match front_ends.detect(file.path, file.text).or(named) {
            Some(front_end) => front_end.files_with(project, file).len(),
            None => 1,
        };
        own_files == project.files.len()
    })
}

/// A project with only buses has a use: it passes values between devices.
fn report_if_empty(project: &Project, builder: &mut Builder) {
    let manifest = builder.manifest;
    if manifest.is_readable && manifest.programs.is_empty() && manifest.buses.is_empty() {
        let empty =
            Diagnostic::new(Code::NoProgram, start_of(project), "the project has no program");
        builder.report(empty.help("add `[programs.Main]` with `source = \"main.upg\"`"));
    }
}

fn add_devices_and_programs(
    lowerings: &mut Lowerings,
    builder: &mut Builder,
    models: Models,
) -> Findings {
    let manifest = builder.manifest;
    let mut findings = Findings::default();
    findings.unread.extend(manifest.unread_devices.iter().cloned());
    // Devices come first, so that programs can make groups of them.
    for entry in &manifest.devices {
        if lowerings.add_device(entry, builder).is_none() {
            findings.unread.insert(entry.name.value.clone());
        }
    }
    for entry in &manifest.programs {
        builder.owner = Owner::Program(ProgramId::at(builder.app.programs.len()));
        // A model that is left out counts as unread, so that its wires fall away without an error.
        let is_left_out = entry.settings.is_model && models == Models::LeftOut;
        if is_left_out || lowerings.add_program(entry, builder).is_none() {
            findings.unread.insert(entry.name.value.clone());
        }
    }
    for lowering in lowerings.each() {
        lowering.add_findings(&mut findings);
    }
    findings
}

/// Does all that names values, which is possible once every program and device has declared its own.
fn join(project: &Project, front_ends: FrontEnds, findings: &Findings, builder: &mut Builder) {
    carriers::add_carriers(builder);
    failures::add_alarms(builder);
    let names = Names::new(&builder.app, findings.unread.clone());
    slaves::add_slaves(builder, &names);
    // Before the wires, since a wire from a model adds to a twin.
    twins::add_twins(builder, &names);
    let connections = wires::connect(builder, &names);
    quality::trace(builder, &connections);
    wires::follow_real_devices(&mut builder.app, &names);
    wires::allow_repeats(builder);
    units::follow(builder, &connections);
    waits::add_waits(builder, &names);
    links::serve(builder, &names);
    messages::add_messages(builder, &names);
    summaries::add_summaries(project, builder, &names);
    alarm_trends::record_watched_channels(&mut builder.app);
    summaries::check_recorded_count(builder, start_of(project));
    pictures::add_pictures(project, builder, &names);
    unclaimed::report_unclaimed_settings(builder, findings, &names);
    unclaimed::report_missing_databases(builder);
    // What could not be read may be just what uses a file.
    if builder.manifest.is_readable && findings.unread.is_empty() {
        unclaimed::report_unused_files(project, front_ends, findings, builder);
    }
}
