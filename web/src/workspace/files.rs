//! Adding, renaming and removing the project's files.

use leptos::prelude::*;
use plantroom_core::project::{self, Project};
use plantroom_core::{diagram, graphic, manifest, picture, scenario};

use super::error::ChangeError;
use super::location::FileView;
use super::state::Workspace;
use super::templates::ApplicationKind;
use crate::failure::Failure;

impl Workspace {
    /// A program is also entered in the project file; a sub-application is found by its name.
    pub fn add_application(self, name: &str, kind: ApplicationKind) -> Result<(), Failure> {
        manifest::validate_name(name)?;
        let path = kind.path_for(name);
        self.change(|project, manifest| {
            check_free(project, &path)?;
            if manifest.get(&["programs", name]).is_some() {
                return Err(ChangeError::ProgramExists(name.to_owned()).into());
            }
            if kind.is_program() {
                manifest.set(&["programs", name], "source", &path);
            }
            project.files.insert(path.clone(), kind.text_for(name));
            Ok(())
        })?;
        self.open_file(path);
        if kind == ApplicationKind::Ladder {
            self.file_view.set(FileView::Ladder);
        }
        Ok(())
    }

    /// Adds a picture with nothing in it, and opens it. The file's name is made from the title.
    pub fn add_picture(self, title: &str) -> Result<(), Failure> {
        let words = title.split(|letter: char| !letter.is_alphanumeric());
        let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
        if words.is_empty() {
            return Err(ChangeError::NoTitle.into());
        }
        let path = format!("{}.picture", words.join("-").to_lowercase());
        self.add_files(Project::of([(&*path, &*picture::blank(title))]))?;
        self.open_file(path);
        Ok(())
    }

    /// Adds a floor plan or a photo. It takes the place of an earlier one with the same path.
    pub fn add_graphic(self, path: &str, bytes: &[u8]) -> Result<(), Failure> {
        if !graphic::is_graphic(path) {
            return Err(graphic::GraphicError::UnknownKind(path.to_owned()).into());
        }
        let text = graphic::to_text(path, bytes)?;
        graphic::check(path, &text)?;
        self.change(|project, _| {
            project.files.remove(path);
            check_free(project, path)?;
            project.files.insert(path.to_owned(), text);
            graphic::check_total_size(project)?;
            Ok(project.validate_size()?)
        })
    }

    /// Appends it to the project's first file of scenarios, and shows it.
    pub fn add_scenario(self, text: &str) -> Result<(), Failure> {
        let project = self.project.get_untracked();
        let file = scenario::files(&project).next();
        let path = file.map_or("checks.scenario", |file| file.path);
        let mut before = file.map_or("", |file| file.text.trim_end()).to_owned();
        if !before.is_empty() {
            before.push_str("\n\n");
        }
        self.write_file(path, format!("{before}{text}"))?;
        self.go_to_line(path, before.lines().count() as u32 + 1);
        Ok(())
    }

    /// Sets a file's text, as one step that can be undone.
    pub fn write_file(self, path: &str, text: String) -> Result<(), Failure> {
        self.change(|project, _| {
            project.files.insert(path.to_owned(), text);
            Ok(())
        })
    }

    /// Adds all of the files, or none if one's path is taken.
    pub fn add_files(self, files: Project) -> Result<(), Failure> {
        self.change(|project, _| {
            for file in files.iter() {
                check_free(project, file.path)?;
            }
            project.files.extend(files.files);
            graphic::check_total_size(project)?;
            Ok(project.validate_size()?)
        })
    }

    /// What names the file in the project file or in a picture follows it.
    pub fn rename_file(self, from: &str, to: &str) -> Result<(), Failure> {
        self.change(|project, manifest| {
            let text = project.files.remove(from).unwrap_or_default();
            check_free(project, to)?;
            project.files.insert(to.to_owned(), text);
            manifest.move_source(from, Some(to));
            manifest.move_shown_file(from, to);
            picture::follow_moved_file(project, from, to);
            Ok(())
        })?;
        self.path.set(to.to_owned());
        Ok(())
    }

    /// Puts the open diagram's script in its place.
    pub fn take_over_script(self) -> Result<(), Failure> {
        let from = self.path.get_untracked();
        let stem = from.rsplit_once('.').map_or(&*from, |(stem, _)| stem);
        let to = format!("{stem}.upg");
        self.change(|project, manifest| {
            if self.checked.read_untracked().errors().any(|error| error.path == from) {
                return Err(ChangeError::DiagramHasErrors.into());
            }
            check_free(project, &to)?;
            let script = diagram::script(project, &from).ok_or(ChangeError::NotADiagram)?;
            project.files.remove(&from);
            project.files.insert(to.clone(), script);
            manifest.move_source(&from, Some(&to));
            Ok(())
        })?;
        self.open_file(to);
        Ok(())
    }
}

/// Case does not count, since it does not on every disk that the project may be exported to.
fn check_free(project: &Project, path: &str) -> Result<(), Failure> {
    project::validate_path(path)?;
    match project.iter().find(|file| file.path.to_lowercase() == path.to_lowercase()) {
        Some(file) => Err(ChangeError::FileExists(file.path.to_owned()).into()),
        None => Ok(()),
    }
}
