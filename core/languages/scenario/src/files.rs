//! Which of a project's files are scenarios, and which other files those read.

use plantroom_base::project::{File, Project, has_extension};

use crate::lexer;

/// The project's scenario files.
pub fn files<L>(project: &Project<L>) -> impl Iterator<Item = File<'_>> {
    project.iter().filter(|file| is_scenario(file.path))
}

/// The paths of the tables that a scenario file reads.
pub fn tables<'t>(path: &'t str, text: &'t str) -> impl Iterator<Item = String> + 't {
    let statements =
        text.lines().map(|line| lexer::first_word_and_rest(lexer::without_comment(line)));
    statements
        .filter(|(word, rest)| word.eq_ignore_ascii_case("inputs") && !rest.is_empty())
        .map(move |(_, table)| beside(path, table))
}

pub fn is_scenario(path: &str) -> bool {
    has_extension(path, &["scenario"])
}

/// The project's path for one that is written in `file`, and so starts from that file's folder.
pub fn beside(file: &str, path: &str) -> String {
    let mut parts: Vec<_> = file.split('/').collect();
    parts.pop();
    for part in path.trim().trim_matches('"').split(['/', '\\']) {
        match part {
            "." => {}
            ".." if !parts.is_empty() => {
                parts.pop();
            }
            _ => parts.push(part),
        }
    }
    parts.join("/")
}
