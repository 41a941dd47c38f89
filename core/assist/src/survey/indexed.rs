//! Runs the compiler for the editor's sake: with an index of the names, and on past errors.

use plantroom_compiler::{FrontEnds, Project, by_language_name};
use plantroom_frontend::index::Index;
use plantroom_model::app::App;

/// What the compiler made of a project.
pub struct Indexed {
    /// As far as it compiled. It is not verified.
    pub app: App,
    pub error_count: usize,
    pub index: Index,
}

impl Indexed {
    pub fn compile(project: &Project) -> Self {
        let output = plantroom_compiler::survey(&by_language_name(project), FrontEnds::STANDARD);
        let error_count = output.diagnostics.iter().filter(|found| found.is_error()).count();
        Self { app: output.app, error_count, index: output.index.unwrap_or_default() }
    }
}
