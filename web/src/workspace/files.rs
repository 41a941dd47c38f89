//! Adding, renaming and removing the project's files.

use leptos::prelude::*;
use plantroom_core::project::{self, Project};
use plantroom_core::{diagram, manifest, scenario};

use super::Workspace;

#[derive(Clone, Copy, PartialEq)]
pub enum ApplicationKind {
    Program,
    Part,
    DrawnProgram,
    DrawnPart,
}

impl Workspace {
    /// A program is also entered in the project file; a sub-application is found by its name.
    pub fn add_application(self, name: &str, kind: ApplicationKind) -> Result<(), String> {
        manifest::check_name(name)?;
        let (extension, text) = match kind {
            ApplicationKind::Program | ApplicationKind::Part => ("upg", application_outline(name)),
            ApplicationKind::DrawnProgram | ApplicationKind::DrawnPart => {
                ("fbd", diagram::blank(name))
            }
        };
        let path = format!("{}.{extension}", name.to_lowercase());
        self.change(|project, edit| {
            check_free(project, &path)?;
            if edit.get(&["programs", name]).is_some() {
                return Err(format!("there is already a program `{name}`"));
            }
            if matches!(kind, ApplicationKind::Program | ApplicationKind::DrawnProgram) {
                edit.set(&["programs", name], "source", &path);
            }
            project.files.insert(path.clone(), text);
            Ok(())
        })?;
        self.open_file(path);
        Ok(())
    }

    /// Appends it to the project's first file of scenarios, and shows it.
    pub fn add_scenario(self, text: &str) -> Result<(), String> {
        let project = self.project.get_untracked();
        let (path, old) = scenario::files(&project)
            .next()
            .map_or(("checks.scenario", ""), |file| (file.path, file.text.trim_end()));
        let before = if old.is_empty() { String::new() } else { format!("{old}\n\n") };
        self.change(|project, _| {
            Ok(_ = project.files.insert(path.to_owned(), before.clone() + text))
        })?;
        self.go_to_line(path, before.lines().count() as u32 + 1);
        Ok(())
    }

    pub fn add_files(self, files: Project) -> Result<(), String> {
        self.change(|project, _| {
            files.iter().try_for_each(|file| check_free(project, file.path))?;
            project.files.extend(files.files);
            project.check_size()
        })
    }

    /// Renames a file, or deletes it where `to` is none.
    pub fn move_file(self, from: &str, to: Option<&str>) -> Result<(), String> {
        self.change(|project, edit| {
            let text = project.files.remove(from).unwrap_or_default();
            if let Some(to) = to {
                check_free(project, to)?;
                project.files.insert(to.to_owned(), text);
            }
            edit.move_source(from, to);
            Ok(())
        })?;
        to.into_iter().for_each(|to| self.path.set(to.to_owned()));
        Ok(())
    }

    /// Puts the open diagram's script in its place.
    pub fn take_over_script(self) -> Result<(), String> {
        let from = self.path.get_untracked();
        let to = format!("{}.upg", from.rsplit_once('.').map_or(&*from, |(stem, _)| stem));
        self.change(|project, edit| {
            if self
                .checked
                .read_untracked()
                .problems
                .iter()
                .any(|problem| problem.path == from && problem.diagnostic.is_error())
            {
                return Err(
                    "mend the diagram's errors first, since its script leaves out what is wrong"
                        .to_owned(),
                );
            }
            check_free(project, &to)?;
            let script = diagram::script(project, &from).ok_or("this is not a diagram")?;
            project.files.remove(&from);
            project.files.insert(to.clone(), script);
            edit.move_source(&from, Some(&to));
            Ok(())
        })?;
        self.open_file(to);
        Ok(())
    }
}

pub fn application_outline(name: &str) -> String {
    format!(
        "APPLICATION {name}\n  INPUTS In;\n  OUTPUTS Out;\n\n  ROUTINE Control\n  BEGIN\n    Out <- In;\n  END;\nEND APPLICATION;\n"
    )
}

/// Case does not count, since it does not on every disk that the project may be exported to.
fn check_free(project: &Project, path: &str) -> Result<(), String> {
    project::check_path(path)?;
    match project.iter().find(|file| file.path.to_lowercase() == path.to_lowercase()) {
        Some(file) => Err(format!("the project already has a file `{}`", file.path)),
        None => Ok(()),
    }
}
