//! Why a name was not renamed, in the words that the editor shows.

use crate::edit::SyntaxError;

/// The project is left as it was.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum RenameError {
    #[error("there is no name here")]
    NoName,
    /// The word belongs to a language or to its library.
    #[error("`{0}` is not one of the project's own names")]
    NotOwnName(String),
    #[error("{0}")]
    NewName(plantroom_abelko::NameError),
    #[error("`{0}` is taken, or would change what the project does; nothing was renamed")]
    ChangesProject(String),
    #[error("`{0}` is taken; nothing was renamed")]
    Taken(String),
    #[error(transparent)]
    Syntax(#[from] SyntaxError),
}

/// For a caller that only shows the message.
impl From<RenameError> for String {
    fn from(error: RenameError) -> Self {
        error.to_string()
    }
}
