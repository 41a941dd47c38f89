//! Diagrams, as the compiler sees them.

use plantroom_base::project::{File, LanguageName, Project};
use plantroom_frontend::{FrontEnd, Lowering};
use plantroom_model::manifest::Manifest;

use crate::dialect::{BeginLowering, Dialect};

/// The front end of diagrams.
pub struct Diagrams {
    pub(crate) begin: BeginLowering,
}

impl Diagrams {
    pub const NAME: LanguageName = Dialect::Diagram.name();
}

impl FrontEnd for Diagrams {
    fn name(&self) -> LanguageName {
        Self::NAME
    }

    fn owns_path(&self, path: &str) -> bool {
        Dialect::of_path(path) == Some(Dialect::Diagram)
    }

    fn begin<'a>(&self, project: &'a Project, manifest: &Manifest) -> Box<dyn Lowering + 'a> {
        (self.begin)(project, manifest)
    }

    fn comment_mark(&self) -> &'static str {
        "#"
    }

    fn path_hint(&self) -> Option<&'static str> {
        Some(".fbd")
    }

    fn resumes(&self) -> bool {
        true
    }

    fn family(&self) -> LanguageName {
        Dialect::Ultra.name()
    }

    fn starts_program(&self, _project: &Project, _file: File) -> bool {
        // A diagram may be only a block of another one; `top_applications` finds the programs.
        false
    }

    fn comment_on(&self, _text: &str, _offset: usize) -> String {
        String::new()
    }
}
