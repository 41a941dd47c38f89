//! The last checks of a project: for settings and files that belong to nothing.

use std::collections::BTreeSet;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{Project, Span};
use plantroom_frontend::Findings;
use plantroom_frontend::ir::Builder;
use plantroom_model::manifest::Entries;

use crate::front_ends::FrontEnds;
use crate::names::Names;

/// One table of the project file, beside the names that it may have.
struct SettingsTable<'a> {
    /// Like `channel`. The table's own name is the plural.
    kind: &'static str,
    configured: Vec<(&'a str, Span)>,
    declared: BTreeSet<&'a str>,
}

/// Settings for a name that nothing declares are a slip that would leave the plant on defaults.
pub fn report_unclaimed_settings(builder: &mut Builder, findings: &Findings, names: &Names) {
    let app = &builder.app;
    let manifest = builder.manifest;
    let tables = [
        SettingsTable::new(
            "channel",
            &manifest.channels,
            app.channels.iter().map(|channel| &channel.name),
        ),
        SettingsTable::new(
            "parameter",
            &manifest.parameters,
            app.parameters.iter().map(|parameter| &parameter.name),
        ),
        SettingsTable::new("alarm", &manifest.alarms, app.alarms.iter().map(|alarm| &alarm.name)),
        SettingsTable::new("curve", &manifest.curves, app.curves.iter().map(|curve| &curve.name)),
        SettingsTable::new(
            "calendar",
            &manifest.calendars,
            app.calendars.iter().map(|calendar| &calendar.name),
        ),
        SettingsTable::new("subapplication", &manifest.subapplications, &findings.subapplications),
        SettingsTable::new("datapoint", &manifest.datapoints, &builder.data_points),
        SettingsTable::new(
            "database",
            &manifest.databases,
            app.databases.iter().map(|database| &database.name),
        ),
    ];
    for table in &tables {
        for &(name, span) in &table.configured {
            if builder.diagnostics.is_full() {
                return;
            }
            if !table.declared.contains(name) && !names.is_unread(name) {
                builder.diagnostics.push(table.unclaimed(name, span, &tables));
            }
        }
    }
}

/// Maths that waits for a database in a language that has none would never start over.
pub fn report_missing_databases(builder: &mut Builder) {
    for channel in &builder.app.channels {
        let follows_database = channel.settings.maths.is_some_and(|maths| maths.follows_database);
        if follows_database
            && !builder.channel_updates.contains_key(&channel.owner)
            && let Some(entry) = builder.manifest.channels.get(&channel.name)
        {
            let message = "only a WMPro program has databases for maths to follow";
            let wrong = Diagnostic::new(Code::WrongValue, entry.span, message);
            builder.diagnostics.push(wrong.help("give `period` a duration, like `\"1h\"`"));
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
    for file in project.iter() {
        let is_source =
            front_ends.of_path(file.path).is_some_and(|front_end| front_end.has_programs());
        let is_used =
            findings.used_files.contains(&file.id) || builder.used_files.contains(&file.id);
        if !is_source || is_used {
            continue;
        }
        let path = file.path;
        let message = format!("`{path}` is not used, so it is not checked and does not run");
        let help =
            format!("name it in plantroom.toml as a program's or a device's `source = \"{path}\"`");
        builder.report(
            Diagnostic::new(Code::UnusedFile, Span::new(file.id, 0..0), message).help(help),
        );
    }
}

impl<'a> SettingsTable<'a> {
    fn new<T>(
        kind: &'static str,
        entries: &'a Entries<T>,
        declared: impl IntoIterator<Item = &'a String>,
    ) -> Self {
        Self {
            kind,
            configured: entries.iter().map(|(name, entry)| (name.as_str(), entry.span)).collect(),
            declared: declared.into_iter().map(String::as_str).collect(),
        }
    }

    /// The name is either in the wrong one of `tables`, or misspelt.
    fn unclaimed(&self, name: &str, span: Span, tables: &[Self]) -> Diagnostic {
        let message = format!("no program declares the {} `{name}`", self.kind);
        let unknown = Diagnostic::new(Code::UnknownResource, span, message);
        match tables.iter().find(|table| table.declared.contains(name)) {
            Some(other) => unknown.help(format!("it belongs under `[{}s]`", other.kind)),
            None => unknown
                .help("a name here starts with its program's, like `Heat.Outdoor`")
                .suggest_quoted(name, self.declared.iter().copied()),
        }
    }
}
