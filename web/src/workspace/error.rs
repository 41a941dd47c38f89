//! Why the workspace refuses a change to the project.

use super::checked::Problem;

/// The core's own refusals, as of a name or a path, pass through beside these.
#[derive(Debug, thiserror::Error)]
pub enum ChangeError {
    #[error("there is already a program `{0}`")]
    ProgramExists(String),
    #[error("the project already has a file `{0}`")]
    FileExists(String),
    #[error("mend the diagram's errors first, since its script leaves out what is wrong")]
    DiagramHasErrors,
    #[error("give it a title")]
    NoTitle,
    #[error("give it a name")]
    NoName,
    #[error("this browser already has a project `{0}`")]
    ProjectExists(String),
    #[error("this is not a diagram")]
    NotADiagram,
    /// The compiler would find an error that it does not find now.
    #[error("{}", .0.full_text().replace('\n', "; "))]
    AddsError(Box<Problem>),
}
