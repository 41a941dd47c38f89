//! The check of an uploaded floor plan or photo that a page for operators names.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::graphic::{self, GraphicError};
use plantroom_base::project::{Project, Spanned};

/// The warning for a graphic that is missing or cannot be shown.
pub fn check_named(project: &Project, path: &Spanned<String>) -> Option<Diagnostic> {
    let error = match project.files.get(&path.value) {
        Some(text) => graphic::check(&path.value, text).err()?,
        None => GraphicError::Missing(path.value.clone()),
    };
    let warning = Diagnostic::new(Code::WrongPicture, path.span, error.to_string());
    let graphics = project.iter().map(|file| file.path).filter(|path| graphic::is_graphic(path));
    Some(warning.suggest_quoted(&path.value, graphics))
}
