//! Prints the compiler's diagnostics on stderr.

use std::io::IsTerminal;
use std::path::Path;

use plantroom_core::diagnostic::{self, Colour, Diagnostic};
use plantroom_core::project::Project;

/// Each path is printed with `folder` before it, so that it leads to the file from where the command was run.
pub fn print(diagnostics: &[Diagnostic], project: &Project, folder: &Path) {
    let wants_colour = std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    let colour = if wants_colour { Colour::Ansi } else { Colour::Plain };
    let prefix = path_prefix(folder);
    for found in diagnostics {
        eprintln!("{}\n", diagnostic::render(found, project, &prefix, colour));
    }
}

/// What stands before a project's paths: nothing for the working folder, and otherwise `folder` and a slash.
pub fn path_prefix(folder: &Path) -> String {
    let folder_with_slash = folder.join("").display().to_string();
    folder_with_slash.trim_start_matches("./").to_owned()
}
