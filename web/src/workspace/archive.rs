//! Projects to and from the files that users hand each other: sources, zips and images.

use std::io::{Cursor, Read, Write};

use plantroom_core::graphic::{self, GraphicError};
use plantroom_core::image;
use plantroom_core::manifest::edit::{Edit, gather_task_files};
use plantroom_core::project::{self, InvalidPath, MANIFEST, MAX_FILES, Project, ProjectTooLarge};
use plantroom_core::text;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use crate::failure::Failure;
use crate::widgets::NamedBytes;

/// The bytes that a zip starts with.
const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";

/// What was found in the files that the user picked.
#[derive(Debug, Default)]
pub struct Import {
    pub project: Project,
    /// Why each of the other files was left out.
    pub skipped: Vec<ImportError>,
}

/// Why a file, or all of them, cannot become part of a project.
#[derive(Debug, thiserror::Error)]
pub enum ImportError {
    /// A damaged zip or image, or a file that is not text.
    #[error("{name}: {cause}")]
    Unreadable { name: String, cause: Failure },
    #[error(transparent)]
    InvalidPath(#[from] InvalidPath),
    #[error(transparent)]
    ProjectTooLarge(#[from] ProjectTooLarge),
    #[error(transparent)]
    Graphic(#[from] GraphicError),
    #[error("it holds more than {MAX_FILES} files or {} MB", image::MAX_SIZE >> 20)]
    ZipTooLarge,
    #[error("there are two files named {0}")]
    Duplicate(String),
    #[error("there are no files in it")]
    Empty,
}

/// The project's files as a zip.
pub fn export(project: &Project) -> zip::result::ZipResult<Vec<u8>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for file in project.iter() {
        zip.start_file(file.path, SimpleFileOptions::default())?;
        zip.write_all(&graphic::to_bytes(file.path, file.text))?;
    }
    Ok(zip.finish()?.into_inner())
}

/// Makes one project of the files that the user picked. Loose sources get a project file.
pub fn import(picked: Vec<NamedBytes>) -> Result<Import, ImportError> {
    let mut import = read(picked)?;
    if import.project.find(MANIFEST).is_none() {
        gather_task_files(&mut import.project);
        let manifest = Edit::for_sources(&import.project).text();
        import.project.files.insert(MANIFEST.to_owned(), manifest);
    }
    Ok(import)
}

/// The same for the files of a folder, whose paths start with its name.
pub fn import_folder(mut picked: Vec<NamedBytes>) -> Result<Import, ImportError> {
    strip_project_folder(&mut picked);
    import(picked)
}

/// The text files and the graphics among those picked, with zips and images unpacked.
pub fn read(picked: Vec<NamedBytes>) -> Result<Import, ImportError> {
    let mut files = Vec::new();
    for file in picked {
        let name = file.name.clone();
        files.extend(unpack(file).map_err(|cause| ImportError::Unreadable { name, cause })?);
    }
    let mut import = Import::default();
    for NamedBytes { name, bytes } in files {
        let path = if name.eq_ignore_ascii_case(MANIFEST) { MANIFEST.to_owned() } else { name };
        match decode_source(&path, &bytes) {
            Err(reason) => import.skipped.push(reason),
            Ok(_) if import.project.files.contains_key(&path) => {
                return Err(ImportError::Duplicate(path));
            }
            Ok(text) => {
                import.project.files.insert(path, text);
            }
        }
    }
    import.project.validate_size()?;
    graphic::check_total_size(&import.project)?;
    if import.project.files.is_empty() {
        return Err(import.skipped.pop().unwrap_or(ImportError::Empty));
    }
    Ok(import)
}

/// The files inside an image or a zip. Any other file stands for itself.
fn unpack(file: NamedBytes) -> Result<Vec<NamedBytes>, Failure> {
    if image::is_image(&file.bytes) {
        let mut files = Vec::new();
        for (name, text) in image::read_project(&file.bytes)?.files {
            files.push(NamedBytes { bytes: graphic::to_bytes(&name, &text).into_owned(), name });
        }
        return Ok(files);
    }
    if file.bytes.starts_with(ZIP_SIGNATURE) || file.name.to_lowercase().ends_with(".zip") {
        let mut files = unzip(&file.bytes)?;
        strip_project_folder(&mut files);
        return Ok(files);
    }
    Ok(vec![file])
}

fn decode_source(path: &str, bytes: &[u8]) -> Result<String, ImportError> {
    project::validate_path(path)?;
    if graphic::is_graphic(path) {
        let text = graphic::to_text(path, bytes)?;
        graphic::check(path, &text)?;
        return Ok(text);
    }
    text::decode(bytes)
        .map_err(|cause| ImportError::Unreadable { name: path.to_owned(), cause: cause.into() })
}

/// The sizes that a zip states are not trusted: no more is read than a project may hold.
fn unzip(bytes: &[u8]) -> Result<Vec<NamedBytes>, Failure> {
    let mut zip = ZipArchive::new(Cursor::new(bytes))?;
    let mut files = Vec::new();
    let mut room = image::MAX_SIZE as u64;
    for index in 0..zip.len() {
        let entry = zip.by_index(index)?;
        let name = entry.name()?.replace('\\', "/");
        if name.ends_with('/') || is_clutter(&name) {
            continue;
        }
        let mut bytes = Vec::new();
        room -= entry.take(room).read_to_end(&mut bytes)? as u64;
        if room == 0 || files.len() == MAX_FILES {
            return Err(ImportError::ZipTooLarge.into());
        }
        files.push(NamedBytes { name, bytes });
    }
    Ok(files)
}

/// Hidden files, and what macOS adds. A path with `..` is kept, so that the user is told of it.
fn is_clutter(path: &str) -> bool {
    path.split('/').any(|part| part == "__MACOSX" || (part.starts_with('.') && part != ".."))
}

/// Zipping a folder puts its name before every path. The topmost project file shows which it is.
fn strip_project_folder(files: &mut [NamedBytes]) {
    let folders = files.iter().filter_map(|file| folder_of_manifest(&file.name));
    let folder = folders.min_by_key(|folder| folder.len()).unwrap_or_default().to_owned();
    for file in files {
        if let Some(inside) = file.name.strip_prefix(&folder) {
            file.name = inside.to_owned();
        }
    }
}

/// With its closing slash. None where the path is not a project file's.
fn folder_of_manifest(path: &str) -> Option<&str> {
    let name_start = path.rfind('/').map_or(0, |slash| slash + 1);
    let (folder, name) = path.split_at(name_start);
    if name.eq_ignore_ascii_case(MANIFEST) { Some(folder) } else { None }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn file(name: &str, bytes: &[u8]) -> NamedBytes {
        NamedBytes { name: name.to_owned(), bytes: bytes.to_vec() }
    }

    fn through_zip(project: &Project) -> Result<Import, ImportError> {
        import(vec![file("p.zip", &export(project).unwrap())])
    }

    #[test]
    fn a_project_comes_back_from_its_zip() {
        let project = Project::of([(MANIFEST, "format = 1\n"), ("värme/a b.upg", "% °C\n")]);
        assert_eq!(through_zip(&project).unwrap().project, project);
    }

    #[test]
    fn a_zipped_folder_loses_its_name_and_its_clutter() {
        let zipped = [
            ("Site/plantroom.toml", "x"),
            ("Site/.DS_Store", "y"),
            ("../out.upg", "z"),
            ("Site/a.png", "\0"),
        ];
        let import = through_zip(&Project::of(zipped)).unwrap();
        assert_eq!(import.project, Project::of([(MANIFEST, "x")]));
        assert_eq!(import.skipped.len(), 2);
    }

    #[test]
    fn loose_sources_become_a_project_of_their_top_applications() {
        let main = file("M.UPG", b"APPLICATION Main SUBAPPLICATIONS Part; END APPLICATION;");
        let part = file("p.upg", b"% \xB0C\r\nAPPLICATION Part END APPLICATION;");
        let project = import(vec![main, part]).unwrap().project;
        assert_eq!(
            project.files[MANIFEST],
            "format = 1\nname = \"Main\"\n\n[programs.Main]\nsource = \"M.UPG\"\n"
        );
        assert!(project.files["p.upg"].starts_with("% °C\n"));
    }

    #[test]
    fn a_zip_bomb_and_a_broken_zip_are_refused() {
        let bomb = Project::of([("a.upg", &*" ".repeat(image::MAX_SIZE))]);
        assert!(through_zip(&bomb).unwrap_err().to_string().contains("32 MB"));
        let broken = file("p.zip", b"PK\x03\x04 no");
        assert!(import(vec![broken]).unwrap_err().to_string().starts_with("p.zip: "));
    }
}
