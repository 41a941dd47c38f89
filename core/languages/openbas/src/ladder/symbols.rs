//! What a program has named, what it uses and what it has left free.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_base::project::{File, Span};

use crate::comments;
use crate::keywords::KeywordLanguage;
use crate::lexer::{self, TokenKind};
use crate::objects::{Class, Object, ObjectWord};
use crate::syntax::{Block, BlockKind, Program, StatementKind, Target};

/// A block keeps its settings in a row of registers, and an alternator works on rows of bits. A script names only the
/// first of each row.
const LONGEST_SETTINGS_ROW: u16 = 16;
const LONGEST_STAGE_ROW: u16 = 8;

#[derive(Clone, Default)]
pub struct Symbols {
    pub language: KeywordLanguage,
    /// In the script's order.
    pub names: Vec<Name>,
    /// The names of constants.
    pub constants: Vec<String>,
    /// Those that the scripts mention.
    pub used: BTreeSet<Object>,
    /// Those that count down.
    pub timers: BTreeMap<Object, Countdown>,
    /// Of labels and subroutines.
    pub labels: Vec<String>,
    /// The bits that stand for branches. They are the editor's own, and are not among the used ones.
    pub branch_bits: BTreeSet<Object>,
    /// Those that the scripts do not mention, and that are taken all the same.
    reserved: BTreeSet<Object>,
}

#[derive(Clone)]
pub struct Name {
    pub text: String,
    pub object: Object,
    pub comment: String,
    pub span: Span,
}

/// The statement that sets a timer up.
#[derive(Clone, Copy)]
pub struct Countdown {
    /// The stored word that holds its time.
    pub time: Target,
    /// From its first time to the end of the statement.
    pub first_time_span: Span,
    pub seconds: f64,
    pub counts_tenths: bool,
}

impl Symbols {
    /// `manifest` is the project file's text, which can name objects too.
    pub fn of(program: &Program, files: &[File], manifest: &str) -> Self {
        let mut symbols = Self { language: program.language, ..Self::default() };
        for definition in &program.definitions {
            let span = definition.name.span;
            let file = files.iter().find(|file| file.id == span.file);
            let after_name = file.map_or("", |file| &file.text[span.range().end..]);
            symbols.names.push(Name {
                text: definition.name.value.clone(),
                object: definition.object,
                comment: comments::at_end_of_line(after_name).unwrap_or_default(),
                span,
            });
        }
        symbols.constants.extend(program.constants.iter().map(|known| known.name.value.clone()));
        symbols.used.extend(program.mentions.iter().map(|mention| mention.object));
        for statement in &program.statements {
            match &statement.kind {
                StatementKind::Label(name) | StatementKind::Subroutine(name) => {
                    symbols.labels.push(name.value.clone());
                }
                StatementKind::Block(block) => symbols.reserve_rows(block),
                StatementKind::Wave(wave) => _ = symbols.reserved.insert(wave.timer.object),
                StatementKind::Timer(setup) => {
                    let units_per_second = if setup.counts_tenths { 10.0 } else { 1.0 };
                    let countdown = Countdown {
                        time: setup.time,
                        first_time_span: Span { end: statement.span.end, ..setup.first_time.span },
                        seconds: setup.first_time.value / units_per_second,
                        counts_tenths: setup.counts_tenths,
                    };
                    symbols.timers.insert(setup.timer.object, countdown);
                }
                _ => {}
            }
        }
        let words = manifest.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
        for word in words {
            if let Some(ObjectWord::Object(object)) = ObjectWord::read(word, program.language) {
                symbols.reserved.insert(object);
            }
        }
        symbols
    }

    pub fn note_branch_bit(&mut self, bit: Object) {
        self.used.remove(&bit);
        self.reserved.insert(bit);
        self.branch_bits.insert(bit);
    }

    /// The object that a word stands for.
    pub fn object(&self, word: &str) -> Option<Object> {
        if let TokenKind::Object(ObjectWord::Object(object)) = lexer::classify(word, self.language)
        {
            return Some(object);
        }
        let word = word.to_uppercase();
        self.names.iter().find(|name| name.text.to_uppercase() == word).map(|name| name.object)
    }

    /// Whether a word stands for an object or a constant.
    pub fn knows(&self, word: &str) -> bool {
        let is_constant = |name: &String| name.to_uppercase() == word.to_uppercase();
        self.object(word).is_some() || self.constants.iter().any(is_constant)
    }

    pub fn name_of(&self, object: Object) -> Option<&Name> {
        self.names.iter().find(|name| name.object == object)
    }

    /// By rising number.
    pub fn free_objects(&self, class: Class) -> Vec<Object> {
        let all = (1..).map_while(|number| class.object(number));
        all.filter(|object| !self.used.contains(object) && !self.reserved.contains(object))
            .collect()
    }

    fn reserve_rows(&mut self, block: &Block) {
        if let Some(first) = block.settings.target("EEPROM") {
            self.reserve_row(first.object, LONGEST_SETTINGS_ROW);
        }
        if block.kind != BlockKind::Alternator {
            return;
        }
        let settings = block.settings.0.iter().filter_map(|(_, operand)| operand.target());
        for first in settings.chain([block.target]) {
            if first.object.class.is_binary() {
                self.reserve_row(first.object, LONGEST_STAGE_ROW);
            }
        }
    }

    fn reserve_row(&mut self, first: Object, length: u16) {
        self.reserved.extend((0..length).filter_map(|count| first.plus(count)));
    }
}
