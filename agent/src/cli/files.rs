//! Projects and images on the disk.

use std::fs;
use std::io::{IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use plantroom_core::compile::{Compilation, compile};
use plantroom_core::diagnostic::{self, Colour, Diagnostic, Diagnostics};
use plantroom_core::image::{self, Image};
use plantroom_core::language::Language;
use plantroom_core::manifest::Manifest;
use plantroom_core::project::{self, MANIFEST, Project};
use plantroom_core::{openbas, scenario, simulator, suggest, text};

#[derive(clap::Args)]
pub struct Source {
    /// A project folder, a source file or an image
    path: PathBuf,
    /// A lone file's language, where its name does not tell
    #[arg(long = "lang", value_name = "LANGUAGE", value_parser = |name: &str| suggest::choice_named(Language::FOR_PROGRAMS, name))]
    language: Option<Language>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Existing {
    Refuse,
    Overwrite,
}

impl Source {
    /// The folder that it is, or that it lies in.
    pub fn folder(&self) -> &Path {
        if self.path.is_dir() { &self.path } else { self.path.parent().unwrap_or(Path::new("")) }
    }

    pub fn at(path: &Path) -> Self {
        Self { path: path.to_owned(), language: None }
    }

    /// Compiles sources, printing their diagnostics, or opens an image. This is what a gateway runs.
    pub fn image(&self) -> Result<Image> {
        self.built()?.map_or_else(|| self.compile(|compilation| compilation.image), Ok)
    }

    /// The same with the plant models.
    pub fn simulated(&self) -> Result<Image> {
        self.built()?.map_or_else(
            || self.compile(|compilation| compilation.simulated),
            |image| Ok(simulator::with_models(image)),
        )
    }

    pub fn project(&self) -> Result<Project> {
        let (path, folder) = (
            &self.path,
            if self.folder().as_os_str().is_empty() { Path::new(".") } else { self.folder() },
        );
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if name.eq_ignore_ascii_case(MANIFEST) || (path.is_dir() && manifest_in(folder).is_some()) {
            return read_folder(folder);
        }
        if path.is_dir() || (path.is_file() && openbas::place_of(&name).is_some()) {
            let mut scripts = Project::default();
            for name in names_in(folder).filter(|name| openbas::place_of(name).is_some()) {
                scripts.files.insert(name.clone(), read_text(&folder.join(name))?);
            }
            ensure!(
                !scripts.files.is_empty(),
                "{} has no {MANIFEST}; name a project folder or one source file",
                folder.display()
            );
            return Ok(scripts);
        }
        let text = text::decode(&read_bytes(path)?)
            .with_context(|| format!("{} is neither a source file nor an image", path.display()))?;
        let name = name
            .trim_start_matches('.')
            .replace(|c: char| project::validate_path(&format!("a{c}")).is_err(), "_");
        Ok(Project { language: self.language, ..Project::of([(&*name, &*text)]) })
    }

    fn built(&self) -> Result<Option<Image>> {
        let bytes = self.path.is_file().then(|| read_bytes(&self.path)).transpose()?;
        bytes
            .filter(|bytes| image::is_image(bytes))
            .map(|bytes| Image::open(&bytes).with_context(|| self.path.display().to_string()))
            .transpose()
    }

    fn compile(&self, pick: fn(Compilation) -> Option<Image>) -> Result<Image> {
        let project = self.project()?;
        let compilation = compile(&project);
        report(&compilation.diagnostics, &project, self.folder());
        let errors = compilation.diagnostics.iter().filter(|found| found.is_error()).count();
        pick(compilation).ok_or_else(|| match errors {
            1 => anyhow!("found 1 error"),
            Diagnostics::LIMIT => anyhow!("stopped after {} errors", Diagnostics::LIMIT),
            count => anyhow!("found {count} errors"),
        })
    }
}

pub fn check(source: &Source) -> Result<()> {
    let (image, mut out) = (source.image()?, std::io::stdout());
    let app = image.app();
    for (index, program) in app.programs.iter().enumerate() {
        let handlers = app
            .handlers
            .iter()
            .filter(|handler| handler.program.index() == index)
            .map(|handler| app.steps(handler.function));
        let events = handlers
            .max()
            .map(|steps| format!(", and {steps} for each event or turn of a loop"))
            .unwrap_or_default();
        writeln!(
            out,
            "{}: at most {} instructions every {}{events}",
            program.name,
            app.steps(program.inputs) + app.steps(program.main),
            program.period
        )?;
    }
    eprintln!("No errors.");
    Ok(())
}

pub fn write(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    fs::write(path, content).with_context(|| format!("cannot write {}", path.display()))
}

pub fn read_text(path: &Path) -> Result<String> {
    text::decode(&read_bytes(path)?).with_context(|| path.display().to_string())
}

pub fn build(source: &Source, output: &Path) -> Result<()> {
    let image = source.image()?;
    let is_source = output.is_file()
        && read_text(output)
            .is_ok_and(|text| image.project().files.values().any(|file| *file == text));
    ensure!(
        !is_source,
        "{} is one of the sources; name another file for the image",
        output.display()
    );
    write(output, image.bytes())?;
    eprintln!(
        "Wrote {} ({} bytes, version {}).",
        output.display(),
        image.bytes().len(),
        image.fingerprint()
    );
    Ok(())
}

pub fn write_project(project: &Project, folder: &Path, existing: Existing) -> Result<()> {
    let files = || project.iter().map(|file| (folder.join(file.path), file.text));
    let changed = || files().filter(|(path, text)| !read_text(path).is_ok_and(|old| old == *text));
    if existing == Existing::Refuse
        && let Some((path, _)) = changed().find(|(path, _)| path.symlink_metadata().is_ok())
    {
        bail!(
            "{} differs from what would be written there, so nothing was written",
            path.display()
        );
    }
    for (path, text) in changed() {
        let write = fs::create_dir_all(path.parent().unwrap_or(folder))
            .and_then(|()| fs::write(&path, text));
        write.with_context(|| format!("cannot write {}", path.display()))?;
    }
    files().for_each(|(path, _)| eprintln!("{}", path.display()));
    Ok(())
}

/// Reads one byte past the largest size, so that the decoders can refuse what is larger.
fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = fs::File::open(path)
        .and_then(|file| file.take(image::MAX_SIZE as u64 + 1).read_to_end(&mut bytes));
    read.with_context(|| format!("cannot read {}", path.display()))?;
    Ok(bytes)
}

/// The project file, the files and folders that it names, and every other source file below the folder.
fn read_folder(folder: &Path) -> Result<Project> {
    let mut project = Project::of([(
        MANIFEST,
        &*read_text(&manifest_in(folder).unwrap_or(folder.join(MANIFEST)))?,
    )]);
    let manifest =
        project.find(MANIFEST).map(|file| Manifest::read(file, &mut Diagnostics::default()));
    let mut paths: Vec<String> =
        manifest.iter().flat_map(Manifest::sources).map(str::to_owned).collect();

    let sources = paths.clone();

    let is_ours = |entry: &walkdir::DirEntry| {
        let is_hidden = entry.file_name().to_string_lossy().starts_with('.');
        entry.depth() == 0 || !(is_hidden || entry.path().join(MANIFEST).exists())
    };
    for entry in
        walkdir::WalkDir::new(folder).max_depth(8).into_iter().filter_entry(is_ours).flatten()
    {
        let parts = entry.path().strip_prefix(folder)?.iter().map(|part| part.to_string_lossy());
        let path = parts.collect::<Vec<_>>().join("/");
        let is_in_a_source = sources.iter().any(|source| Path::new(&path).starts_with(source));
        if (is_in_a_source || Language::of_path(&path).is_some())
            && project::validate_path(&path).is_ok()
        {
            paths.push(path);
        }
    }
    // The compiler reports a named file that is missing, at the line that names it.
    while let Some(path) = paths.pop() {
        if folder.join(&path).is_file()
            && project::validate_path(&path).is_ok()
            && !project.files.contains_key(&path)
        {
            let text = read_text(&folder.join(&path))?;
            if Language::of_path(&path) == Some(Language::Scenario) {
                paths.extend(scenario::tables(&path, &text));
            }
            project.files.insert(path, text);
            project
                .validate_size()
                .map_err(anyhow::Error::msg)
                .with_context(|| folder.display().to_string())?;
        }
    }
    Ok(project)
}

fn names_in(folder: &Path) -> impl Iterator<Item = String> {
    fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .filter_map(|entry| entry.file_name().into_string().ok())
}

/// In any letter case, and in the right one first.
fn manifest_in(folder: &Path) -> Option<PathBuf> {
    names_in(folder)
        .filter(|name| name.eq_ignore_ascii_case(MANIFEST))
        .max()
        .map(|name| folder.join(name))
}

pub fn report(diagnostics: &[Diagnostic], project: &Project, folder: &Path) {
    let wants_colour = std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    let colour = if wants_colour { Colour::Ansi } else { Colour::Plain };
    let prefix = folder.join("").display().to_string();
    diagnostics.iter().for_each(|found| {
        eprintln!(
            "{}\n",
            diagnostic::render(found, project, prefix.trim_start_matches("./"), colour)
        )
    });
}
