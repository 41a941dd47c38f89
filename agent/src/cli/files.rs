//! Projects and images on the disk.

use std::fs;
use std::io::{ErrorKind, IsTerminal, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use plantroom_core::compile::compile;
use plantroom_core::diagnostic::{self, Colour, Diagnostics};
use plantroom_core::image::{self, Image};
use plantroom_core::language::Language;
use plantroom_core::manifest::Manifest;
use plantroom_core::project::{self, MANIFEST, Project};
use plantroom_core::{suggest, text};

#[derive(clap::Args)]
pub struct Source {
    /// A project folder, a source file or an image
    path: PathBuf,
    /// A lone file's language, where its name does not tell
    #[arg(long = "lang", value_name = "LANGUAGE", value_parser = |name: &str| suggest::choose(&Language::NAMES, name))]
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

    /// Compiles sources, printing their diagnostics, or opens an image.
    pub fn image(&self) -> Result<Image> {
        let (path, parent) = (&self.path, self.folder());
        if path.is_dir() || path.file_name().is_some_and(|name| name == MANIFEST) {
            return compile_and_report(&read_folder(parent)?, parent);
        }
        let bytes = read_bytes(path)?;
        if image::is_image(&bytes) {
            return Image::open(&bytes).with_context(|| path.display().to_string());
        }
        let text = text::decode(&bytes)
            .with_context(|| format!("{} is neither a source file nor an image", path.display()))?;
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let name = name
            .trim_start_matches('.')
            .replace(|c: char| project::check_path(&format!("a{c}")).is_err(), "_");
        compile_and_report(
            &Project { language: self.language, ..Project::of([(&*name, &*text)]) },
            parent,
        )
    }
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
    fs::write(output, image.bytes())
        .with_context(|| format!("cannot write {}", output.display()))?;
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
            "{} differs from the gateway's; nothing was written. Use another folder, or --force",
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
    let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    if folder.join(MANIFEST).metadata().is_err_and(|error| error.kind() == ErrorKind::NotFound) {
        bail!("{} has no {MANIFEST}; name a project folder or one source file", folder.display());
    }
    let mut project = Project::of([(MANIFEST, &*read_text(&folder.join(MANIFEST))?)]);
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
            && project::check_path(&path).is_ok()
        {
            paths.push(path);
        }
    }
    // The compiler reports a named file that is missing, at the line that names it.
    for path in paths.into_iter().filter(|path| folder.join(path).is_file()) {
        let text = read_text(&folder.join(&path))?;
        project.files.insert(path, text);
    }
    Ok(project)
}

fn compile_and_report(project: &Project, folder: &Path) -> Result<Image> {
    let compilation = compile(project);
    let wants_colour = std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    let colour = if wants_colour { Colour::Ansi } else { Colour::Plain };
    let prefix = folder.join("").display().to_string();
    for found in &compilation.diagnostics {
        eprintln!(
            "{}\n",
            diagnostic::render(found, project, prefix.trim_start_matches("./"), colour)
        );
    }
    compilation.image.ok_or_else(|| {
        match compilation.diagnostics.iter().filter(|d| d.is_error()).count() {
            1 => anyhow!("found 1 error"),
            Diagnostics::LIMIT => anyhow!("stopped after {} errors", Diagnostics::LIMIT),
            count => anyhow!("found {count} errors"),
        }
    })
}
