//! Which files a program's `#INCLUDE`s can mean. A host asks this before it has read them.

use plantroom_base::project::{File, Project};

const DIRECTIVE: &str = "#INCLUDE";

/// The paths that `written` can mean in the file at `from`, best first. Letter case does not count in them.
pub fn candidates(from: &str, written: &str) -> [String; 4] {
    let beside = match from.rsplit_once('/') {
        Some((folder, _)) => format!("{folder}/{written}"),
        None => written.to_owned(),
    };
    [beside.clone(), format!("{beside}.spi"), written.to_owned(), format!("{written}.spi")]
}

/// The candidates of each of the file's `#INCLUDE`s.
pub fn paths_in(file: File) -> Vec<String> {
    let written = file.text.lines().filter_map(written_path);
    written.flat_map(|path| candidates(file.path, &path)).collect()
}

/// `file`, and then all that it includes, directly or not.
pub fn files_with<'a>(project: &'a Project, file: File<'a>) -> Vec<File<'a>> {
    let mut files = vec![file];
    let mut wanted = paths_in(file);
    while let Some(path) = wanted.pop() {
        for other in project.iter().filter(|other| other.path.eq_ignore_ascii_case(&path)) {
            if files.iter().all(|known| known.id != other.id) {
                files.push(other);
                wanted.extend(paths_in(other));
            }
        }
    }
    files
}

/// Whether another of the project's files includes `file`.
pub fn is_included(project: &Project, file: File) -> bool {
    let others = project.iter().filter(|other| other.id != file.id);
    others.flat_map(paths_in).any(|path| path.eq_ignore_ascii_case(file.path))
}

fn written_path(line: &str) -> Option<String> {
    let (word, rest) = line.trim_start().split_at_checked(DIRECTIVE.len())?;
    if !word.eq_ignore_ascii_case(DIRECTIVE) {
        return None;
    }
    let (path, _) = rest.trim_start().strip_prefix('<')?.split_once('>')?;
    Some(path.trim().replace('\\', "/"))
}
