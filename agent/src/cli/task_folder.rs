//! A folder of task files with no project file, as it lies on an EM-486's memory card.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use plantroom_core::language::Language;
use plantroom_core::project::{self, Project};

use super::files::read_text;
use super::project_folder::{files_below, names_in};

const NAME: &str = "TASKS";

/// The subfolder `TASKS`, where `folder` is a whole card.
pub fn on_card(folder: &Path) -> Option<PathBuf> {
    let names = names_in(folder).into_iter().filter(|name| name.eq_ignore_ascii_case(NAME));
    names.map(|name| folder.join(name)).filter(|path| path.is_dir()).min()
}

/// Whether it is called `TASKS`, or has a task file at its top or in a unit's subfolder.
pub fn is_one(folder: &Path) -> bool {
    if folder.file_name().is_some_and(|name| name.eq_ignore_ascii_case(NAME)) {
        return true;
    }
    let units = names_in(folder).into_iter().filter(|name| name.parse::<u8>().is_ok());
    has_task_file(folder) || units.map(|unit| folder.join(unit)).any(|unit| has_task_file(&unit))
}

/// A task file may have any name, so all that is text is read. As on the device, the rest does not stop the program.
pub fn read(folder: &Path) -> Result<Project> {
    let mut tasks = Project { language: Some(Language::Taskfile), ..Project::default() };
    for path in files_below(folder)? {
        match read_file(folder, &path) {
            Ok(text) => {
                tasks.files.insert(path, text);
            }
            Err(error) => eprintln!("warning: a file does not run: {error:#}"),
        }
        tasks.validate_size().with_context(|| folder.display().to_string())?;
    }
    ensure!(!tasks.files.is_empty(), "{} has no task file", folder.display());
    Ok(tasks)
}

fn read_file(folder: &Path, path: &str) -> Result<String> {
    project::validate_path(path)?;
    read_text(&folder.join(path))
}

fn has_task_file(folder: &Path) -> bool {
    names_in(folder).iter().any(|name| {
        let path = folder.join(name);
        let is_task_file = |text: String| Language::detect(name, &text) == Some(Language::Taskfile);
        path.is_file() && read_text(&path).is_ok_and(is_task_file)
    })
}
