//! The front end for BaWiT SPL ASM. `docs/spl.md` defines the language.

mod constant;
mod events;
mod lexer;
mod lower;
mod parser;
mod registers;
mod syntax;

use std::ops::Range;

use lexer::Kind;
use plantroom_base::project::{File, FileId, LanguageName, Project, has_extension};
use plantroom_frontend::ir::Builder;
use plantroom_frontend::{Compiled, FrontEnd, Lowering, ProgramSource, Style, comments_above};
use plantroom_model::manifest::Manifest;
pub use syntax::{help, keywords};

pub const SHORTHANDS: &[(&str, &str)] = &[
    ("act", "#ACTION | Action_SYS Action_SYS_RST\n  \n#END"),
    ("ife", "EQ |\n  \nELSE\n  \nENDIF"),
];

/// Whether `text` starts as SPL ASM does.
pub fn recognises(text: &str) -> bool {
    let mut tokens = text.lines().flat_map(|line| lexer::lex(FileId(0), 0, line));
    tokens
        .find(|token| token.kind != Kind::Comment)
        .is_some_and(|token| token.text.starts_with('#') && help(token.text).is_some())
}

pub fn highlight(line: &str) -> Vec<(Range<usize>, Style)> {
    let style = |token: &lexer::Token| match token.kind {
        Kind::Word if token.text.starts_with('#') => Some(Style::Keyword),
        Kind::Word => help(token.text).map(|_| Style::Builtin),
        Kind::Number => Some(Style::Number),
        Kind::Text => Some(Style::Text),
        Kind::Comment => Some(Style::Comment),
        Kind::Symbol => None,
    };
    lexer::lex(FileId(0), 0, line)
        .iter()
        .filter_map(|token| Some((token.span.range(), style(token)?)))
        .collect()
}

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
        recognises(text)
    }

    fn path_hint(&self) -> Option<&'static str> {
        Some(".spl")
    }

    fn starts_program(&self, _project: &Project, file: File) -> bool {
        // An `.spi` file is only ever included.
        !file.path.ends_with(".spi")
    }

    fn keywords(&self) -> Vec<&'static str> {
        keywords().collect()
    }

    fn shorthands(&self) -> &'static [(&'static str, &'static str)] {
        SHORTHANDS
    }

    fn help(&self, word: &str) -> Option<&'static str> {
        help(word).or_else(|| help(&format!("#{word}")))
    }

    fn comment_on(&self, text: &str, offset: usize) -> String {
        comments_above(text, offset, &["//", ";"])
    }

    fn highlight(&self, line: &str) -> Vec<(Range<usize>, Style)> {
        highlight(line)
    }
}

impl Lowering for Spl {
    fn program(&mut self, source: &ProgramSource, builder: &mut Builder) -> Option<Compiled> {
        lower::compile(source.project, builder, source.file, source.path())
    }
}
