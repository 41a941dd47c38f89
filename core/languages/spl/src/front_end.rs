//! What the compiler and the editor ask of SPL ASM.

use std::ops::Range;

use plantroom_base::project::{File, FileId, LanguageName, Project, has_extension};
use plantroom_frontend::ir::Builder;
use plantroom_frontend::porting::KeywordTable;
use plantroom_frontend::{Compiled, FrontEnd, Lowering, ProgramSource, Style, comments_above};
use plantroom_model::manifest::Manifest;

use crate::lexer::{self, Kind, Token};
use crate::{includes, lower, vocabulary};

const SHORTHANDS: &[(&str, &str)] = &[
    ("act", "#ACTION | Action_SYS Action_SYS_RST\n  \n#END"),
    ("ife", "EQ |\n  \nELSE\n  \nENDIF"),
];

/// SPL ASM, as the compiler sees it.
pub struct Spl;

impl Spl {
    pub const NAME: LanguageName = "spl";
}

impl FrontEnd for Spl {
    fn name(&self) -> LanguageName {
        Self::NAME
    }

    fn owns_path(&self, path: &str) -> bool {
        has_extension(path, &["spl", "spi"])
    }

    fn begin<'a>(&self, _project: &'a Project, _manifest: &Manifest) -> Box<dyn Lowering + 'a> {
        Box::new(Self)
    }

    fn comment_mark(&self) -> &'static str {
        "//"
    }

    fn recognises(&self, text: &str) -> bool {
        let mut tokens = text.lines().flat_map(|line| lexer::lex(FileId(0), 0, line));
        let first = tokens.find(|token| token.kind != Kind::Comment);
        first.is_some_and(|token| token.is_directive() && vocabulary::help(token.text).is_some())
    }

    fn path_hint(&self) -> Option<&'static str> {
        Some(".spl")
    }

    fn included_paths(&self, file: File) -> Vec<String> {
        includes::paths_in(file)
    }

    fn files_with<'a>(&self, project: &'a Project, file: File<'a>) -> Vec<File<'a>> {
        includes::files_with(project, file)
    }

    fn starts_program(&self, project: &Project, file: File) -> bool {
        // An `.spi` file is only ever included.
        !has_extension(file.path, &["spi"]) && !includes::is_included(project, file)
    }

    fn keyword_table(&self) -> Option<KeywordTable> {
        Some(KeywordTable { title: "SPL ASM", page: "spl.md", text: include_str!("porting.txt") })
    }

    fn all_words(&self) -> Vec<&'static str> {
        vocabulary::all_words().chain(vocabulary::names()).collect()
    }

    fn keywords(&self) -> Vec<&'static str> {
        vocabulary::keywords().collect()
    }

    fn shorthands(&self) -> &'static [(&'static str, &'static str)] {
        SHORTHANDS
    }

    fn help(&self, word: &str) -> Option<&'static str> {
        // The editor gives a directive without its `#`.
        vocabulary::help(word).or_else(|| vocabulary::help(&format!("#{word}")))
    }

    fn comment_on(&self, text: &str, offset: usize) -> String {
        comments_above(text, offset, &["//", ";"])
    }

    fn highlight(&self, line: &str) -> Vec<(Range<usize>, Style)> {
        let tokens = lexer::lex(FileId(0), 0, line);
        tokens.iter().filter_map(|token| Some((token.span.range(), style_of(token)?))).collect()
    }
}

impl Lowering for Spl {
    fn program(&mut self, source: &ProgramSource, builder: &mut Builder) -> Option<Compiled> {
        lower::compile(source, builder)
    }
}

fn style_of(token: &Token) -> Option<Style> {
    match token.kind {
        Kind::Word if token.is_directive() => Some(Style::Keyword),
        Kind::Word if vocabulary::help(token.text).is_some() => Some(Style::Builtin),
        Kind::Number => Some(Style::Number),
        Kind::Text => Some(Style::Text),
        Kind::Comment => Some(Style::Comment),
        Kind::Word | Kind::Symbol => None,
    }
}
