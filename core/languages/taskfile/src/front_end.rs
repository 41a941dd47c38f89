//! What the compiler and the editor ask of task files.

use std::ops::Range;

use plantroom_base::project::{LanguageName, Project};
use plantroom_frontend::ir::Builder;
use plantroom_frontend::porting::KeywordTable;
use plantroom_frontend::{Compiled, FrontEnd, Lowering, ProgramSource, Style};
use plantroom_model::manifest::Manifest;

use crate::{lexer, lower, vocabulary};

/// What the shorthand `task` gives: a relay that follows one parameter.
const OUTLINE: &str = "\
!META
* PROTOCOLVERSION 9
* UPDATE 5
!PARAMS
0 |
!VARS
0 PARAMVAL P0
!CONDS
0 VARGRVAL V0 0
1 NOT C0
!ACTS
0 RELAYON 1 1
1 RELAYOFF 1 1
!REACTS
* C0 ACT A0
* C1 ACT A1
";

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
        let first_line = text.lines().find(|line| lexer::has_code(line)).unwrap_or_default();
        let heading = first_line.trim_start().strip_prefix('!');
        heading.is_some_and(|name| name.starts_with(|first: char| first.is_ascii_alphabetic()))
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

    fn folder_name(&self) -> Option<&'static str> {
        Some("TASKS")
    }

    fn keyword_table(&self) -> Option<KeywordTable> {
        let text = include_str!("porting.txt");
        Some(KeywordTable { title: "EM-486 task files", page: "task-files.md", text })
    }

    fn folder_hint(&self) -> Option<&'static str> {
        Some("task files")
    }

    fn keywords(&self) -> Vec<&'static str> {
        vocabulary::keywords()
    }

    fn shorthands(&self) -> &'static [(&'static str, &'static str)] {
        &[("task", OUTLINE)]
    }

    fn help(&self, word: &str) -> Option<&'static str> {
        vocabulary::help(word)
    }

    fn highlight(&self, line: &str) -> Vec<(Range<usize>, Style)> {
        if lexer::is_comment(line) {
            return vec![(0..line.len(), Style::Comment)];
        }
        let styled =
            |(start, word): (usize, &str)| Some((start..start + word.len(), style_of(word)?));
        lexer::words(line).filter_map(styled).collect()
    }
}

impl Lowering for TaskFile {
    fn program(&mut self, source: &ProgramSource, builder: &mut Builder) -> Option<Compiled> {
        builder.used_files.extend(source.files.iter().map(|file| file.id));
        lower::compile(source, builder)
    }
}

fn style_of(word: &str) -> Option<Style> {
    match word {
        "*" => Some(Style::Operator),
        _ if word.starts_with('!') => Some(Style::Keyword),
        _ if word.parse::<i64>().is_ok() => Some(Style::Number),
        _ if vocabulary::help(word).is_some() => Some(Style::Builtin),
        _ => None,
    }
}
