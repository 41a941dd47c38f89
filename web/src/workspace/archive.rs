//! Projects to and from the files that users hand each other: sources, zips and images.

use std::io::{Cursor, Read, Write};

use plantroom_core::image::{self, Image};
use plantroom_core::manifest::edit::Edit;
use plantroom_core::project::{self, MANIFEST, MAX_FILES, Project};
use plantroom_core::text;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use crate::widgets::NamedBytes;

#[derive(Debug, Default)]
pub struct Import {
    pub project: Project,
    /// The files that were left out, each with the reason.
    pub skipped: Vec<String>,
}

pub fn export(project: &Project) -> zip::result::ZipResult<Vec<u8>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for file in project.iter() {
        zip.start_file(file.path, SimpleFileOptions::default())?;
        zip.write_all(file.text.as_bytes())?;
    }
    Ok(zip.finish()?.into_inner())
}

/// Makes one project of the files that the user picked. Loose sources get a project file.
pub fn import(picked: Vec<NamedBytes>) -> Result<Import, String> {
    let mut import = read(picked)?;
    if import.project.find(MANIFEST).is_none() {
        let manifest = Edit::for_sources(&import.project).text();
        import.project.files.insert(MANIFEST.to_owned(), manifest);
    }
    Ok(import)
}

/// The text files among those picked, with zips and images unpacked.
pub fn read(picked: Vec<NamedBytes>) -> Result<Import, String> {
    let mut files = Vec::new();
    for (name, bytes) in picked {
        if image::is_image(&bytes) {
            let project =
                Image::open(&bytes).map_err(|error| format!("{name}: {error}"))?.project();
            files.extend(project.files.into_iter().map(|(path, text)| (path, text.into_bytes())));
        } else if bytes.starts_with(b"PK\x03\x04") || name.to_lowercase().ends_with(".zip") {
            files.extend(unzip(&bytes).map_err(|error| format!("{name}: {error}"))?);
        } else {
            files.push((name, bytes));
        }
    }
    let mut import = Import::default();
    for (path, bytes) in files {
        let path = if path.eq_ignore_ascii_case(MANIFEST) { MANIFEST.to_owned() } else { path };
        match project::check_path(&path)
            .and_then(|()| text::decode(&bytes).map_err(|error| format!("{path}: {error}")))
        {
            Ok(_) if import.project.files.contains_key(&path) => {
                return Err(format!("there are two files named {path}"));
            }
            Ok(text) => drop(import.project.files.insert(path, text)),
            Err(reason) => import.skipped.push(reason),
        }
    }
    import.project.check_size()?;
    if import.project.files.is_empty() {
        return Err(import.skipped.pop().unwrap_or_else(|| "there are no files in it".to_owned()));
    }
    Ok(import)
}

fn unzip(bytes: &[u8]) -> Result<Vec<NamedBytes>, Box<dyn std::error::Error>> {
    let mut zip = ZipArchive::new(Cursor::new(bytes))?;
    let mut files = Vec::new();
    let mut room = image::MAX_SIZE as u64;
    for index in 0..zip.len() {
        let entry = zip.by_index(index)?;
        let path = entry.name()?.replace('\\', "/");
        let is_clutter = path
            .split('/')
            .any(|part| part == "__MACOSX" || (part.starts_with('.') && part != ".."));
        if path.ends_with('/') || is_clutter {
            continue;
        }
        let mut content = Vec::new();
        room -= entry.take(room).read_to_end(&mut content)? as u64;
        if room == 0 || files.len() == MAX_FILES {
            return Err(format!(
                "it holds more than {MAX_FILES} files or {} MB",
                image::MAX_SIZE >> 20
            )
            .into());
        }
        files.push((path, content));
    }
    // Zipping a folder puts its name before every path.
    let manifests = files.iter().filter_map(|(path, _)| {
        path.split_at_checked(path.len().checked_sub(MANIFEST.len())?)
            .filter(|(_, name)| name.eq_ignore_ascii_case(MANIFEST))
            .map(|(root, _)| root)
    });
    let root = manifests
        .filter(|root| root.ends_with('/') || root.is_empty())
        .min_by_key(|root| root.len())
        .unwrap_or_default()
        .to_owned();
    Ok(files
        .into_iter()
        .map(|(path, content)| (path.strip_prefix(&root).unwrap_or(&path).to_owned(), content))
        .collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn through_zip(project: &Project) -> Result<Import, String> {
        import(vec![("p.zip".to_owned(), export(project).unwrap())])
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
        let main = b"APPLICATION Main SUBAPPLICATIONS Part; END APPLICATION;".to_vec();
        let part = b"% \xB0C\r\nAPPLICATION Part END APPLICATION;".to_vec();
        let project =
            import(vec![("M.UPG".to_owned(), main), ("p.upg".to_owned(), part)]).unwrap().project;
        assert_eq!(
            project.files[MANIFEST],
            "format = 1\nname = \"Main\"\n\n[programs.Main]\nsource = \"M.UPG\"\n"
        );
        assert!(project.files["p.upg"].starts_with("% °C\n"));
    }

    #[test]
    fn a_zip_bomb_and_a_broken_zip_are_refused() {
        let bomb = Project::of([("a.upg", &*" ".repeat(image::MAX_SIZE))]);
        assert!(through_zip(&bomb).unwrap_err().contains("32 MB"));
        assert!(
            import(vec![("p.zip".to_owned(), b"PK\x03\x04 no".to_vec())])
                .unwrap_err()
                .starts_with("p.zip: ")
        );
    }
}
