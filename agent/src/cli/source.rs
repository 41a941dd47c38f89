//! The `PATH` that most commands take, which may be a project folder, a source file or an image.

use std::fmt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use plantroom_core::compile::{Compilation, compile};
use plantroom_core::diagnostic::Diagnostics;
use plantroom_core::image::{self, Image};
use plantroom_core::language::Language;
use plantroom_core::project::{self, MANIFEST, Project};
use plantroom_core::suggest::choice_named;
use plantroom_core::{openbas, simulator, text};

use super::{diagnostics, files, project_folder, task_folder};

#[derive(clap::Args)]
pub struct Source {
    /// A project folder, a folder of task files, a source file or an image
    path: PathBuf,
    /// A lone file's language, where its name does not tell
    #[arg(long = "lang", value_name = "LANGUAGE")]
    #[arg(value_parser = |name: &str| choice_named(Language::FOR_PROGRAMS, name))]
    language: Option<Language>,
}

impl fmt::Display for Source {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.path.display().fmt(formatter)
    }
}

impl Source {
    pub fn at(path: &Path) -> Self {
        Self { path: path.to_owned(), language: None }
    }

    /// The folder from which the project's paths start. That is empty for a file in the working folder.
    pub fn folder(&self) -> PathBuf {
        if !self.path.is_dir() {
            return self.path.parent().unwrap_or(Path::new("")).to_owned();
        }
        self.task_folder().unwrap_or_else(|| self.path.clone())
    }

    /// Compiles sources, printing their diagnostics, or opens an image. This is what a gateway runs.
    pub fn image(&self) -> Result<Image> {
        match self.open_if_image()? {
            Some(image) => Ok(image),
            None => self.compile(|compilation| compilation.image),
        }
    }

    /// The same with the plant models.
    pub fn simulated(&self) -> Result<Image> {
        match self.open_if_image()? {
            Some(image) => Ok(simulator::with_models(image)),
            None => self.compile(|compilation| compilation.simulated),
        }
    }

    /// Reads the sources. A project file or one of an OpenBAS program's scripts stands for its whole folder.
    pub fn project(&self) -> Result<Project> {
        if let Some(tasks) = self.task_folder() {
            return task_folder::read(&tasks);
        }
        let folder = self.folder();
        let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { &folder };
        let name = self.path.file_name().unwrap_or_default().to_string_lossy();
        let is_project_folder = self.path.is_dir() && project_folder::manifest_in(folder).is_some();
        if is_project_folder || name.eq_ignore_ascii_case(MANIFEST) {
            return project_folder::read(folder);
        }
        let is_openbas_script = self.path.is_file() && openbas::place_of(&name).is_some();
        if self.path.is_dir() || is_openbas_script {
            return project_folder::read_openbas_scripts(folder);
        }
        let mut project = self.read_lone_file(&name)?;
        project_folder::add_includes(&mut project, folder)?;
        Ok(project)
    }

    /// The folder of task files that it is, or that it holds as a memory card does. A project has none.
    fn task_folder(&self) -> Option<PathBuf> {
        let path = &self.path;
        let is_other_program = || {
            project_folder::manifest_in(path).is_some() || project_folder::has_openbas_scripts(path)
        };
        if !path.is_dir() || is_other_program() {
            return None;
        }
        if let Some(tasks) = task_folder::on_card(path) {
            return Some(tasks);
        }
        let is_named = self.language == Some(Language::Taskfile);
        if is_named || task_folder::is_one(path) { Some(path.clone()) } else { None }
    }

    /// The sources, also where they are those inside an image.
    pub fn project_or_that_of_image(&self) -> Result<Project> {
        match self.open_if_image()? {
            Some(image) => Ok(image.project()),
            None => self.project(),
        }
    }

    fn read_lone_file(&self, name: &str) -> Result<Project> {
        let bytes = files::read_bytes(&self.path, image::MAX_SIZE)?;
        let text = text::decode(&bytes).with_context(|| {
            format!("{} is neither a source file nor an image", self.path.display())
        })?;
        // The disk allows names that a project does not.
        let is_forbidden = |letter: char| project::validate_path(&format!("a{letter}")).is_err();
        let name = name.trim_start_matches('.').replace(is_forbidden, "_");
        let mut project = Project::of([(name.as_str(), text.as_str())]);
        project.language = self.language;
        Ok(project)
    }

    fn open_if_image(&self) -> Result<Option<Image>> {
        if !self.path.is_file() {
            return Ok(None);
        }
        let bytes = files::read_bytes(&self.path, image::MAX_SIZE)?;
        if !image::is_image(&bytes) {
            return Ok(None);
        }
        let image = Image::open(&bytes).with_context(|| self.path.display().to_string())?;
        Ok(Some(image))
    }

    /// `pick` takes one of the two images that a compilation gives.
    fn compile(&self, pick: fn(Compilation) -> Option<Image>) -> Result<Image> {
        let project = self.project()?;
        let compilation = compile(&project);
        diagnostics::print(&compilation.diagnostics, &project, &self.folder());
        let errors = compilation.diagnostics.iter().filter(|found| found.is_error()).count();
        if let Some(image) = pick(compilation) {
            return Ok(image);
        }
        match errors {
            1 => bail!("found 1 error"),
            Diagnostics::LIMIT => bail!("stopped after {errors} errors"),
            _ => bail!("found {errors} errors"),
        }
    }
}
