//! Which of a program's files run. As on the device, a folder's sound files run even though others are wrong.

use std::collections::BTreeMap;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;
use plantroom_frontend::ProgramSource;
use plantroom_frontend::ir::Builder;

use crate::parser;
use crate::syntax::{DeviceLine, MAX_UNIT, Task};

/// A file that has no error.
pub struct SoundFile<'a> {
    pub task: Task<'a>,
    pub text: &'a str,
    /// What `*` stands for in it.
    pub unit: u8,
    /// What its variables' names start with. It is empty where the program is one file.
    pub name: String,
}

/// Parses each file, and reports what is wrong. None where no file is sound.
pub fn read<'a>(source: &ProgramSource<'a>, builder: &mut Builder) -> Option<Vec<SoundFile<'a>>> {
    let mut sound = Vec::new();
    let mut errors = Vec::new();
    for &file in &source.files {
        builder.charge(file.text.len() / 2, Span::new(file.id, 0..0))?;
        let path_in_folder =
            source.folder.map_or("", |folder| file.path[folder.len()..].trim_start_matches('/'));
        let unit = unit_of_subfolder(path_in_folder).unwrap_or(source.settings.unit);
        let (task, mut diagnostics) = parser::parse(file, unit);
        diagnostics.extend(contradictions(&task, &sound));

        let (own_errors, warnings): (Vec<_>, Vec<_>) =
            diagnostics.into_iter().partition(Diagnostic::is_error);
        for warning in warnings {
            builder.report(warning);
        }
        if own_errors.is_empty() {
            let name = free_name(path_in_folder, &sound);
            sound.push(SoundFile { task, text: file.text, unit, name });
        }
        errors.extend(own_errors);
    }

    if sound.is_empty() {
        for error in errors {
            builder.report(error);
        }
        return None;
    }
    for error in errors {
        let message = format!("this file does not run: {}", error.message);
        builder.report(Diagnostic { code: Code::SkippedFile, message, ..error });
    }
    Some(sound)
}

/// The files in a subfolder like `5/` are about that unit.
fn unit_of_subfolder(path_in_folder: &str) -> Option<u8> {
    let (subfolder, _) = path_in_folder.split_once('/')?;
    subfolder.parse().ok().filter(|unit| (1..=MAX_UNIT).contains(unit))
}

/// An error for each line of `!DEVICES` that differs from the first on its unit, in this file or an earlier one.
fn contradictions(task: &Task, earlier: &[SoundFile]) -> Vec<Diagnostic> {
    let mut first_lines = BTreeMap::<u8, &DeviceLine>::new();
    for line in earlier.iter().flat_map(|file| &file.task.devices) {
        first_lines.entry(line.unit).or_insert(line);
    }
    let mut errors = Vec::new();
    for line in &task.devices {
        let first = first_lines.entry(line.unit).or_insert(line);
        if first.abilities != line.abilities {
            let message = format!("unit {} is already described otherwise", line.unit);
            let twice = Diagnostic::new(Code::DuplicateName, line.span, message);
            errors.push(
                twice.related(first.span, "here").help("make the lines equal, or remove one"),
            );
        }
    }
    errors
}

/// The path as one word, without its extension. It gets underscores until no earlier file has it.
fn free_name(path_in_folder: &str, earlier: &[SoundFile]) -> String {
    let stem = path_in_folder.rsplit_once('.').map_or(path_in_folder, |(stem, _)| stem);
    let mut name = stem.replace(|character: char| !character.is_alphanumeric(), "_");
    while earlier.iter().any(|file| file.name == name) {
        name.push('_');
    }
    name
}
