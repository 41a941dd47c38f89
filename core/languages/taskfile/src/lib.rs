//! The front end for Novatek EM-486 task files. `docs/task-files.md` defines the language.

mod lower;
mod parser;
mod registers;
mod syntax;
mod update;

use std::ops::Range;

use plantroom_base::project::{LanguageName, Project};
use plantroom_frontend::ir::Builder;
use plantroom_frontend::{Compiled, FrontEnd, Lowering, ProgramSource, Style};
use plantroom_model::manifest::Manifest;
pub use syntax::{help, keywords};

pub const SHORTHANDS: &[(&str, &str)] = &[(
    "task",
    "!META\n* PROTOCOLVERSION 9\n* UPDATE 5\n!PARAMS\n0 |\n!VARS\n0 PARAMVAL P0\n!CONDS\n0 VARGRVAL V0 0\n1 NOT C0\n!ACTS\n0 RELAYON 1 1\n1 RELAYOFF 1 1\n!REACTS\n* C0 ACT A0\n* C1 ACT A1\n",
)];

/// Whether `text` starts as a task file does.
pub fn recognises(text: &str) -> bool {
    let first = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'));
    first
        .and_then(|line| line.strip_prefix('!'))
        .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_alphabetic()))
}

pub fn highlight(line: &str) -> Vec<(Range<usize>, Style)> {
    if line.trim_start().starts_with('#') {
        return vec![(0..line.len(), Style::Comment)];
    }
    let style = |word: &str| match word.chars().next()? {
        '!' => Some(Style::Keyword),
        '*' if word == "*" => Some(Style::Operator),
        _ if word.parse::<i64>().is_ok() => Some(Style::Number),
        _ => help(word).map(|_| Style::Builtin),
    };
    parser::words(line)
        .filter_map(|(start, word)| Some((start..start + word.len(), style(word)?)))
        .collect()
}

/// Task files, as the compiler sees them.
pub struct TaskFile;

impl TaskFile {
    pub const NAME: LanguageName = "taskfile";
}

impl FrontEnd for TaskFile {
    fn name(&self) -> LanguageName {
        Self::NAME
    }

    fn owns_path(&self, _path: &str) -> bool {
        // They end in `.txt`, which tells nothing.
        false
    }

    fn begin<'a>(&self, _project: &'a Project, _manifest: &Manifest) -> Box<dyn Lowering + 'a> {
        Box::new(Self)
    }

    fn comment_mark(&self) -> &'static str {
        "#"
    }

    fn recognises(&self, text: &str) -> bool {
        recognises(text)
    }

    fn content_hint(&self) -> Option<&'static str> {
        Some("a task file starts with a section like `!META`")
    }

    fn may_be_cyrillic(&self) -> bool {
        true
    }

    fn takes_folders(&self) -> bool {
        true
    }

    fn keywords(&self) -> Vec<&'static str> {
        keywords().collect()
    }

    fn shorthands(&self) -> &'static [(&'static str, &'static str)] {
        SHORTHANDS
    }

    fn help(&self, word: &str) -> Option<&'static str> {
        help(word)
    }

    fn highlight(&self, line: &str) -> Vec<(Range<usize>, Style)> {
        highlight(line)
    }
}

impl Lowering for TaskFile {
    fn program(&mut self, source: &ProgramSource, builder: &mut Builder) -> Option<Compiled> {
        builder.used_files.extend(source.files.iter().map(|file| file.id));
        lower::compile(builder, &source.files, source.folder, source.path(), source.settings)
    }
}
