//! A project as a folder on the disk: which of its files belong to it, and writing one out.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use plantroom_core::diagnostic::Diagnostics;
use plantroom_core::language::Language;
use plantroom_core::manifest::Manifest;
use plantroom_core::picture::{Picture, PictureFile};
use plantroom_core::project::{self, File, FileId, MANIFEST, Project};
use plantroom_core::{graphic, openbas, scenario};
use walkdir::{DirEntry, WalkDir};

use super::files::{read_project_file, read_text};

const MAX_DEPTH: usize = 8;

/// What to do about a file that is there already, and differs.
#[derive(Clone, Copy, PartialEq)]
pub enum Existing {
    Refuse,
    Overwrite,
}

/// The folder's project file, in any letter case. The right case goes first, since it sorts last.
pub fn manifest_in(folder: &Path) -> Option<PathBuf> {
    let name =
        names_in(folder).into_iter().filter(|name| name.eq_ignore_ascii_case(MANIFEST)).max()?;
    Some(folder.join(name))
}

/// Reads the project file, the files and folders that it names, and every other source file and picture below the
/// folder. A floor plan or a photo belongs to the project only where something names it.
pub fn read(folder: &Path) -> Result<Project> {
    let manifest_path = manifest_in(folder).unwrap_or_else(|| folder.join(MANIFEST));
    let manifest = read_text(&manifest_path)?;
    let mut project = Project::of([(MANIFEST, manifest.as_str())]);

    let named = named_sources(&project);
    let found = sources_below(folder, &named)?;
    let mut unread = [named, found].concat();
    while let Some(path) = unread.pop() {
        // The compiler reports a named file that is missing, at the line that names it.
        let is_readable = project::validate_path(&path).is_ok() && folder.join(&path).is_file();
        if !is_readable || project.files.contains_key(&path) {
            continue;
        }
        let text = read_project_file(folder, &path)?;
        if Language::of_path(&path) == Some(Language::Scenario) {
            unread.extend(scenario::tables(&path, &text));
        }
        if Picture::owns_path(&path) {
            unread.extend(graphics_of_picture(&path, &text));
        }
        unread.extend(included_files(folder, &path, &text));
        project.files.insert(path, text);
        project.validate_size().with_context(|| folder.display().to_string())?;
    }
    graphic::check_total_size(&project)?;
    Ok(project)
}

/// Adds the files below `folder` that the project's files include, directly or not.
pub fn add_includes(project: &mut Project, folder: &Path) -> Result<()> {
    let mut unread: Vec<_> =
        project.iter().flat_map(|file| included_files(folder, file.path, file.text)).collect();
    while let Some(path) = unread.pop() {
        if project.files.contains_key(&path) {
            continue;
        }
        let text = read_text(&folder.join(&path))?;
        unread.extend(included_files(folder, &path, &text));
        project.files.insert(path, text);
        project.validate_size().with_context(|| folder.display().to_string())?;
    }
    Ok(())
}

/// Whether the folder has one of an OpenBAS program's scripts.
pub fn has_openbas_scripts(folder: &Path) -> bool {
    names_in(folder).iter().any(|name| openbas::place_of(name).is_some())
}

/// An OpenBAS program needs no project file: its scripts are known by their names.
pub fn read_openbas_scripts(folder: &Path) -> Result<Project> {
    let mut scripts = Project::default();
    for name in names_in(folder) {
        if openbas::place_of(&name).is_some() {
            let text = read_text(&folder.join(&name))?;
            scripts.files.insert(name, text);
        }
    }
    ensure!(
        !scripts.files.is_empty(),
        "{} has no {MANIFEST}; name a project folder, a folder of task files or one source file",
        folder.display()
    );
    Ok(scripts)
}

/// Writes the files that differ from what is there, and lists all on stderr. A refusal comes before any is written.
pub fn write(project: &Project, folder: &Path, existing: Existing) -> Result<()> {
    let mut changed = Vec::new();
    for file in project.iter() {
        let path = folder.join(file.path);
        if read_project_file(folder, file.path).is_ok_and(|old| old == file.text) {
            continue;
        }
        if existing == Existing::Refuse && path.symlink_metadata().is_ok() {
            bail!(
                "{} differs from what would be written there, so nothing was written",
                path.display()
            );
        }
        changed.push((path, graphic::to_bytes(file.path, file.text)));
    }
    for (path, bytes) in changed {
        let cannot_write = || format!("cannot write {}", path.display());
        fs::create_dir_all(path.parent().unwrap_or(folder)).with_context(cannot_write)?;
        fs::write(&path, bytes).with_context(cannot_write)?;
    }
    for file in project.iter() {
        eprintln!("{}", folder.join(file.path).display());
    }
    Ok(())
}

/// The paths of all files below `folder`, but for those that are hidden or of another project.
pub fn files_below(folder: &Path) -> Result<Vec<String>> {
    let mut paths = Vec::new();
    let entries = WalkDir::new(folder).max_depth(MAX_DEPTH).into_iter().filter_entry(is_of_project);
    for entry in entries.filter_map(Result::ok).filter(|entry| entry.path().is_file()) {
        let relative = entry.path().strip_prefix(folder)?;
        let parts: Vec<_> = relative.iter().map(|part| part.to_string_lossy()).collect();
        paths.push(parts.join("/"));
    }
    Ok(paths)
}

/// A folder that cannot be read counts as empty.
pub fn names_in(folder: &Path) -> Vec<String> {
    let Ok(entries) = fs::read_dir(folder) else { return Vec::new() };
    entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok()).collect()
}

/// The files on the disk that `text` may include. One that is missing is left for the compiler to report.
fn included_files(folder: &Path, path: &str, text: &str) -> Vec<String> {
    let wanted = Language::included_paths(path, text);
    wanted.iter().filter_map(|path| find_in_any_case(folder, path)).collect()
}

/// The path as the disk spells it.
fn find_in_any_case(folder: &Path, path: &str) -> Option<String> {
    project::validate_path(path).ok()?;
    let mut found = Vec::new();
    for part in path.split('/') {
        let names = names_in(&folder.join(found.join("/")));
        found.push(names.into_iter().filter(|name| name.eq_ignore_ascii_case(part)).min()?);
    }
    let found = found.join("/");
    if folder.join(&found).is_file() { Some(found) } else { None }
}

/// The files and folders that the project file names. Its faults are left for the compiler to report.
fn named_sources(project: &Project) -> Vec<String> {
    let Some(file) = project.find(MANIFEST) else { return Vec::new() };
    let manifest = Manifest::read(file, &mut Diagnostics::default());
    manifest.sources().map(str::to_owned).collect()
}

/// The picture's faults are left for the compiler to report.
fn graphics_of_picture(path: &str, text: &str) -> Vec<String> {
    let file = File { id: FileId::default(), path, text };
    let Some(picture) = PictureFile::read(file, &mut Vec::new()) else { return Vec::new() };
    let named = picture.mentions.graphics.into_iter().map(|path| path.value);
    named.filter(|path| graphic::is_graphic(path)).collect()
}

/// The paths of all that is in a named folder, of the pictures, and of every other file whose name tells a language.
fn sources_below(folder: &Path, named: &[String]) -> Result<Vec<String>> {
    let mut paths = Vec::new();
    for path in files_below(folder)? {
        let is_named = named.iter().any(|source| Path::new(&path).starts_with(source));
        let is_source = is_named || Language::of_path(&path).is_some() || Picture::owns_path(&path);
        if is_source && project::validate_path(&path).is_ok() {
            paths.push(path);
        }
    }
    Ok(paths)
}

/// False for what is hidden, and for a folder that is a project of its own.
fn is_of_project(entry: &DirEntry) -> bool {
    if entry.depth() == 0 {
        return true;
    }
    let is_hidden = entry.file_name().to_string_lossy().starts_with('.');
    !is_hidden && !entry.path().join(MANIFEST).exists()
}
