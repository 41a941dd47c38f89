//! Finds the application that a program or a sub-application runs.

use std::collections::BTreeSet;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::File;
use plantroom_base::suggest;
use plantroom_frontend::ir::Builder;

use super::standard_blocks;
use crate::script::library::{FoundApplication, Library};
use crate::script::lower::notes;
use crate::script::syntax::Name;

/// The application in `file` that has the name of the instance `path`, or else the one that no other one uses.
pub fn top_application<'a>(
    library: &mut Library<'a>,
    builder: &mut Builder,
    file: File<'a>,
    path: &str,
) -> Option<FoundApplication<'a>> {
    let script = library.open(file, path, &mut builder.diagnostics);
    let all = library.applications_in(file);
    let own_name = path.rsplit('.').next().unwrap_or(path);
    if let Some(named) = all.iter().find(|found| found.name() == own_name) {
        return Some(named.clone());
    }
    let tops = unused(&all);
    if let [_, second, ..] = tops[..] {
        let names = suggest::list(tops.iter().map(|top| top.name()));
        let message = format!("it is unclear which application of this file to run: {names}");
        let help = "name the program after one in plantroom.toml, or give each its own file";
        let span = second.syntax().name.span;
        builder.report(Diagnostic::new(Code::UnknownApplication, span, message).help(help));
    }
    // A lone file may hold only device types, so that one can be checked by itself.
    if all.is_empty()
        && !path.is_empty()
        && let Some(model) = script.device_types.first()
    {
        let message =
            format!("`{}` holds a device type, and no application for `{path}` to run", file.path);
        let wrong = Diagnostic::new(Code::UnknownApplication, model.name.span, message);
        builder.report(wrong.help(format!("put it under `[devices.{path}]` in plantroom.toml")));
    }
    // Where all use each other, any will do to report the cycle.
    tops.first().copied().or(all.first()).cloned()
}

/// Looks in the file `beside` first, then in the whole project, then among the standard blocks.
pub fn named_application<'a>(
    library: &mut Library<'a>,
    builder: &mut Builder,
    name: Name,
    beside: File<'a>,
) -> Option<FoundApplication<'a>> {
    let is_wanted = |found: &FoundApplication| found.name() == name.text;
    let mut known = library.applications_in(beside);
    if !known.iter().any(is_wanted) {
        known = library.applications();
    }
    if !known.iter().any(is_wanted) {
        for (_, file) in standard_blocks::files() {
            known.extend(library.applications_in(file));
        }
    }
    notes::offer(builder, name, known.iter().map(|found| (found.name(), "an application")));
    // The search is work too, and is done for every instance.
    builder.charge(known.len() / 8, name.span)?;

    let matching: Vec<_> = known.iter().filter(|found| is_wanted(found)).collect();
    let fault = match matching[..] {
        [one] => return Some(one.clone()),
        [] => {
            let message = format!("there is no `APPLICATION {}`", name.text);
            Diagnostic::new(Code::UnknownApplication, name.span, message)
                .help("write it in this file, or in another `.upg` file of a project folder")
                .suggest(name.text, known.iter().map(FoundApplication::name))
        }
        [first, second, ..] => {
            let message = format!("there is more than one `APPLICATION {}`", name.text);
            let help = format!(
                "rename the one in `{}` or the one in `{}`",
                first.file.path, second.file.path
            );
            Diagnostic::new(Code::UnknownApplication, name.span, message).help(help)
        }
    };
    builder.report(fault);
    None
}

/// Those of `applications` that are not a sub-application of one of them.
pub fn unused<'s, 'a>(applications: &'s [FoundApplication<'a>]) -> Vec<&'s FoundApplication<'a>> {
    let children = applications.iter().flat_map(|found| &found.syntax().children);
    let used: BTreeSet<_> = children.map(|child| child.application.text).collect();
    applications.iter().filter(|found| !used.contains(found.name())).collect()
}
