//! The file that `build` writes and `push` sends: a project's sources, and the app that they compile to.
//!
//! The app in an image is only a cache. An image that another build has made is compiled again from its sources as it
//! is opened. Its bytes and its fingerprint stay as they are, so whoever stores it never has to write it again.

use std::sync::Arc;

use plantroom_base::diagnostic::Diagnostic;
use plantroom_base::project::{self, MANIFEST, Position};
use plantroom_compiler::{FrontEnds, Language, Models, Project, by_language_name};
use plantroom_model::app::{App, VerifiedApp};

use crate::envelope::{self, Sections, Sources};
pub use crate::envelope::{check_sum, is_image};
use crate::format_1;
pub use crate::image_error::{FORMAT, ImageError, MAX_SIZE};

/// The build script sets it.
const COMPILER_MARK: &str = env!("PLANTROOM_COMPILER_MARK");

/// An image whose app has been verified.
#[derive(Clone, Debug)]
pub struct Image {
    bytes: Arc<[u8]>,
    fingerprint: u32,
    app: Arc<VerifiedApp>,
}

/// What an image of any format holds.
struct Contents<'b> {
    sources: Sources,
    fingerprint: u32,
    /// None where another build has compiled it.
    code: Option<&'b [u8]>,
}

impl Image {
    pub fn new(project: &Project, app: App) -> Result<Self, ImageError> {
        let (bytes, fingerprint) = seal(project, &app)?;
        Ok(Self { bytes: bytes.into(), fingerprint, app: Arc::new(VerifiedApp::new(app)?) })
    }

    /// Reads and verifies an image of any release.
    pub fn open(bytes: &[u8]) -> Result<Self, ImageError> {
        let contents = Contents::read(bytes)?;
        let mut app = match contents.code {
            Some(code) => read_code(code)?,
            None => compile_again(&contents.sources)?,
        };
        // The plant keeps the clock changes that it was simulated with, whatever rules this release has.
        app.zone = contents.sources.zone;
        Ok(Self {
            bytes: bytes.into(),
            fingerprint: contents.fingerprint,
            app: Arc::new(VerifiedApp::new(app)?),
        })
    }

    /// For a recording, which is replayed with the code that the gateway really ran.
    pub(crate) fn with_app(bytes: &[u8], app: App) -> Result<Self, ImageError> {
        let fingerprint = Contents::read(bytes)?.fingerprint;
        Ok(Self { bytes: bytes.into(), fingerprint, app: Arc::new(VerifiedApp::new(app)?) })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn app(&self) -> &Arc<VerifiedApp> {
        &self.app
    }

    /// Tells two versions of a project apart at a glance: a checksum, in hexadecimal.
    pub fn fingerprint(&self) -> String {
        format!("{:08x}", self.fingerprint)
    }

    /// The sources that the image was built from.
    pub fn project(&self) -> Project {
        // They have been read once already.
        read_project(&self.bytes).unwrap_or_default()
    }
}

impl PartialEq for Image {
    fn eq(&self, other: &Self) -> bool {
        self.bytes == other.bytes
    }
}

/// The sources in an image, also where they no longer compile.
pub fn read_project(bytes: &[u8]) -> Result<Project, ImageError> {
    let Sources { files, language, .. } = Contents::read(bytes)?.sources;
    Ok(Project { files, language: language.as_deref().and_then(Language::named) })
}

/// What [`Image::fingerprint`] gives, also where the sources no longer compile.
pub fn read_fingerprint(bytes: &[u8]) -> Result<String, ImageError> {
    Ok(format!("{:08x}", Contents::read(bytes)?.fingerprint))
}

/// Lays an app out as an image without verifying it.
pub fn encode(project: &Project, app: &App) -> Result<Vec<u8>, ImageError> {
    let (bytes, _) = seal(project, app)?;
    Ok(bytes)
}

impl<'b> Contents<'b> {
    fn read(bytes: &'b [u8]) -> Result<Self, ImageError> {
        let contents = match check_sum(bytes)? {
            (1, body) => Self {
                sources: format_1::sources(body)?,
                fingerprint: envelope::checksum_of(body),
                code: None,
            },
            (FORMAT, body) => {
                let sections = Sections::read(body)?;
                Self {
                    sources: sections.sources()?,
                    fingerprint: sections.fingerprint(),
                    code: sections.code_by(COMPILER_MARK),
                }
            }
            (other, _) => return Err(ImageError::UnknownFormat(other)),
        };
        for path in contents.sources.files.keys() {
            project::validate_path(path).map_err(|error| ImageError::Path(error.to_string()))?;
        }
        Ok(contents)
    }
}

fn seal(project: &Project, app: &App) -> Result<(Vec<u8>, u32), ImageError> {
    let sources = Sources {
        files: project.files.clone(),
        language: project.language.map(|language| language.name().to_owned()),
        zone: app.zone.clone(),
        has_models: app.programs.iter().any(|program| program.is_model),
        release: env!("CARGO_PKG_VERSION").to_owned(),
    };
    envelope::seal(&sources, &(COMPILER_MARK, app))
}

fn read_code(code: &[u8]) -> Result<App, ImageError> {
    match envelope::take(code)? {
        (app, []) => Ok(app),
        _ => Err(ImageError::Unreadable),
    }
}

fn compile_again(sources: &Sources) -> Result<App, ImageError> {
    let refusal = |place, message| ImageError::DoesNotCompile {
        made_by: sources.release.clone(),
        place,
        message,
    };
    let mut project = Project { files: sources.files.clone(), language: None };
    if let Some(name) = &sources.language {
        let unknown =
            || refusal("the project".to_owned(), format!("there is no language `{name}`"));
        project.language = Some(Language::named(name).ok_or_else(unknown)?);
    }
    project
        .validate_size()
        .map_err(|error| refusal("the project".to_owned(), error.to_string()))?;
    let models = if sources.has_models { Models::Included } else { Models::LeftOut };
    let output =
        plantroom_compiler::compile(&by_language_name(&project), FrontEnds::STANDARD, models);
    match output.diagnostics.into_iter().find(Diagnostic::is_error) {
        Some(error) => Err(refusal(place_of(&error, &project), error.message)),
        None => Ok(output.app),
    }
}

/// Like `heat.upg:12:5`.
fn place_of(diagnostic: &Diagnostic, project: &Project) -> String {
    let Some(file) = project.file(diagnostic.span.file) else { return MANIFEST.to_owned() };
    let Position { line, column } = Position::of(file.text, diagnostic.span.start as usize);
    format!("{}:{line}:{column}", file.path)
}
