//! The steps of compiling a project, in their order.

use plantroom_base::diagnostic::{Code, Diagnostic, Diagnostics};
use plantroom_base::project::{FileId, MANIFEST, Project, Span};
use plantroom_frontend::index::Index;
use plantroom_frontend::ir::Builder;
use plantroom_frontend::{Findings, Output};
use plantroom_model::app::{Owner, Points, ProgramId};
use plantroom_model::manifest::Manifest;

use crate::front_ends::FrontEnds;
use crate::programs::Lowerings;
use crate::{devices, links, summaries, unclaimed, wires};

/// Whether the programs that stand for the plant are compiled too. A gateway must not run them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Models {
    Included,
    LeftOut,
}

/// Reports every problem that it can find. The same project always gives the same app.
pub fn compile(project: &Project, front_ends: FrontEnds, models: Models) -> Output {
    build(project, front_ends, models, None)
}

/// Compiles for an editor: the output has an index of the project's names.
pub fn survey(project: &Project, front_ends: FrontEnds) -> Output {
    build(project, front_ends, Models::Included, Some(Index::default()))
}

/// Where a problem of the whole project is shown.
pub fn start_of(project: &Project) -> Span {
    Span::new(project.find(MANIFEST).map_or(FileId(0), |file| file.id), 0..0)
}

fn build(project: &Project, front_ends: FrontEnds, models: Models, index: Option<Index>) -> Output {
    let mut diagnostics = Diagnostics::default();
    let manifest_file = project.find(MANIFEST);
    let languages: Vec<_> = front_ends.program_languages().map(|name| (name, name)).collect();
    let manifest = match manifest_file {
        Some(file) => Manifest::read_with(file, &languages, &mut diagnostics),
        None => Manifest::empty(),
    };
    let mut lowerings = Lowerings::begin(project, &manifest, front_ends);
    let mut builder = Builder::new(&manifest, diagnostics);
    builder.index = index;
    if manifest_file.is_some() {
        let findings =
            add_devices_and_programs(&mut lowerings, &mut builder, models, start_of(project));
        if !builder.has_given_up() {
            join(project, front_ends, &findings, &mut builder);
        }
    } else {
        compile_lone_file(project, front_ends, &mut lowerings, &mut builder);
    }
    for lowering in lowerings.each() {
        lowering.check_idle_code(&mut builder);
    }
    builder.charge(0, start_of(project));

    let mut output = Output {
        app: builder.app,
        diagnostics: builder.diagnostics.into_sorted(),
        index: builder.index,
    };
    for lowering in lowerings.each() {
        lowering.finish(&mut output);
    }
    // Moving them may have changed their order, or made two of them the same.
    output.diagnostics = Diagnostics::from_iter(output.diagnostics).into_sorted();
    if let Some(index) = &mut output.index {
        index.add_project_file(project, &manifest);
    }
    output
}

fn compile_lone_file(
    project: &Project,
    front_ends: FrontEnds,
    lowerings: &mut Lowerings,
    builder: &mut Builder,
) {
    let lone_file = project.iter().next().filter(|&file| {
        let own_files = front_ends
            .of_path(file.path)
            .map_or(1, |front_end| front_end.files_with(project, file).len());
        own_files == project.files.len()
    });
    let Some(file) = lone_file else {
        let message = "a project of several files needs a plantroom.toml";
        return builder.report(Diagnostic::new(Code::NoProgram, Span::default(), message));
    };
    let Some(name) = lowerings.add_lone_file(file, builder) else { return };
    builder.app.name.clone_from(&name);
    builder.app.optional_prefix = Some(name);
    let points = Points::of(&builder.app);
    let is_unread = |_: &str| false;
    wires::connect(builder, &points, &is_unread);
    devices::link(builder, &points, &is_unread);
    links::serve(builder, &points, &is_unread);
}

fn add_devices_and_programs(
    lowerings: &mut Lowerings,
    builder: &mut Builder,
    models: Models,
    start: Span,
) -> Findings {
    let manifest = builder.manifest;
    if manifest.is_readable && manifest.programs.is_empty() && manifest.buses.is_empty() {
        let help = "add `[programs.Main]` with `source = \"main.upg\"`";
        builder.report(
            Diagnostic::new(Code::NoProgram, start, "the project has no program").help(help),
        );
    }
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
    let is_unread =
        |name: &str| name.match_indices('.').any(|(dot, _)| findings.unread.contains(&name[..dot]));
    let points = Points::of(&builder.app);
    devices::link(builder, &points, &is_unread);
    wires::connect(builder, &points, &is_unread);
    links::serve(builder, &points, &is_unread);
    links::add_messages(builder, &points, &is_unread);
    summaries::add_summaries(builder, &points, &is_unread, start_of(project));
    unclaimed::report_unclaimed_settings(builder, findings, &is_unread);
    if builder.manifest.is_readable && findings.unread.is_empty() {
        unclaimed::report_unused_files(project, front_ends, findings, builder);
    }
}
