//! What the compiler and the editor ask of the language.

use std::ops::Range;

use plantroom_base::project::{File, LanguageName, Project};
use plantroom_frontend::ir::Builder;
use plantroom_frontend::porting::KeywordTable;
use plantroom_frontend::{Compiled, FrontEnd, Lowering, ProgramSource, Style};
use plantroom_model::manifest::Manifest;

use crate::files::{files_with, place_of};
use crate::keywords::{self, KeywordLanguage};
use crate::lexer::{self, TokenKind};
use crate::{comments, highlight, lower};

const SHORTHANDS: &[(&str, &str)] = &[
    ("ife", "IF | THEN \\\n  ELSE "),
    ("sub", "SUB_BEGIN [|]\n\nSUB_END"),
    ("tmr", "TMR_1 = TIMER 1 ADI_1 |30 SECONDS"),
    ("sch", "| = SCHEDULE WEEK {MTWTF---} ON {7:00} OFF {17:00} PERIOD"),
    ("prop", "AO_1 = PROP_CTRL PV = | EEPROM = ADF_1 SP = 21 PB = 2 MIN = 0 MAX = 100 INTEG = 60"),
];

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

    /// Programs share nothing, so there is no state to keep from one to the next.
    fn begin<'a>(&self, _project: &'a Project, _manifest: &Manifest) -> Box<dyn Lowering + 'a> {
        Box::new(Self)
    }

    fn comment_mark(&self) -> &'static str {
        comments::MARK
    }

    /// A script's first line of code selects a keyword language, opens the program, or names an object like `AI_1`.
    fn recognises(&self, text: &str) -> bool {
        let is_code = |line: &&str| !line.is_empty() && !line.starts_with(comments::MARK);
        let Some(first_line) = text.lines().map(str::trim).find(is_code) else { return false };
        let words: Vec<_> = first_line
            .split(|character: char| !character.is_alphanumeric() && character != '_')
            .filter(|word| !word.is_empty())
            .collect();
        let is_object = |word: &&str| {
            matches!(lexer::classify(word, KeywordLanguage::English), TokenKind::Object(_))
        };
        let opens_script = |word: &&str| {
            KeywordLanguage::selected_by(word).is_some()
                || ["CONTROLLER_NAME", "START_PLC"].contains(word)
        };
        words.first().is_some_and(opens_script) || words.iter().any(is_object)
    }

    fn path_hint(&self) -> Option<&'static str> {
        Some("script_1.txt")
    }

    fn takes_folders(&self) -> bool {
        true
    }

    fn folder_hint(&self) -> Option<&'static str> {
        Some("OpenBAS scripts")
    }

    fn files_with<'a>(&self, project: &'a Project, file: File<'a>) -> Vec<File<'a>> {
        files_with(project, file)
    }

    /// `script_def.txt` only holds names, so a program goes by its first numbered script.
    fn starts_program(&self, project: &Project, file: File) -> bool {
        let files = files_with(project, file);
        let first_script = files.iter().find(|part| place_of(part.path) != Some(0));
        first_script.is_some_and(|first| first.id == file.id)
    }

    fn keywords(&self) -> Vec<&'static str> {
        KeywordLanguage::English.keywords().collect()
    }

    fn keyword_table(&self) -> Option<KeywordTable> {
        Some(KeywordTable {
            title: "OpenBAS",
            page: "openbas.md",
            text: include_str!("porting.txt"),
        })
    }

    fn shorthands(&self) -> &'static [(&'static str, &'static str)] {
        SHORTHANDS
    }

    fn help(&self, word: &str) -> Option<&'static str> {
        keywords::help(word)
    }

    fn comment_on(&self, text: &str, offset: usize) -> String {
        let own = text.get(offset..).and_then(comments::at_end_of_line);
        own.unwrap_or_else(|| comments::above(text, offset))
    }

    fn highlight(&self, line: &str) -> Vec<(Range<usize>, Style)> {
        highlight::line(line)
    }
}

impl Lowering for OpenBas {
    fn program(&mut self, source: &ProgramSource, builder: &mut Builder) -> Option<Compiled> {
        // Where the source is a folder, it may hold other files beside the scripts.
        let numbered = source.files.iter().find(|file| place_of(file.path).is_some());
        let first = *numbered.unwrap_or(&source.file);
        lower::compile(builder, &files_with(source.project, first), source.path())
    }
}
