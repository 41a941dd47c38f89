//! A project's files, and places in them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// The project file's name.
pub const MANIFEST: &str = "plantroom.toml";

pub const MAX_FILES: usize = 1000;
/// Of all its files, in bytes.
pub const MAX_SIZE: usize = 16 << 20;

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

#[derive(Clone, Copy, Debug)]
pub struct File<'a> {
    pub id: FileId,
    pub path: &'a str,
    pub text: &'a str,
}

impl<L> Default for Project<L> {
    fn default() -> Self {
        Self { files: BTreeMap::new(), language: None }
    }
}

impl<L> Project<L> {
    pub fn of<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let files = files.into_iter().map(|(path, text)| (path.to_owned(), text.to_owned()));
        Self { files: files.collect(), language: None }
    }

    pub fn iter(&self) -> impl Iterator<Item = File<'_>> {
        let numbered = self.files.iter().enumerate();
        numbered.map(|(index, (path, text))| File { id: FileId::at(index), path, text })
    }

    pub fn check_size(&self) -> Result<(), String> {
        let is_small = self.files.len() <= MAX_FILES
            && self.files.values().map(String::len).sum::<usize>() <= MAX_SIZE;
        is_small.then_some(()).ok_or_else(|| {
            format!(
                "a project may have at most {MAX_FILES} files, and {} MB in all",
                MAX_SIZE >> 20
            )
        })
    }

    pub fn find(&self, path: &str) -> Option<File<'_>> {
        self.iter().find(|file| file.path == path)
    }

    pub fn file(&self, id: FileId) -> Option<File<'_>> {
        self.iter().nth(id.index())
    }
}

/// Checks that `path` stays inside the project's folder on every operating system.
pub fn check_path(path: &str) -> Result<(), String> {
    let is_sound = |part: &str| {
        !part.is_empty()
            && !part.starts_with('.')
            && !part.contains(|c: char| c.is_control() || r#"\:*?"<>|"#.contains(c))
    };
    if path.len() <= 255 && path.split('/').all(is_sound) {
        return Ok(());
    }
    Err(format!("`{path}` is not a plain path inside the project, like `zones/hall.upg`"))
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
            assert!(check_path(path).is_err(), "{path}");
        }
        assert_eq!(check_path("värme/hall 2.upg"), Ok(()));
    }

    #[test]
    fn columns_count_characters() {
        assert_eq!(Position::of("a\nÖä x", 7), Position { line: 2, column: 4 });
    }
}
