//! Settings and files that belong to nothing.

use std::collections::BTreeSet;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{File, Project, Span};
use plantroom_frontend::Findings;
use plantroom_frontend::ir::Builder;
use plantroom_model::manifest::Entries;

use crate::front_ends::FrontEnds;

/// Settings for a name that nothing declares are a slip that would leave the plant on defaults.
pub fn report_unclaimed_settings(
    builder: &mut Builder,
    findings: &Findings,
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
        (
            "subapplication",
            spans(&manifest.subapplications),
            findings.subapplications.iter().map(String::as_str).collect(),
        ),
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

/// A source that nothing names would silently not run.
pub fn report_unused_files(
    project: &Project,
    front_ends: FrontEnds,
    findings: &Findings,
    builder: &mut Builder,
) {
    let is_unused = |file: &File| {
        front_ends.of_path(file.path).is_some_and(|front_end| front_end.has_programs())
            && !findings.used_files.contains(&file.id)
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
