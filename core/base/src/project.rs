//! A project's files, and places in them. Every diagnostic and every source map points into these.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// The project file's name.
pub const MANIFEST: &str = "plantroom.toml";

/// How many files a project may have.
pub const MAX_FILES: usize = 1000;
/// How large all its files may be together, in bytes.
pub const MAX_SIZE: usize = 16 << 20;

/// The longest path of a file, in bytes.
const MAX_PATH_LENGTH: usize = 255;
/// Windows allows none of these in a file's name.
const FORBIDDEN_IN_NAMES: &str = r#"\:*?"<>|"#;

/// What a language is known by below the compiler, which alone has the list of them: `ultra`, `wmpro`.
pub type LanguageName = &'static str;

/// A folder with a project file, or one lone source file.
///
/// `L` stands for a language: its name here, and the compiler's `Language` in the crates above that.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Project<L = LanguageName> {
    /// Text by path. Paths are relative and use `/`.
    pub files: BTreeMap<String, String>,
    /// A lone file's language, where the user named it.
    pub language: Option<L>,
}

id! {
    /// A file's position in [`Project::files`].
    FileId
}

/// A range of bytes in a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

/// A value, with the place where the user wrote it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Spanned<T> {
    pub value: T,
    pub span: Span,
}

/// A place as people count it: lines and characters, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

/// One file of a project.
#[derive(Clone, Copy, Debug)]
pub struct File<'a> {
    pub id: FileId,
    pub path: &'a str,
    pub text: &'a str,
}

/// The project has more files or more bytes than a gateway is asked to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a project may have at most {MAX_FILES} files, and {} MB in all", MAX_SIZE >> 20)]
pub struct ProjectTooLarge;

/// A path that would leave the project's folder, or that some operating system refuses.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{path}` is not a plain path inside the project, like `zones/hall.upg`")]
pub struct InvalidPath {
    pub path: String,
}

// Deriving it would ask for a default language.
impl<L> Default for Project<L> {
    fn default() -> Self {
        Self { files: BTreeMap::new(), language: None }
    }
}

impl<L> Project<L> {
    /// A project of these paths and texts.
    pub fn of<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let files = files.into_iter().map(|(path, text)| (path.to_owned(), text.to_owned()));
        Self { files: files.collect(), language: None }
    }

    /// The files, in the order of their paths.
    pub fn iter(&self) -> impl Iterator<Item = File<'_>> {
        let numbered = self.files.iter().enumerate();
        numbered.map(|(index, (path, text))| File { id: FileId::at(index), path, text })
    }

    /// Checks it against [`MAX_FILES`] and [`MAX_SIZE`].
    pub fn validate_size(&self) -> Result<(), ProjectTooLarge> {
        let size: usize = self.files.values().map(String::len).sum();
        if self.files.len() > MAX_FILES || size > MAX_SIZE {
            return Err(ProjectTooLarge);
        }
        Ok(())
    }

    pub fn find(&self, path: &str) -> Option<File<'_>> {
        self.iter().find(|file| file.path == path)
    }

    pub fn file(&self, id: FileId) -> Option<File<'_>> {
        self.iter().nth(id.index())
    }
}

/// Checks that `path` stays inside the project's folder on every operating system.
pub fn validate_path(path: &str) -> Result<(), InvalidPath> {
    let is_forbidden =
        |character: char| character.is_control() || FORBIDDEN_IN_NAMES.contains(character);
    // A leading dot rules out `..`, and hidden folders such as `.git`.
    let is_plain =
        |name: &str| !name.is_empty() && !name.starts_with('.') && !name.contains(is_forbidden);
    if path.len() > MAX_PATH_LENGTH || !path.split('/').all(is_plain) {
        return Err(InvalidPath { path: path.to_owned() });
    }
    Ok(())
}

impl Span {
    pub fn new(file: FileId, range: std::ops::Range<usize>) -> Self {
        Self { file, start: range.start as u32, end: range.end as u32 }
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self { end: last.end.max(self.end), ..self }
    }

    /// The empty span just after this one.
    pub fn after(self) -> Self {
        Self { start: self.end, ..self }
    }
}

impl Position {
    /// Where the byte at `offset` stands. An offset that is not in `text` gives the text's end.
    pub fn of(text: &str, offset: usize) -> Self {
        let before = text.get(..offset).unwrap_or(text);
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        let line = before.matches('\n').count() + 1;
        Self { line, column: before[line_start..].chars().count() + 1 }
    }
}

/// Whether `path` ends in a dot and one of `extensions`, in upper or lower case.
pub fn has_extension(path: &str, extensions: &[&str]) -> bool {
    let Some((_, extension)) = path.rsplit_once('.') else { return false };
    extensions.iter().any(|known| extension.eq_ignore_ascii_case(known))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_that_leave_the_folder_are_refused() {
        for path in ["", "/etc/x", "../x", "a/../../x", "a\\b", "C:x", ".git/config", "a//b"] {
            assert!(validate_path(path).is_err(), "{path}");
        }
        assert_eq!(validate_path("värme/hall 2.upg"), Ok(()));
    }

    #[test]
    fn columns_count_characters() {
        assert_eq!(Position::of("a\nÖä x", 7), Position { line: 2, column: 4 });
    }
}
