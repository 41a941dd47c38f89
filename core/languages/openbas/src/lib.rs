//! The front end for Mircom OpenBAS scripts, with its translator, ladder and wizard. `docs/openbas.md`
//! defines the language.

pub mod ladder;
mod lexer;
mod lower;
mod objects;
mod parser;
mod released;
mod syntax;
mod translate;
mod words;

use std::ops::Range;

use lexer::Kind;
use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{File, FileId, LanguageName, Project, Span};
use plantroom_frontend::ir::Builder;
use plantroom_frontend::{Compiled, FrontEnd, Lowering, ProgramSource, Style};
use plantroom_model::manifest::Manifest;
#[allow(deprecated, reason = "the released name stays")]
pub use released::Tongue;
pub use translate::translate;
pub use words::{KeywordLanguage, help};

pub(crate) const SHORTHANDS: &[(&str, &str)] = &[
    ("ife", "IF | THEN \\\n  ELSE "),
    ("sub", "SUB_BEGIN [|]\n\nSUB_END"),
    ("tmr", "TMR_1 = TIMER 1 ADI_1 |30 SECONDS"),
    ("sch", "| = SCHEDULE WEEK {MTWTF---} ON {7:00} OFF {17:00} PERIOD"),
    ("prop", "AO_1 = PROP_CTRL PV = | EEPROM = ADF_1 SP = 21 PB = 2 MIN = 0 MAX = 100 INTEG = 60"),
];

/// For `script_def.txt` 0, and for `script_1.txt` to `script_10.txt` their number.
pub fn place_of(path: &str) -> Option<u8> {
    let name = path.rsplit('/').next()?.to_lowercase();
    match name.strip_prefix("script_")?.strip_suffix(".txt")? {
        "def" => Some(0),
        number => number.parse().ok().filter(|number| (1..=10).contains(number)),
    }
}

/// The files that make one program with `file`, in their order: the numbered scripts of its folder.
pub fn files_with<'a, L>(project: &'a Project<L>, file: File<'a>) -> Vec<File<'a>> {
    let folder = |file: File<'a>| {
        place_of(file.path).map(|_| file.path.rsplit_once('/').map(|(folder, _)| folder))
    };
    let mut files: Vec<_> = project
        .iter()
        .filter(|other| {
            other.id == file.id || (folder(file).is_some() && folder(*other) == folder(file))
        })
        .collect();
    files.sort_by_key(|file| place_of(file.path));
    files
}

/// Whether `text` starts as a script does.
pub(crate) fn recognises(text: &str) -> bool {
    let first =
        text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with("//"));
    let mut words = first
        .unwrap_or_default()
        .split(|c: char| !c.is_alphanumeric() && c != '_')
        .filter(|word| !word.is_empty());
    words.clone().next().and_then(KeywordLanguage::selected_by).is_some()
        || words
            .any(|word| matches!(lexer::classify(word, KeywordLanguage::English), Kind::Object(_)))
}

pub(crate) fn keywords() -> impl Iterator<Item = &'static str> {
    KeywordLanguage::English.keywords()
}

/// A line does not say which language its script is in, so the keywords of all are coloured.
pub(crate) fn highlight(line: &str) -> Vec<(Range<usize>, Style)> {
    let classify = |word: &str| {
        KeywordLanguage::NAMES
            .into_iter()
            .map(|(_, tongue)| lexer::classify(word, tongue))
            .find(|kind| *kind != Kind::Name)
            .unwrap_or(Kind::Name)
    };
    let mut tokens = Vec::new();
    lexer::lex(FileId(0), 0, line, &classify, &mut tokens);
    let style = |token: &lexer::Token| match token.kind {
        Kind::Word(word) if word.starts_with(char::is_alphabetic) => Some(Style::Keyword),
        Kind::Word(_) => Some(Style::Operator),
        Kind::Object(_) => Some(Style::Builtin),
        Kind::Number(_) | Kind::Braced => Some(Style::Number),
        Kind::Text => Some(Style::Text),
        Kind::Comment => Some(Style::Comment),
        Kind::Name => KeywordLanguage::selected_by(token.text).map(|_| Style::Keyword),
        Kind::Stray => None,
    };
    tokens.iter().filter_map(|token| Some((token.span.range(), style(token)?))).collect()
}

/// The comment on the line that holds `offset`, or else those above it.
pub(crate) fn comment_on(text: &str, offset: usize) -> String {
    let own = text.get(offset..).and_then(|rest| rest.lines().next()?.split_once("//"));
    own.map_or_else(
        || plantroom_frontend::comments_above(text, offset, &["//"]),
        |(_, comment)| comment.trim().to_owned(),
    )
}

/// `error` is the number that the vendor's compiler gives the same mistake.
fn wrong(code: Code, span: Span, message: impl std::fmt::Display, error: u16) -> Diagnostic {
    Diagnostic::new(code, span, format!("{message} (ERR_{error:03})"))
}

/// Whether `word` can be a label, since it is no keyword and no object in English.
pub fn is_free_name(word: &str) -> bool {
    lexer::classify(word, KeywordLanguage::English) == Kind::Name
}

/// OpenBAS, as the compiler sees it.
pub struct OpenBas;

impl OpenBas {
    pub const NAME: LanguageName = "openbas";
}

impl FrontEnd for OpenBas {
    fn name(&self) -> LanguageName {
        Self::NAME
    }

    fn owns_path(&self, path: &str) -> bool {
        place_of(path).is_some()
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
        Some("script_1.txt")
    }

    fn takes_folders(&self) -> bool {
        true
    }

    fn files_with<'a>(&self, project: &'a Project, file: File<'a>) -> Vec<File<'a>> {
        files_with(project, file)
    }

    fn starts_program(&self, project: &Project, file: File) -> bool {
        let files = files_with(project, file);
        let first_script = files.iter().find(|part| place_of(part.path) != Some(0));
        first_script.is_some_and(|first| first.id == file.id)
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

    fn comment_on(&self, text: &str, offset: usize) -> String {
        comment_on(text, offset)
    }

    fn highlight(&self, line: &str) -> Vec<(Range<usize>, Style)> {
        highlight(line)
    }
}

impl Lowering for OpenBas {
    fn program(&mut self, source: &ProgramSource, builder: &mut Builder) -> Option<Compiled> {
        let numbered = source.files.iter().find(|file| place_of(file.path).is_some());
        let first = *numbered.unwrap_or(&source.file);
        lower::compile(builder, &files_with(source.project, first), source.path())
    }
}
